"""One country's shares, from its own VAR."""

from typing import NamedTuple

import jax.numpy as jnp
from jax.typing import ArrayLike
from jaxtyping import Array, Float, Int

from jaxmacro.oca.decomposition import growth_shares
from jaxmacro.oca.models import checked_model
from jaxmacro.var.layout import summarise_sample
from jaxmacro.var.posterior import sample_admissible
from jaxmacro.var.priors import Minnesota


class Shares(NamedTuple):
    """The first four sum to one. Draws after the first `found` are NaN: the search gave up."""

    local: Float[Array, "draw period"]
    symmetric_euro_area: Float[Array, "draw period"]
    symmetric_global: Float[Array, "draw period"]
    asymmetric_common: Float[Array, "draw period"]
    symmetric: Float[Array, "draw period"]
    coefs: Float[Array, "draw regressor equation"]
    impact: Float[Array, "draw variable shock"]
    found: Int[Array, ""]
    proposals: Int[Array, ""]


def shares(
    key: Array,
    series: Float[Array, "time variable"],
    *,
    model: str | None = None,
    lags: int = 2,
    draws: int = 1000,
    span: int = 1,
    period_weights: Float[Array, " time"] | None = None,
    sampler: str = "exact",
    prior: Minnesota | None = None,
    budget: ArrayLike | None = None,
) -> Shares:
    """Each kind of shock's share in a country's GDP growth: sum |c_j| of its shocks / sum |c_j|.

    c_j is shock j's contribution. The periods are those after the first lags + span - 1.

    Args:
        key: A random key.
        series: Growth rates of gdp_home, gdp_rest and gdp_world; for the extended model, of
            gdp_home, hicp_home, gdp_rest, hicp_rest, gdp_world and oil.
        model: "baseline" or "extended"; by default the one with as many variables. Static.
        lags, draws: Those of the VAR, and the admissible draws to find; static.
        span: The periods over which growth is summed, such as 4 for annual growth; static.
        period_weights: One over the scale of each period's shocks. Zero leaves a period out of
            the estimation; it is still decomposed.
        sampler: "exact" or "gibbs"; static.
        prior: Minnesota hyperparameters. By default the prior is diffuse.
        budget: The proposals that the search may spend on each draw.
    """
    series = jnp.asarray(series, float)
    sizes, shrinks = (
        {"lags": lags, "span": span, "draws": draws},
        bool(prior) and sampler == "exact",
    )
    layout, scheme = checked_model(model, series.shape, **sizes, shrinks=shrinks)
    constant = jnp.ones((len(series), 1))
    sample = summarise_sample(series, constant, lags=lags, weights=period_weights)
    search = sample_admissible(
        key, sample, layout, scheme, sampler=sampler, prior=prior, draws=draws, budget=budget
    )
    coefs, impact = (jnp.moveaxis(part, 0, -1) for part in search[:2])
    parts = growth_shares(coefs, impact, series, lags=lags, span=span)
    return Shares._make([*(part.T for part in parts), *search])
