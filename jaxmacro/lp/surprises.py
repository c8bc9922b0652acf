"""Surprise factors from yield changes around announcements (Altavilla et al. 2019)."""

import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Bool, Float


def rotated_factors(
    changes: Float[ArrayLike, "events maturities"],
    before_crisis: Bool[ArrayLike, " events"],
    *,
    anchors: tuple[int, int, int],
) -> Float[Array, "events 3"]:
    """The first three principal components of the changes, rotated so that they have a meaning.

    Args:
        changes: Factors times loadings, plus noise. Only the first factor moves the first column.
        before_crisis: The events in which the third factor has the least variance.
        anchors: For each factor, the column that it moves one for one. They are static.
    """
    centred = jnp.asarray(changes) - jnp.mean(jnp.asarray(changes), axis=0)
    components = jnp.linalg.svd(centred, full_matrices=False)[0][:, :3]
    # The first axis points along the shortest maturity's loadings; the others span the rest.
    axes = jnp.linalg.qr(components.T @ centred[:, :1], mode="complete")[0]
    first, rest = components @ axes[:, :1], components @ axes[:, 1:]
    early = jnp.where(jnp.asarray(before_crisis)[:, None], rest, 0)
    quietest_first = jnp.linalg.eigh(early.T @ early)[1]
    factors = jnp.hstack([first, rest @ quietest_first[:, ::-1]])
    return factors * (factors * centred[:, np.array(anchors)]).sum(0)
