"""The perturbation that minimises the loss:  -(R' W R)^-1 R' W Y  (Einarsson 2024, section 2)."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jax.scipy.special import ndtr
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.opp.bounded import minimise_within, solve_free
from jaxmacro.opp.errors import Correlation, variance_of_sums
from jaxmacro.opp.objective import (
    Weights,
    curvatures,
    loss_changes,
    slopes,
    weighted_sum,
)

Bounds = Sequence[Float[ArrayLike, " k"]] | Float[Array, "2 k"]


class Perturbation(NamedTuple):
    union: Float[Array, "k *batch"]
    members: Float[Array, "c k *batch"]
    """What each member would choose with the same mandate and a central bank of its own."""
    contributions: Float[Array, "c k *batch"]
    """They sum to `union`. An instrument at a bound is shared out by the country weights."""


def perturbation(
    responses: Float[Array, "c m h k *batch"],
    gaps: Float[Array, "c m h *batch"],
    weights: Weights,
    *,
    bounds: Bounds | None = None,
) -> Perturbation:
    """The change in the instruments that minimises the loss, -(R'WR)^-1 R'WY; zero if optimal.

    Args:
        responses: R, the effects of the instruments. If they are collinear there is no result.
        gaps, weights: Y and W, as in `loss`.
        bounds: The least and the greatest changes, perhaps infinite. Two zeros hold an instrument.
    """
    responses, gaps = jnp.asarray(responses, float), jnp.asarray(gaps, float)
    slope, curvature = slopes(responses, gaps, weights), curvatures(responses, weights)
    return minimise(slope, curvature, jnp.asarray(weights.countries), bounds)


def _invert(curvature: Float[Array, "k k *batch"]) -> Float[Array, "k k *batch"]:
    return small.solve(curvature, small.identity_like(curvature), pivot=False)


def minimise(
    slope: Float[Array, "k c *batch"],
    curvature: Float[Array, "k k c *batch"],
    country_weights: Float[Array, " c"],
    bounds: Bounds | None,
) -> Perturbation:
    """`perturbation`, from the derivatives of the members' losses."""
    shares = small.unbatched(country_weights / country_weights.sum(), slope.ndim - 2)
    pooled = weighted_sum(jnp.moveaxis(curvature, 2, 0), shares.ravel())
    if bounds is None:
        own = small.product(_invert(curvature), -slope[:, None])[:, 0]
        pull = weighted_sum(jnp.moveaxis(slope, 1, 0), shares.ravel())
        pooled_inverse = _invert(pooled)
        union = small.product(pooled_inverse, -pull[:, None])[:, 0]
        parts = small.product(pooled_inverse, -shares * slope)
    else:
        lower, upper = (jnp.asarray(bound, float) for bound in bounds)
        own, _ = minimise_within(slope, curvature, lower, upper)
        union, free = minimise_within((shares * slope).sum(1), pooled, lower, upper)
        held = jnp.where(free, 0, union)[:, None]
        right = jnp.where(free[:, None], -slope - small.total(curvature * held[:, None]), held)
        parts = solve_free(pooled, free, shares * right)
    return Perturbation(union, jnp.swapaxes(own, 0, 1), jnp.swapaxes(parts, 0, 1))


def loss_ratios(
    losses: Float[Array, "c *batch"],
    slope: Float[Array, "k c *batch"],
    curvature: Float[Array, "k k c *batch"],
    found: Perturbation,
) -> Float[Array, "c 2 *batch"]:
    """Each member's loss after the union's perturbation and after its own, over that before."""
    steps = found.union[:, None], jnp.swapaxes(found.members, 0, 1)
    return 1 + jnp.stack([loss_changes(slope, curvature, step) / losses for step in steps], axis=1)


def robust_p_values(
    reduced_form: Float[Array, "c m h k"],
    root: Float[Array, "c m h k t"],
    gaps: Float[Array, "c m h"],
    gap_errors: Float[Array, "*#c m h"],
    weights: Weights,
    correlation: Correlation | None = None,
) -> Float[Array, "1+c k"]:
    """Tests that the loss is flat in each instrument, for the union and then each member.

    A response is the effect of the external instrument over a first stage that all its elements
    share. So the slope of the loss is zero just if it is zero for the reduced form, whose
    distribution is normal however weak the first stage: the argument of Anderson and Rubin.
    `root` is a root of the reduced form's joint covariance.
    """
    shares = jnp.asarray(weights.countries)
    viewpoints = jnp.vstack([shares, jnp.eye(len(shares))])
    slope = viewpoints @ slopes(reduced_form, gaps, weights).T
    errors = jnp.einsum("vc,kct->vkt", viewpoints, slopes(root, gaps[..., None], weights))
    scale = jnp.outer(jnp.asarray(weights.mandates), jnp.asarray(weights.horizons)) * gap_errors
    loadings = reduced_form * scale[..., None]
    from_gaps = variance_of_sums(loadings, viewpoints, correlation or Correlation())
    variance = (errors**2).sum(-1) + from_gaps
    return 2 * ndtr(-jnp.abs(slope) / jnp.sqrt(jnp.where(variance > 0, variance, 1)))
