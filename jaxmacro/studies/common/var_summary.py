"""Posterior summaries of a structural VAR: responses, both decompositions and the shocks."""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.sampling.chunks import draw_chunks, over_draws
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.var.admission import Search
from jaxmacro.var.responses import (
    historical_decomposition,
    impulse_responses,
    variance_decomposition,
)
from jaxmacro.var.stability import explosive


@kernel("lags", "horizon", "cumulative")
def _responses(
    coefs: Array, impact: Array, lags: int, horizon: int, cumulative: tuple[bool, ...]
) -> tuple[Array, Array]:
    responses = impulse_responses(coefs, impact, lags=lags, horizon=horizon)
    if any(cumulative):
        responses = jnp.where(np.array(cumulative)[:, None, None], responses.cumsum(0), responses)
    return responses, variance_decomposition(responses)


def response_draws(
    search: Search, *, lags: int, horizon: int, cumulative: tuple[bool, ...] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """Responses and variance shares, both with the axes horizon, variable, shock and draw.

    For the variables marked in `cumulative`, both refer to the level of a growth rate.
    """
    respond = partial(_responses, lags=lags, horizon=horizon, cumulative=cumulative)
    return over_draws(respond, search.coefs, search.impact)


class HistoryDraws(NamedTuple):
    shocks: Float[np.ndarray, "period shock draw"]
    mean_parts: Float[np.ndarray, "period variable source"]
    """Posterior means, which add up to the data: shocks, exogenous terms, initial conditions."""
    averaged: int
    """The number of draws behind those means."""


@kernel("lags")
def _history(
    coefs: Array, impact: Array, weight: Array, series: Array, exogenous: Array, lags: int
) -> tuple[Array, Array]:
    history = historical_decomposition(coefs, impact, series, exogenous, lags=lags)
    parts = history.contributions, history.exogenous, history.initial[:, :, None]
    return history.shocks, jnp.concatenate([part @ weight for part in parts], axis=2)


def history_draws(search: Search, data: VarData, *, lags: int) -> HistoryDraws:
    """The shocks of each draw, and the historical decomposition averaged as the draws go by.

    A draw that grows tenfold over the sample would swamp the mean, so it counts only if all do.
    """
    series, exogenous = data.arrays()
    wild = explosive(search.coefs, lags, root=10 ** (1 / len(series)))
    counted = np.ones(len(wild)) if wild.all() else 1.0 - wild
    weights = np.append(counted / counted.sum(), 0)  # the zero is for the last chunk's padding
    analyse = partial(_history, series=series, exogenous=exogenous, lags=lags)
    shocks, sums = zip(*draw_chunks(analyse, search.coefs, search.impact, weights), strict=True)
    joined = np.concatenate(shocks, axis=-1)[..., : len(wild)]
    return HistoryDraws(joined, np.sum(sums, axis=0), int(counted.sum()))
