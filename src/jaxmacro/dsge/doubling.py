"""The stable solution of a linear rational expectations system, by doubling.

With s the states and f the forward-looking variables, a stretch of periods from t to T obeys

    s_T = E s_(t-1) + Y f_(T+1),    f_t = X s_(t-1) + F f_(T+1).

Joining two such stretches doubles the length. E and F vanish if and only if there is exactly one
stable solution, and X is then its rule for f. Each step inverts a matrix only as large as f.
"""

from enum import IntEnum
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float, Int

from jaxmacro.dsge.linear import LinearSystem
from jaxmacro.dsge.model import Model, Timing
from jaxmacro.numerics.matrix_equations import MAX_DOUBLINGS, largest, solve_stein

VANISHED, EXPLODED = 1e-9, 1e30


class Status(IntEnum):
    DETERMINATE = 0
    INDETERMINATE = 1  # many stable solutions
    UNSTABLE = 2  # no stable solution
    SINGULAR = 3  # the equations do not determine the variables, or are not finite
    NO_STEADY_STATE = 4


def current_matrix(system: LinearSystem, rule: Array, timing: Timing) -> Array:
    """The coefficients on y_t once expectations follow E_t f_(t+1) = rule s_t."""
    return system.now.at[:, timing.states].add(system.lead @ rule, unique_indices=True)


def _terminal_rule(system: LinearSystem, timing: Timing) -> Array:
    """An arbitrary rule to end each stretch with, in the variables' own units.

    The limit does not depend on it. A rule of zeros would make short stretches singular in some
    models, such as those with an equation that has no current variable.
    """
    states, forward = timing
    size = jnp.abs(system.now).at[:, states].add(jnp.abs(system.lag))
    size = size.at[:, forward].add(jnp.abs(system.lead))
    weight = (size / size.max(axis=1, keepdims=True)).max(axis=0)
    pattern = np.random.default_rng(0).uniform(-0.1, 0.1, (len(forward), len(states)))
    return pattern * weight[states] / weight[forward, None]


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def forward_rule(
    model: Model, system: LinearSystem
) -> tuple[Float[Array, "forward state"], Int[Array, ""]]:
    """The rule f_t = X s_(t-1) of the stable solution, and a `Status`."""
    states, forward = model.timing
    terminal = _terminal_rule(system, model.timing)
    first = -jnp.linalg.solve(
        current_matrix(system, terminal, model.timing), jnp.hstack([system.lag, system.lead])
    )
    on_lag, on_lead = first[:, : len(states)], first[:, len(states) :]
    radius = 1 + model.unit_root_tolerance  # rescaling time makes unit roots stable

    def unfinished(carry: tuple) -> Array:
        *_, sizes, step = carry
        return (sizes.max() > VANISHED) & (sizes.max() < EXPLODED) & (step < MAX_DOUBLINGS)

    def double(carry: tuple) -> tuple:
        e, y, x, f, _, step = carry
        middle = jnp.linalg.solve(jnp.eye(len(f)) - x @ y, jnp.hstack([x @ e, f]))
        early, late = f @ middle, (e @ y) @ middle
        split = len(e)
        e, y = e @ e + late[:, :split], y + late[:, split:]
        x, f = x + early[:, :split], early[:, split:]
        return e, y, x, f, jnp.stack([largest(e), largest(f)]), step + 1

    start = on_lag[states] / radius, on_lead[states], on_lag[forward] - terminal
    carry = (*start, on_lead[forward] * radius, jnp.ones(2), 0)
    _, _, rule, _, sizes, _ = lax.while_loop(unfinished, double, carry)
    status = jnp.select(
        [~jnp.isfinite(first).all(), sizes.max() <= VANISHED, sizes[1] > sizes[0]],
        [Status.SINGULAR.value, Status.DETERMINATE.value, Status.INDETERMINATE.value],
        Status.UNSTABLE.value,
    )
    return rule + terminal, status


@forward_rule.defjvp
def _rule_tangent(model: Model, primals: tuple, tangents: tuple) -> tuple[tuple, tuple]:
    """Differentiate lag + now P + lead X P[states] = 0, a Stein equation in the change of X."""
    (system,), (change,) = primals, tangents
    states, forward = model.timing
    rule, status = forward_rule(model, system)
    inverse = -jnp.linalg.inv(current_matrix(system, rule, model.timing))
    policy = inverse @ system.lag
    direct = change.lag + change.now @ policy + change.lead @ (rule @ policy[states])
    moved = solve_stein(inverse[forward] @ system.lead, policy[states], inverse[forward] @ direct)
    return (rule, status), (moved, np.zeros(status.shape, jax.dtypes.float0))
