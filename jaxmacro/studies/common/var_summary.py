"""Posterior summaries of a structural VAR: responses, both decompositions and the shocks."""

from functools import partial
from typing import NamedTuple

import numpy as np
from jaxtyping import Float

from jaxmacro.sampling.runner import draw_chunks, over_draws
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.var.analysis import responses_and_shares, shocks_and_weighted_history
from jaxmacro.var.search import Admissible
from jaxmacro.var.stability import explosive


def response_draws(
    search: Admissible, *, lags: int, horizon: int, cumulative: tuple[bool, ...] = ()
) -> tuple[np.ndarray, np.ndarray]:
    """Responses and variance shares, both with the axes horizon, variable, shock and draw.

    For the variables marked in `cumulative`, both refer to the level of a growth rate.
    """
    respond = partial(responses_and_shares, lags=lags, horizon=horizon, cumulative=cumulative)
    return over_draws(respond, search.coefs, search.impact)


class HistoryDraws(NamedTuple):
    shocks: Float[np.ndarray, "period shock draw"]
    mean_parts: Float[np.ndarray, "period variable source"]
    """Posterior means, which add up to the data: shocks, exogenous terms, initial conditions."""
    averaged: int
    """The number of draws behind those means."""


def history_draws(search: Admissible, data: VarData, *, lags: int) -> HistoryDraws:
    """The shocks of each draw, and the historical decomposition averaged as the draws go by.

    A draw that grows tenfold over the sample would swamp the mean, so it counts only if all do.
    """
    series, exogenous = data.arrays()
    wild = explosive(search.coefs, lags, root=10 ** (1 / len(series)))
    counted = np.ones(len(wild)) if wild.all() else 1.0 - wild
    weights = np.append(counted / counted.sum(), 0)  # the zero is for the last chunk's padding
    analyse = partial(shocks_and_weighted_history, series=series, exogenous=exogenous, lags=lags)
    shocks, sums = zip(*draw_chunks(analyse, search.coefs, search.impact, weights), strict=True)
    joined = np.concatenate(shocks, axis=-1)[..., : len(wild)]
    return HistoryDraws(joined, np.sum(sums, axis=0), int(counted.sum()))
