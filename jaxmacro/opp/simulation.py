"""The distribution of the perturbation, from draws of responses and of forecast errors."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.numerics.random import Stream, normal
from jaxmacro.opp.errors import Correlation, correlated
from jaxmacro.opp.objective import Weights, curvatures, member_losses, slopes
from jaxmacro.opp.statistic import Bounds, Perturbation, loss_ratios, minimise


class Simulation(NamedTuple):
    """Every array has the draws on its first axis."""

    perturbation: Perturbation
    subset: Perturbation | None
    """Of the `free` instruments, with the others held where they are."""
    loss_ratios: Float[Array, "draw c 2"]
    """A member's loss after the union's perturbation and after its own, over that before."""


def simulate(
    key: Array,
    responses: Float[Array, "draw c m h k"],
    gaps: Float[Array, "c m h"],
    errors: Float[Array, "*#c m h"],
    weights: Weights,
    *,
    bounds: Bounds | None = None,
    free: Sequence[int] = (),
    first: ArrayLike = 0,
    correlation: Correlation | None = None,
) -> Simulation:
    """One round's test: `perturbation(responses[i], gaps + errors * z[i])`, with z standard normal.

    Args:
        key: One key, or one for each member and mandate. Give all rounds the same, so that noise
            does not pass for change; under `vmap` they then share most of the work.
        responses: Draws of the effects of the instruments.
        gaps, errors: The forecasts less their targets, and their standard errors.
        weights, bounds: As in `perturbation`.
        free: Positions of the instruments for a subset test. They are static.
        first: The number of the first draw, to go on with the same z in another call.
        correlation: That of z over horizons and members. By default there is none.
    """
    paths, gaps = jnp.moveaxis(jnp.asarray(responses, float), 0, -1), jnp.asarray(gaps, float)
    shares, mandates, discounts = map(jnp.asarray, weights)
    keys = key if jax.random.key_data(key).ndim > 1 else jax.random.split(key, gaps.shape[:2])

    def standard(key: Array) -> Array:
        return normal(Stream.from_key(key, first + jnp.arange(len(responses))), gaps.shape[-1:])

    noise = jax.vmap(jax.vmap(standard))(keys)
    noise = noise if correlation is None else correlated(noise, correlation)
    # The gaps enter only through matrix products, apart from all that rounds can share.
    noise = small.stored(jnp.asarray(errors)[..., None] * noise)
    weighted, curvature = gaps * mandates[:, None] * discounts, curvatures(paths, weights)
    level = (weighted * gaps).sum((1, 2))[:, None] + 2 * jnp.einsum("cmh,cmhd->cd", weighted, noise)
    slope = jnp.einsum("cmh,cmhkd->kcd", weighted, paths) + slopes(paths, noise, weights)
    slope = small.stored(slope)
    found, subset = minimise(slope, curvature, shares, bounds), None
    if len(rows := np.array(free, int)):
        limits = None if bounds is None else jnp.asarray(bounds)[:, rows]
        subset = minimise(slope[rows], curvature[rows][:, rows], shares, limits)
    ratios = loss_ratios(level + member_losses(noise, weights), slope, curvature, found)
    return jax.tree.map(lambda x: jnp.moveaxis(x, -1, 0), Simulation(found, subset, ratios))
