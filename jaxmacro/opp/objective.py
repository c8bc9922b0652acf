"""The quadratic loss, and its derivatives with respect to the instruments.

After a perturbation d, a member's loss is  level + 2 slope'd + d'curvature d.  Arrays may end in
batch axes, such as draws.
"""

from functools import reduce
from operator import add
from typing import NamedTuple

import jax.numpy as jnp
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import small

_WORTH_UNROLLING, _MOST_TERMS = 4000, 64


class Weights(NamedTuple):
    """The loss weighs a squared gap by the product of these three."""

    countries: Float[ArrayLike, " c"]
    mandates: Float[ArrayLike, " m"]
    horizons: Float[ArrayLike, " h"]
    """Discount factors. A zero leaves a horizon out."""


def weighted_sum(
    terms: Float[Array, "n *rest"], shares: Float[Array, " n"]
) -> Float[Array, "*rest"]:
    """Written out term by term where the arrays are large enough to repay the compiling."""
    if terms.size < _WORTH_UNROLLING or len(terms) > _MOST_TERMS:
        return jnp.tensordot(shares, terms, 1)
    return small.stored(reduce(add, terms * small.unbatched(shares, terms.ndim - 1)))


def _over_paths(terms: Float[Array, "m h *rest"], weights: Weights) -> Float[Array, "*rest"]:
    shares = jnp.outer(jnp.asarray(weights.mandates), jnp.asarray(weights.horizons)).ravel()
    return weighted_sum(terms.reshape(-1, *terms.shape[2:]), shares)


def member_losses(gaps: Float[Array, "c m h *batch"], weights: Weights) -> Float[Array, "c *batch"]:
    """Each member's own loss, in which its weight in the union plays no part.

    Args:
        gaps, weights: As in `loss`, without the sum over countries.
    """
    return _over_paths(jnp.moveaxis(gaps, 0, 2) ** 2, weights)


def loss(gaps: Float[Array, "c m h *batch"], weights: Weights) -> Float[Array, "*batch"]:
    """The union's loss Y'WY: the sum of countries[c] mandates[m] horizons[h] gaps[c, m, h]^2.

    Args:
        gaps, weights: Y, the forecasts less their targets, and the factors of W.
    """
    return weighted_sum(member_losses(gaps, weights), jnp.asarray(weights.countries))


def slopes(
    responses: Float[Array, "c m h k *batch"], gaps: Float[Array, "c m h *batch"], weights: Weights
) -> Float[Array, "k c *batch"]:
    return _over_paths(jnp.moveaxis(responses * gaps[:, :, :, None], 0, 3), weights)


def curvatures(
    responses: Float[Array, "c m h k *batch"], weights: Weights
) -> Float[Array, "k k c *batch"]:
    paths = jnp.moveaxis(responses, 0, 3)
    return _over_paths(paths[:, :, :, None] * paths[:, :, None], weights)


def loss_changes(
    slope: Float[Array, "k *rest"],
    curvature: Float[Array, "k k *rest"],
    step: Float[Array, "k ..."],
) -> Float[Array, "*rest"]:
    return small.total(step * (2 * slope + small.total(curvature * step[:, None])))


def counterfactual(
    responses: Float[Array, "c m h k"], gaps: Float[Array, "c m h"], step: Float[Array, "*#c k"]
) -> Float[Array, "c m h"]:
    """The gaps after a perturbation: gaps + responses @ step.

    Args:
        responses, gaps: As in `perturbation`.
        step: The change in the instruments: one for all, or one for each member.
    """
    return gaps + (responses * jnp.asarray(step)[..., None, None, :]).sum(-1)
