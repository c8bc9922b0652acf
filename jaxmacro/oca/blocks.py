"""What the study runs: blocks of draws, with the draws last, and their summaries.

The summaries take NumPy or JAX arrays, so that the runner can make them before it downloads.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float, Int

from jaxmacro.numerics.selection import bands
from jaxmacro.oca.aggregation import index
from jaxmacro.oca.country import shares
from jaxmacro.oca.decomposition import SHARES
from jaxmacro.oca.joint import joint_shares
from jaxmacro.sampling.compiler import dense
from jaxmacro.var.responses import impulse_responses

HORIZON = 12


class Country(NamedTuple):
    """Its summary has bands on the first axis of `shares` and `responses`, in place of draws."""

    shares: tuple[Float[Any, "period draw"], ...]
    responses: Float[Any, "horizon variable shock draw"]
    symmetric: Float[Any, "period draw"] | None
    """Only in the summary."""
    coefs: Float[Any, "regressor equation draw"]
    impact: Float[Any, "variable shock draw"]
    found: Int[Any, " block"]
    proposals: Int[Any, " block"]


@dense
def country_block(key: Array, series: Array, weights: Array, *, lags: int, **more: Any) -> Country:
    own = shares(key, series, period_weights=weights, lags=lags, **more)
    coefs, impact = jnp.moveaxis(own.coefs, 0, -1), jnp.moveaxis(own.impact, 0, -1)
    responses = impulse_responses(coefs, impact, lags=lags, horizon=HORIZON)
    parts = tuple(getattr(own, name).T for name in SHARES)
    return Country(parts, responses, None, coefs, impact, own.found[None], own.proposals[None])


def country_summary(blocks: Country, *, periods: int, kept: Any) -> Country:
    """Of the first `periods`, and of the draws that `kept` counts or lists."""
    draws = slice(kept) if isinstance(kept, int) else kept
    parts = [part[:periods, draws] for part in blocks.shares]
    return blocks._replace(
        shares=tuple(map(bands, parts)),
        responses=bands(blocks.responses[..., draws]),
        symmetric=parts[-1],
    )


class Union(NamedTuple):
    symmetric: Float[Any, "country period draw"]
    found: Int[Any, " block"]
    shared: Float[Any, "country block"]
    indices: tuple[Float[Any, "draw later_period"], ...] = ()
    """Only in the summary."""


@dense
def union_block(key: Array, **more: Any) -> Union:
    joint = joint_shares(key, **more)
    return Union(joint.symmetric.mT, joint.found[None], joint.shared[:, None])


def union_summary(
    blocks: Union, *, weightings: Any, periods: int, draws: int, window: int
) -> Union:
    symmetric = blocks.symmetric[:, :periods, :draws]
    indices = tuple(index(symmetric.mT, weights, window=window) for weights in weightings)
    return blocks._replace(symmetric=symmetric, indices=indices)
