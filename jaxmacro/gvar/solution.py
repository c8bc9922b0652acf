"""Stack the units' equations, and solve them for the global vector."""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.gvar.estimation import Estimates, deterministic_terms
from jaxmacro.gvar.model import Model, with_padding
from jaxmacro.var.responses import impulse_responses, propagate


class System(NamedTuple):
    """current dy_t = loadings relations y_(t-1) + sum_l lagged_l dy_(t-l) + ... + e_t.

    A unit has as many places for relations as it has variables.
    """

    current: Float[Array, "variable variable"]
    loadings: Float[Array, "variable relation"]
    relations: Float[Array, "relation variable"]
    lagged: Float[Array, "lag-1 variable variable"]
    deterministic: Float[Array, "2 variable"]


class Solution(NamedTuple):
    """The global VAR in levels, whose errors are multiplier @ e_t."""

    coefs: Float[Array, "regressor variable"]
    """As in `jaxmacro.var`: the lags, then a constant and a trend."""
    multiplier: Float[Array, "variable variable"]

    @property
    def lags(self) -> int:
        return (len(self.coefs) - 2) // len(self.multiplier)


def stack(estimates: Estimates, links: Float[Array, "foreign variable"], model: Model) -> System:
    """Substitute x* = W y in all units: G dy_t = A B y_(t-1) + sum_l H_l dy_(t-l) + ... + e_t.

    Args:
        estimates: From `estimate`, or one draw of them.
        links: W, which need not be that of estimation.
        model: From `build_model`.
    """
    identity = jnp.eye(links.shape[1])
    z = with_padding(jnp.vstack([identity, links]))

    def on_changes(lag: int) -> Array:
        slopes = estimates.short_run * (model.change_lag == lag)[..., None]
        return model.by_variable(slopes.mT @ z[model.changes])

    terms = jnp.stack([on_changes(lag) for lag in range(model.lags)])
    return System(
        current=identity - terms[0],
        loadings=model.block_diagonal(estimates.alpha),
        relations=model.by_variable(estimates.beta[:, :-1].mT @ z[model.levels]),
        lagged=terms[1:],
        deterministic=deterministic_terms(estimates, model),
    )


def solve(system: System) -> Solution:
    """The VAR in levels, y_t = sum_l F_l y_(t-l) + a + b t + inv(G) e_t.

    Args:
        system: From `stack`.
    """
    multiplier = jnp.linalg.inv(system.current)
    on_changes = jnp.concatenate([-system.current[None], system.lagged, 0 * multiplier[None]])
    on_levels = jnp.diff(on_changes, axis=0).at[0].add(system.loadings @ system.relations)
    coefs = jnp.vstack([*on_levels.mT, system.deterministic])
    return Solution(coefs @ multiplier.T, multiplier)


def responses(
    solution: Solution, errors: Float[Array, "variable shock"], *, horizon: int
) -> Float[Array, "horizon variable shock"]:
    """Responses of the levels: R_0 = inv(G) e, and R_h = sum_l F_l R_(h-l).

    Args:
        solution: From `solve`.
        errors: e, each shock as the errors of the units' equations.
        horizon: The last h.
    """
    impact = solution.multiplier @ errors
    return impulse_responses(solution.coefs, impact, lags=solution.lags, horizon=horizon)


def forecast_variance(
    solution: Solution,
    covariance: Float[Array, "variable variable"],
    targets: Float[Array, "target variable"],
    *,
    horizon: int,
) -> Float[Array, "horizon target"]:
    """The error variance of combinations of variables, 1 to `horizon` + 1 periods ahead."""
    effects = targets @ responses(solution, jnp.eye(len(covariance)), horizon=horizon)
    return ((effects @ covariance) * effects).sum(axis=-1).cumsum(axis=0)


def simulate(
    solution: Solution,
    history: Float[Array, "time variable"],
    errors: Float[Array, "period variable path"],
) -> Float[Array, "period variable path"]:
    """Continue `history`, which starts at period 0, under the errors of the solved model."""
    constant, slope = solution.coefs[-2:, :, None]
    start = history[::-1][: solution.lags, :, None] * jnp.ones(errors.shape[-1])
    inputs = (len(history) + jnp.arange(len(errors)), errors)
    return propagate(solution.coefs, start, inputs, lambda now: constant + slope * now[0] + now[1])


def forecast(
    solution: Solution, series: Float[Array, "time variable"], *, periods: int
) -> Float[Array, "period variable"]:
    """The expected path, y_t = sum_l F_l y_(t-l) + a + b t.

    Args:
        solution: From `solve`.
        series: The history, from the first period of the estimation sample.
        periods: How many follow it.
    """
    return simulate(solution, series, jnp.zeros((periods, series.shape[1], 1)))[..., 0]
