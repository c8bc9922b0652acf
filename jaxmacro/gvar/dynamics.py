"""The solved model in its fewest states: the cointegrating relations and the lagged changes.

The companion matrix of the levels has one root of exactly one for each common trend, and many of
zero. This form leaves both out. It is several times smaller, and stable means all roots below one.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.solution import System
from jaxmacro.var.responses import impulse_responses

_MOST_SQUARINGS = 24


class Dynamics(NamedTuple):
    """s_t = transition s_(t-1) and dy_t = readout s_(t-1), after the impact of some shocks."""

    transition: Float[Array, "state state"]
    readout: Float[Array, "variable state"]
    impact: Float[Array, "variable shock"]
    state_impact: Float[Array, "state shock"]

    def combined(self, columns: Float[Array, "shock new"]) -> "Dynamics":
        """After combinations of the shocks."""
        return self._replace(impact=self.impact @ columns, state_impact=self.state_impact @ columns)

    def of(self, targets: Float[Array, "target variable"]) -> "Dynamics":
        """For combinations of the variables."""
        return self._replace(readout=targets @ self.readout, impact=targets @ self.impact)


def dynamics(
    system: System,
    states: Int[Array | np.ndarray, " state"],
    errors: Float[Array, "variable shock"],
) -> Dynamics:
    """State (0, j) is relation j; state (l, j) is what changes l or more periods back add to j."""
    size = len(system.current)
    lag, place = jnp.divmod(states, size)
    is_first_lag = (jnp.arange(size)[:, None] == place) & (lag == 1)
    pushes = jnp.where(lag == 0, jnp.take(system.loadings, place, axis=1), is_first_lag)
    solved = jnp.linalg.solve(system.current, jnp.hstack([pushes, errors]))
    updates = jnp.vstack([system.relations, *system.lagged])[states] @ solved
    carried = states == jnp.where(lag == 0, states, states + size)[:, None]
    readout, impact = jnp.split(solved, [len(states)], axis=1)
    feedback, state_impact = jnp.split(updates, [len(states)], axis=1)
    return Dynamics(carried + feedback, readout, impact, state_impact)


def level_responses(dynamics: Dynamics, *, horizon: int) -> Float[Array, "horizon variable shock"]:
    """The same as `responses` gives, in less time."""
    transition, readout, impact, state_impact = dynamics
    if not len(transition):
        return jnp.broadcast_to(impact, (horizon + 1, *impact.shape))
    path = impulse_responses(transition.T, state_impact, lags=1, horizon=horizon)
    earlier = jnp.tensordot(np.tri(horizon + 1, k=-1), path, axes=1)
    return impact + jnp.einsum("vs,hsj->hvj", readout, earlier)


def is_stable(transition: Float[Array, "state state"]) -> Bool[Array, ""]:
    """Whether all roots are below one, by squaring: several times faster than eigenvalues.

    A power with a norm below one proves that they are. A power whose trace exceeds the number of
    states proves that they are not. A root within about 1e-6 of one may count as unstable.
    """

    def is_open(state: tuple[Array, Array]) -> Array:
        power, squarings = state
        is_small, is_large = (power**2).sum() < 1, ~(abs(jnp.trace(power)) <= len(power))
        return ~is_small & ~is_large & (squarings < _MOST_SQUARINGS)

    power, _ = lax.while_loop(
        is_open, lambda s: (s[0] @ s[0], s[1] + 1), (lax.stop_gradient(transition), jnp.asarray(0))
    )
    return (power**2).sum() < 1
