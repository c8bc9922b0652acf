"""The direction orthogonal to n - 1 vectors in n dimensions, with the batch axes last."""

from collections.abc import Sequence
from functools import cache, reduce

import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.numerics.small import stored, total

MAX_DIMENSIONS = 4  # beyond this Gram-Schmidt takes fewer operations


def unit_cross_product(vectors: Sequence[Float[Array, "n *batch"]]) -> Float[Array, "n *batch"]:
    """By cofactors. The vectors must be linearly independent."""
    rows, size = [list(vector) for vector in vectors], len(vectors) + 1

    @cache
    def minor(columns: tuple[int, ...]) -> Array:
        """The determinant of these columns of the last rows."""
        row = rows[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        terms = [row[c] * minor(columns[:i] + columns[i + 1 :]) for i, c in enumerate(columns)]
        return reduce(lambda later, term: term - later, reversed(terms))  # alternating signs

    others = [tuple(j for j in range(size) if j != i) for i in range(size)]
    normal = stored(jnp.stack([-minor(c) if i % 2 else minor(c) for i, c in enumerate(others)]))
    return stored(normal / jnp.sqrt(total(normal**2)))
