"""The augmented Dickey-Fuller test, and Park and Fuller's weighted-symmetric test.

A global VAR asks for about a thousand of each, at a lag order that they share, so both are
written to be batched.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax.typing import ArrayLike
from jaxtyping import Array, Float, Int

from jaxmacro.gvar.estimation import centred, lagged, moment_factor

WEIGHTED_SYMMETRIC_CRITICAL = {False: -2.55, True: -3.24}
"""At 5%, without and with a trend."""
_MOST_LAGS = 4


class UnitRoot(NamedTuple):
    adf: Float[Array, ""]
    weighted_symmetric: Float[Array, ""]
    lags: Int[Array, ""]


def _rows(series: Array, lags: Array) -> Float[Array, "row time"]:
    """The lagged changes in use, the lagged level and the change."""
    change = series - lagged(series, 1)
    changes = [lagged(change, lag) * (lag <= lags) for lag in range(1, _MOST_LAGS + 1)]
    return jnp.stack([*changes, lagged(series, 1), change])


def _t_ratio(rows: Array, dof: ArrayLike) -> tuple[Array, Array]:
    """Of the last regressor, with the sum of squared residuals."""
    factor = moment_factor(rows, (rows != 0).any(axis=1))
    return factor[-1, -2] / factor[-1, -1] * jnp.sqrt(dof), factor[-1, -1] ** 2


def unit_root(series: Float[Array, " time"], trend: ArrayLike) -> UnitRoot:
    """Both t-ratios, with the one to four lagged changes that minimise the ADF's AIC."""
    length = len(series)
    time = jnp.arange(length)
    ramp = (time - time.mean()) * trend

    def adf(lags: Array) -> tuple[Array, Array]:
        periods, regressors = length - lags - 1, lags + 2 + trend
        rows = centred(jnp.vstack([ramp, _rows(series, lags)]), time > lags)
        ratio, squares = _t_ratio(rows, periods - regressors)
        return ratio, jnp.log(squares / periods) + 2 * regressors / periods

    ratios, criteria = jax.vmap(adf)(jnp.arange(1, _MOST_LAGS + 1))
    lags = jnp.argmin(criteria) + 1

    detrended = series - series.mean() - ramp * (ramp @ series) / (length * time.var())
    weight = jnp.sqrt(jnp.clip((time - lags) / (length - 2 * lags), 0, 1))
    both_ways = [_rows(path, lags) * weight for path in (detrended, detrended[::-1])]
    symmetric, _ = _t_ratio(jnp.hstack(both_ways), length - lags - 2 - trend)
    return UnitRoot(ratios[lags - 1], symmetric, lags)


def unit_roots(series: Float[Array, "time series"], trend: ArrayLike) -> UnitRoot:
    return jax.vmap(unit_root, in_axes=(1, None))(series, trend)
