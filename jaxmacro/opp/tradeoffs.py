"""The optimality condition of a union of two countries (Einarsson 2024, section 3.1)."""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.opp.objective import Weights, member_losses, slopes


class Tradeoff(NamedTuple):
    """An instrument is set optimally where `substitution` equals its `transformation`."""

    substitution: Float[Array, ""]
    """The rise in B's gap that would undo the gain from a unit fall in A's."""
    transformation: Float[Array, " k"]
    """The rise in B's gap that comes with a unit fall in A's: `kappa` / `chi`."""
    kappa: Float[Array, " k"]
    """The size of B's response over that of A's."""
    chi: Float[Array, " k"]
    """Minus the ratio, A over B, of the uncentred correlations of gap and response."""


def tradeoff(
    responses: Float[Array, "2 m h k"], gaps: Float[Array, "2 m h"], weights: Weights
) -> Tradeoff:
    """The marginal rates between the sizes of the gaps of countries A and B.

    substitution = w_A |Y_A| / (w_B |Y_B|), where |Y| is the root of a member's loss.

    Args:
        responses, gaps, weights: As in `perturbation`, for A and B in that order.
    """
    gap, reach = (jnp.sqrt(member_losses(paths, weights)) for paths in (gaps, responses))
    correlation = slopes(responses, gaps, weights).T / (gap[:, None] * reach)
    pull = jnp.asarray(weights.countries) * gap
    kappa, chi = reach[1] / reach[0], -correlation[0] / correlation[1]
    return Tradeoff(pull[0] / pull[1], kappa / chi, kappa, chi)
