"""How much of a country's growth each kind of shock explains (the paper's 3.3 and 3.4)."""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.summaries import bands, over_draws
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.var.admission import Search
from jaxmacro.var.layout import Layout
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


@kernel("layout", "span")
def _analyse(
    coefs: Array, impact: Array, series: Array, exogenous: Array, layout: Layout, span: int
) -> tuple[Array, Array]:
    lags, both_gdps = layout.lags, (0, layout.home)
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


def summarise_country(search: Search, data: VarData, layout: Layout, span: int) -> CountrySummary:
    """Shares of growth over `span` periods, computed draw by draw and then summarised."""
    series, exogenous = data.arrays()
    analyse = partial(_analyse, series=series, exogenous=exogenous, layout=layout, span=span)
    shares, responses = over_draws(analyse, search.coefs, search.impact)
    return CountrySummary(bands(shares), bands(responses), shares[-1].copy())
