"""Standard errors, the instrument's strength, and confidence sets that survive its weakness."""

from typing import NamedTuple

import jax.numpy as jnp
from jax.scipy.special import ndtri
from jax.typing import ArrayLike
from jaxtyping import Array, Bool, Float

from jaxmacro.lp.projection import Estimate, Projection
from jaxmacro.numerics.hac import paired_covariance

WEAK_BELOW = 23.1
"""Montiel Olea and Pflueger's (2013) critical F for one instrument: 10% bias, at the 5% level."""


class ConfidenceSet(NamedTuple):
    """The values from `lower` to `upper` if `bounded`, and otherwise all values but those between.

    For the whole line both ends are the estimate.
    """

    lower: Float[Array, " h"]
    upper: Float[Array, " h"]
    bounded: Bool[Array, " h"]


def standard_errors(estimate: Estimate, lags: ArrayLike) -> Float[Array, " h"]:
    """The roots of the diagonal of `newey_west`.

    Args:
        estimate, lags: Such as a projection's `response`, and the Newey-West lags.
    """
    return jnp.sqrt(paired_covariance(estimate.scores, estimate.scores, lags))


def first_stage_f(projection: Projection, lags: ArrayLike) -> Float[Array, " h"]:
    """F = (first stage / its standard error)^2, which with one instrument is the effective F.

    Args:
        projection, lags: From `local_projection`, and the Newey-West lags.
    """
    return (projection.first_stage.value / standard_errors(projection.first_stage, lags)) ** 2


def anderson_rubin(
    projection: Projection, lags: ArrayLike, level: ArrayLike = 0.68
) -> ConfidenceSet:
    """The responses b for which the instrument has no significant effect on outcome - b * shock.

    That is a quadratic inequality in b. Its solution is bounded only if the first stage is
    significant at the same level.

    Args:
        projection, lags, level: As in `first_stage_f`, and the set's coverage.
    """
    reduced, first = projection.reduced_form, projection.first_stage
    critical = ndtri((1 + jnp.asarray(level)) / 2) ** 2

    def excess(one: Estimate, other: Estimate) -> Array:
        noise = paired_covariance(one.scores, other.scores, lags)
        return one.value * other.value - critical * noise

    square, cross, constant = excess(first, first), excess(first, reduced), excess(reduced, reduced)
    discriminant = cross**2 - square * constant
    has_ends = discriminant > 0
    half_width = jnp.sqrt(jnp.where(has_ends, discriminant, 1)) / jnp.abs(square) * has_ends
    centre = jnp.where(has_ends, cross / square, projection.response.value)
    return ConfidenceSet(centre - half_width, centre + half_width, square > 0)
