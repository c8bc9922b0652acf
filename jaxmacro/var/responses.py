"""Impulse responses, and variance and historical decompositions.

Each function takes one draw, or a batch of draws on trailing axes, which is fastest on a CPU.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float, Int

from jaxmacro.numerics import small
from jaxmacro.var.layout import lag_matrices, regression_form


def propagate(
    coefs: Float[Array, "regressor equation *batch"],
    history: Float[Array, "lag variable path *batch"],
    inputs: Any,
    drive: Callable[[Any], Float[Array, "variable path *batch"]],
    keep: Sequence[int] | None = None,
) -> Float[Array, "period variable path *batch"]:
    """Run y_t = A_1 y_(t-1) + ... + A_p y_(t-p) + drive(inputs[t]) for several paths at once.

    `history` starts with the latest period. Only the variables in `keep` are returned.
    """
    lags, n = history.shape[:2]
    transition = small.transpose(coefs[: lags * n])

    def step(past: Array, now: Any) -> tuple[Array, Array]:
        value = small.stored(small.product(transition, past) + drive(now))
        kept = value if keep is None else jnp.stack([value[variable] for variable in keep])
        return jnp.concatenate([value, past[:-n]]), kept

    return lax.scan(step, history.reshape(lags * n, *history.shape[2:]), inputs)[1]


def impulse_responses(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    *,
    lags: int,
    horizon: int,
) -> Float[Array, "horizon variable shock *batch"]:
    """Responses to shocks of one deviation: R_0 = impact, R_h = A_1 R_(h-1) + ... + A_p R_(h-p).

    Args:
        coefs, impact: One draw, or a batch on trailing axes.
        lags, horizon: Those of the VAR, and the last one; static.
    """
    rest = jnp.zeros((lags, *impact.shape))
    return propagate(coefs, rest, jnp.arange(horizon + 1) == 0, lambda first: first * impact)


def long_run_responses(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    *,
    lags: int,
) -> Float[Array, "variable shock *batch"]:
    """The responses summed over all horizons, (I - A_1 - ... - A_p)^-1 impact.

    Args:
        coefs, impact: One draw, or a batch on trailing axes.
        lags: Those of the VAR; static.
    """
    lag_sum = small.total(lag_matrices(coefs, lags))
    return small.solve(small.identity_like(lag_sum) - lag_sum, impact)


def variance_decomposition(
    responses: Float[Array, "horizon variable shock *batch"],
) -> Float[Array, "horizon variable shock *batch"]:
    """Shares of forecast error variance: a shock's squared responses so far, over all shocks'.

    Args:
        responses: To all shocks. A variable that none has moved yet has shares of zero.
    """
    variance = jnp.cumsum(responses**2, axis=0)
    whole = variance.sum(axis=2, keepdims=True)
    return variance / jnp.where(whole > 0, whole, 1)


def median_target(
    paths: Float[Array | np.ndarray, "draw value"],
    median: Float[Array | np.ndarray, " value"],
    weights: Float[Array, " draw"] | None = None,
) -> Int[Array, ""]:
    """The draw nearest to the medians, in standard deviations (Fry and Pagan 2011)."""
    xp = paths.__array_namespace__()
    share = xp.ones(len(paths)) / len(paths) if weights is None else weights / weights.sum()
    variance = share @ (paths - share @ paths) ** 2
    varies = variance > 1e-20 * variance.max()  # a zero restriction leaves only rounding
    distance = (paths - median) ** 2 @ (varies / xp.where(varies, variance, 1))
    return xp.argmin(xp.where(share > 0, distance, xp.inf))


def structural_shocks(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    series: Float[Array, "time variable"],
    exogenous: Float[Array, "time exogenous"],
    *,
    lags: int,
) -> Float[Array, "period shock *batch"]:
    """The shocks behind each period after the first `lags`."""
    x, y = regression_form(series, exogenous, lags)
    errors = small.with_axes(y, coefs.ndim) - small.product(small.with_axes(x, coefs.ndim), coefs)
    inverse = small.solve(impact, small.identity_like(impact))
    return small.product(small.stored(errors), small.transpose(inverse))


def shock_contributions(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    shocks: Float[Array, "period shock *batch"],
    *,
    lags: int,
    variables: Sequence[int] | None = None,
) -> Float[Array, "period variable shock *batch"]:
    """What each shock, now and in the past, adds to all variables or to those given."""
    rest = jnp.zeros((lags, *impact.shape))
    return propagate(coefs, rest, shocks, lambda now: impact * now, variables)


class History(NamedTuple):
    """The data are initial + exogenous.sum(2) + contributions.sum(2)."""

    shocks: Float[Array, "period shock *batch"]
    contributions: Float[Array, "period variable shock *batch"]
    exogenous: Float[Array, "period variable exogenous *batch"]
    initial: Float[Array, "period variable *batch"]


def historical_decomposition(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    series: Float[Array, "time variable"],
    exogenous: Float[Array, "time exogenous"],
    *,
    lags: int,
) -> History:
    """Split each period after the first `lags` into its sources: shock j adds sum R_h e_(t-h).

    Args:
        coefs, impact: One draw, or a batch on trailing axes.
        series, exogenous: The data, as for `summarise_sample`.
        lags: Those of the VAR; static.
    """
    n, batch = len(impact), impact.shape[2:]
    shocks = structural_shocks(coefs, impact, series, exogenous, lags=lags)
    # An exogenous regressor acts like a shock whose impact is its coefficients.
    loadings = small.transpose(coefs[lags * n :])
    inputs = small.unbatched(exogenous[lags:], len(batch))
    start = small.unbatched(series[np.arange(lags)[::-1], :, None], len(batch))
    start = jnp.broadcast_to(start, (lags, n, 1, *batch))
    return History(
        shocks=shocks,
        contributions=shock_contributions(coefs, impact, shocks, lags=lags),
        exogenous=shock_contributions(coefs, loadings, inputs, lags=lags),
        initial=propagate(coefs, start, jnp.zeros(len(shocks)), lambda zero: zero)[:, :, 0],
    )
