"""Forecasts, plain and conditional on given paths. A batch of draws goes on trailing axes."""

from collections.abc import Sequence

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.var.responses import impulse_responses, propagate


def forecast(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    series: Float[Array, "time variable"],
    exogenous: Float[Array, "step exogenous"],
    shocks: Float[Array, "step shock *batch"],
    *,
    lags: int,
) -> Float[Array, "step variable *batch"]:
    """The path y_t = B' x_t + impact e_t after the end of `series`.

    Args:
        coefs, impact: One draw, or a batch on trailing axes.
        series: The data, of which the last `lags` periods count.
        exogenous: Their future values.
        shocks: Zeros give the expected path, and standard normal ones a predictive draw.
        lags: Those of the VAR; static.
    """
    n, batch = len(impact), impact.shape[2:]
    start = small.unbatched(series[::-1][:lags, :, None], len(batch))
    drive = jnp.tensordot(exogenous, coefs[lags * n :], axes=1)
    drive += small.product(shocks, small.transpose(impact))
    history = jnp.broadcast_to(start, (lags, n, 1, *batch))
    return propagate(coefs, history, drive, lambda now: now[:, None])[:, :, 0]


def conditional_forecast(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    series: Float[Array, "time variable"],
    exogenous: Float[Array, "step exogenous"],
    shocks: Float[Array, "step shock *batch"],
    *,
    lags: int,
    cells: Sequence[tuple[int, int]],
    values: Float[Array, " cell"],
) -> Float[Array, "step variable *batch"]:
    """The path that takes given values in some cells.

    The shocks are moved as little as possible, so standard normal ones give a draw from the
    conditional distribution (Waggoner and Zha 1999). The parameters do not learn from the paths.

    Args:
        coefs, impact, series, exogenous, shocks, lags: As in `forecast`.
        cells: Pairs of step, from 0, and variable; static.
        values: Those of the cells.
    """
    step, variable = np.array(cells).T
    batch = impact.shape[2:]
    free = forecast(coefs, impact, series, exogenous, shocks, lags=lags)
    responses = impulse_responses(coefs, impact, lags=lags, horizon=int(step.max()))
    age = step[:, None] - np.arange(len(shocks))  # of each step's shocks, seen from each cell
    felt = small.unbatched(age >= 0, 1 + len(batch))
    effects = (felt * responses[age.clip(0), variable[:, None]]).reshape(len(step), -1, *batch)
    gap = small.unbatched(values, len(batch)) - free[step, variable]
    overlap = jnp.einsum("ck...,dk...->cd...", effects, effects)
    multipliers = small.solve(overlap, gap[:, None], pivot=False)[:, 0]
    change = jnp.einsum("ck...,c...->k...", effects, multipliers).reshape(shocks.shape)
    return forecast(coefs, impact, series, exogenous, shocks + change, lags=lags)
