"""Choose each unit's lags by an information criterion, and its rank by the trace test."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from itertools import product
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.estimation import Estimates, moment_factor, regression
from jaxmacro.gvar.model import PAD, RESTRICTED_CONSTANT, Model, Unit, build_model, each

MOST_TABULATED = 12
"""The most own variables, and the most foreign ones, that have critical values."""


class LagChoice(NamedTuple):
    """Akaike's criterion comes first, then Schwarz's."""

    criteria: Float[Array, "2 unit lags foreign_lags"]
    """From one lag up. Infinite where periods are too few, or regressors collinear."""
    lags: Int[Array, "2 unit"]
    foreign_lags: Int[Array, "2 unit"]
    """Both are 0 if no allowed order can be estimated."""


class RankChoice(NamedTuple):
    rank: Int[Array, " unit"]
    """-1 for a unit with more than 12 own or 12 foreign variables, which has no test."""
    critical: Float[Array, "unit relation"]
    """For ranks 0, 1, ...; NaN where there is no test."""


def _criteria(series: Array, foreign: Array, model: Model) -> Float[Array, "2 unit"]:
    data, width = regression(series, foreign, model), model.own.shape[1]
    diagonal = jnp.diagonal(moment_factor(data.rows, data.used), axis1=1, axis2=2)[:, -width:]
    equations = (model.own != PAD).sum(axis=1)
    log_determinant = 2 * jnp.log(diagonal).sum(axis=1) - equations * jnp.log(data.periods)
    regressors = data.used[:, :-width].sum(axis=1) + (model.case != RESTRICTED_CONSTANT)
    penalty = jnp.stack([jnp.full_like(data.periods, 2), jnp.log(data.periods)])
    values = log_determinant + penalty * equations * regressors / data.periods
    is_valid = jnp.isfinite(values) & (data.periods > regressors + equations)
    return jnp.where(is_valid, values, jnp.inf)


def select_lags(
    series: Float[Array, "time variable"],
    foreign: Float[Array, "time foreign"],
    units: Sequence[Unit],
    *,
    most: int = 2,
    allowed: Bool[Array, "#unit lags foreign_lags"] | bool = True,
    period_weights: Float[Array, " time"] | None = None,
) -> LagChoice:
    """The orders in levels that minimise log det S + c k / T, with c = 2 and with c = log T.

    S is a unit's error covariance at full rank, and k the number of its coefficients.

    Args:
        series: The global vector.
        foreign: From `foreign_variables`.
        units: Their own lags and ranks are ignored. Static.
        most: The longest lag. All orders are fitted from this period. Static.
        allowed: The orders to choose from.
        period_weights: As for `build_model`.
    """
    models = [
        build_model([unit._replace(lags=p, foreign_lags=q) for unit in units], first=most)
        for p, q in product(range(1, most + 1), repeat=2)
    ]
    widest = build_model(
        [unit._replace(lags=most, foreign_lags=most) for unit in units],
        first=most,
        period_weights=period_weights,
    )
    changes, lags = np.full((2, len(models), *widest.changes.shape), PAD)
    for number, model in enumerate(models):
        own = np.s_[number, :, : model.changes.shape[1]]
        changes[own], lags[own] = model.changes, model.change_lag

    def at_order(changes: Array, lags: Array) -> Array:
        model = widest._replace(changes=changes, change_lag=lags.clip(0))  # type: ignore[arg-type]
        return _criteria(series, foreign, model)

    values = jnp.moveaxis(each(at_order, changes, lags), 0, -1).reshape(2, -1, most, most)
    candidates = jnp.where(allowed, values, jnp.inf).reshape(2, -1, most**2)
    exists = jnp.isfinite(candidates).any(axis=-1)
    chosen = ((order + 1) * exists for order in jnp.divmod(candidates.argmin(axis=-1), most))
    return LagChoice(values, *chosen)


@cache
def critical_values() -> Float[np.ndarray, "case trends foreign"]:
    """Asymptotic 5% values of the trace test, given weakly exogenous I(1) foreign variables."""
    text = files("jaxmacro.gvar").joinpath("trace_critical_values.txt").read_text()
    return np.loadtxt(text.splitlines()).reshape(3, MOST_TABULATED, MOST_TABULATED + 1)


def select_ranks(estimates: Estimates, model: Model) -> RankChoice:
    """Each unit's first rank r at which -T sum_(i>r) log(1 - lambda_i) does not reject at 5%.

    Args:
        estimates: At any ranks. The statistics are their `trace`.
        model: The one that they were estimated with.
    """
    own = (model.own != PAD).sum(axis=1)
    foreign = (model.levels != PAD).sum(axis=1) - own
    trends = own[:, None] - jnp.arange(model.own.shape[1])
    is_tabulated = jnp.maximum(own, foreign) <= MOST_TABULATED
    place = model.case[:, None] - RESTRICTED_CONSTANT, trends - 1, foreign[:, None]
    has_test = is_tabulated[:, None] & (trends > 0)
    critical = jnp.where(has_test, jnp.asarray(critical_values())[place], jnp.nan)
    rank = (estimates.trace > critical).cumprod(axis=1).sum(axis=1)
    return RankChoice(jnp.where(is_tabulated, rank, -1), critical)
