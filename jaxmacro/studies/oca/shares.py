"""How much of a country's growth each kind of shock explains (the paper's 3.3 and 3.4)."""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.sampling.chunks import over_draws
from jaxmacro.sampling.kernels import kernel, shared_length
from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.var.admission import Search
from jaxmacro.var.responses import impulse_responses, shock_contributions, structural_shocks

PARTS = ("local", "symmetric_euro_area", "symmetric_global", "asymmetric_common")
SHARES = (*PARTS, "symmetric")
HORIZON = 12


def shock_shares(
    home: Float[Array, "shock *rest"], rest: Float[Array, "shock *rest"]
) -> Float[Array, "share *rest"]:
    """The `SHARES`, from contributions to growth at home and in the rest of the union.

    The shocks come in thirds: local, union-wide, global. A common shock is symmetric in a period
    if it moves both the same way.
    """
    third, size = len(home) // 3, jnp.abs(home)
    same_way = home * rest > 0
    symmetric, asymmetric = jnp.where(same_way, size, 0), jnp.where(same_way, 0, size)
    parts = size[:third], symmetric[third:-third], symmetric[-third:], asymmetric[third:]
    local, union, world, opposed = map(small.total, parts)
    return jnp.stack([local, union, world, opposed, union + world]) / small.total(size)


@kernel("lags", "span")
def _analyse(
    coefs: Array, impact: Array, series: Array, exogenous: Array, lags: int, span: int
) -> tuple[Array, Array]:
    both_gdps = 0, len(impact) // 3
    shocks = structural_shocks(coefs, impact, series, exogenous, lags=lags)
    paths = shock_contributions(coefs, impact, shocks, lags=lags, variables=both_gdps)
    padded = jnp.pad(paths, [(span - 1, 0), (0, 0), (0, 0), (0, 0)])
    over_span = sum(padded[shift : shift + len(paths)] for shift in range(span))
    home, rest = jnp.moveaxis(over_span, 0, 2)
    return shock_shares(home, rest), impulse_responses(coefs, impact, lags=lags, horizon=HORIZON)


class CountrySummary(NamedTuple):
    shares: Float[np.ndarray, "band share period"]
    responses: Float[np.ndarray, "band horizon variable shock"]
    symmetric_draws: Float[np.ndarray, "period draw"]


def _share_draws(
    coefs: np.ndarray, impact: np.ndarray, data: VarData, lags: int, span: int
) -> tuple[np.ndarray, np.ndarray]:
    # Later periods change no earlier share, so samples of several lengths can share a kernel.
    periods = len(data.series)
    padding = shared_length((_analyse, coefs.shape[1:], span), periods) - periods
    series, exogenous = (np.pad(array, [(0, padding), (0, 0)]) for array in data.arrays())
    analyse = partial(_analyse, series=series, exogenous=exogenous, lags=lags, span=span)
    shares, responses = over_draws(analyse, coefs, impact)
    return shares[:, : periods - lags], responses


def compile_shares(data: VarData, lags: int, span: int) -> None:
    """Compile the decomposition, by a trial on one blank draw."""
    n = data.series.shape[1]
    _share_draws(np.zeros((1, n * lags + 1, n)), np.eye(n)[None], data, lags, span)


def summarise_country(search: Search, data: VarData, lags: int, span: int) -> CountrySummary:
    """Shares of growth over `span` periods, computed draw by draw and then summarised."""
    shares, responses = _share_draws(search.coefs, search.impact, data, lags, span)
    return CountrySummary(bands(shares), bands(responses), shares[-1].copy())
