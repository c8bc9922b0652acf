"""What the studies compute from each admissible draw, for many draws on the last axis."""

from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.numerics import random
from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.compiler import dense
from jaxmacro.var.importance import log_importance_weight
from jaxmacro.var.prediction import conditional_forecast, forecast
from jaxmacro.var.responses import (
    historical_decomposition,
    impulse_responses,
    variance_decomposition,
)
from jaxmacro.var.restrictions import Scheme


def responses_and_shares(
    coefs: Array, impact: Array, *, lags: int, horizon: int, cumulative: tuple[bool, ...]
) -> tuple[Array, Array]:
    """For the variables marked in `cumulative`, both refer to the level of a growth rate."""
    responses = impulse_responses(coefs, impact, lags=lags, horizon=horizon)
    if any(cumulative):
        responses = jnp.where(np.array(cumulative)[:, None, None], responses.cumsum(0), responses)
    return responses, variance_decomposition(responses)


def shocks_and_weighted_history(
    coefs: Array, impact: Array, weight: Array, *, series: Any, exogenous: Any, lags: int
) -> tuple[Array, Array]:
    """The decomposition is summed over the draws, by period, variable and source."""
    history = historical_decomposition(coefs, impact, series, exogenous, lags=lags)
    parts = history.contributions, history.exogenous, history.initial[:, :, None]
    return history.shocks, jnp.concatenate([part @ weight for part in parts], axis=2)


@dense
def log_importance_weights(coefs: Array, impact: Array, *, scheme: Scheme, lags: int) -> Array:
    return jax.vmap(partial(log_importance_weight, scheme=scheme, lags=lags), -1)(coefs, impact)


def predictive_paths(
    coefs: Array,
    impact: Array,
    numbers: Array,
    *,
    key: Any,
    known: tuple[Any, Any],
    values: Any,
    lags: int,
    cells: tuple[tuple[int, int], ...],
) -> dict[str, Array]:
    """By kind of forecast. `known` are the last observations and the future exogenous values."""
    shocks = random.normal(Stream.from_key(key, numbers), (len(known[1]), len(impact)))
    paths = {"unconditional": forecast(coefs, impact, *known, shocks, lags=lags)}
    if cells:
        paths["conditional"] = conditional_forecast(
            coefs, impact, *known, shocks, lags=lags, cells=cells, values=values
        )
    return paths
