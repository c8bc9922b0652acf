"""The simulation smoother, in precision form (Chan and Jeliazkov 2009).

Given the data, a path of states is Gaussian with a block tridiagonal precision K and the mean
K^-1 score. With K = L L', one pass forward solves L w = score, and one back L' x = w + noise.
An observation y = z'x + N(0, v) adds z z' / v to its period's `precision` and z y / v to its
`score`. A missing one adds nothing.

States are vectors or, where `precision` has no more axes than `score`, scalars. Batch axes come
last. With standard normal `noise` the result is a draw, and with zeros the smoothed mean.
"""

from collections.abc import Callable
from operator import mul
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import small


class _Algebra(NamedTuple):
    inverse_root: Callable[[Array], Array]
    product: Callable[[Array, Array], Array]
    transpose: Callable[[Array], Array]


_SCALARS = _Algebra(lambda value: 1 / jnp.sqrt(value), mul, lambda value: value)
_BLOCKS = _Algebra(small.inverse_root, small.product, small.transpose)


def _solve(algebra: _Algebra, diagonal: Array, below: Array, score: Array, noise: Array) -> Array:
    inverse_root, product, transpose = algebra
    varying = below if len(below) > 1 else None

    def forward(carried: tuple[Array, Array], now: tuple) -> tuple[tuple[Array, Array], tuple]:
        (link, whitened), (block, coupling, pull) = carried, now  # `link` is L[t, t - 1]
        root = inverse_root(block - product(link, transpose(link)))
        whitened = product(transpose(root), pull - product(link, whitened))
        link = product(below[0] if coupling is None else coupling, root)
        return (link, whitened), (root, whitened)

    def backward(later: Array, now: tuple) -> tuple[Array, Array]:
        root, coupling, whitened, shock = now
        pull = product(transpose(below[0] if coupling is None else coupling), later)
        state = product(root, whitened + shock - product(transpose(root), pull))
        return state, state

    nothing = jnp.zeros(diagonal.shape[1:]), jnp.zeros(score.shape[1:])
    roots, whitened = lax.scan(forward, nothing, (diagonal, varying, score))[1]
    return lax.scan(backward, nothing[1], (roots, varying, whitened, noise), reverse=True)[1]


def draw_path(
    noise: Float[Array, "period *state"],
    diagonal: Float[Array, "period *block"],
    below: Float[Array, "#period *#block"],
    score: Float[Array, "period *state"],
) -> Float[Array, "period *state"]:
    """A path whose precision has the blocks K[t, t] = diagonal[t] and K[t + 1, t] = below[t].

    `below` may hold one block for all periods. Its block for the last period has no effect.
    """
    if diagonal.ndim == score.ndim:
        return _solve(_SCALARS, diagonal, below, score, noise)
    return _solve(_BLOCKS, diagonal, below, score[:, :, None], noise[:, :, None])[:, :, 0]


def draw_random_walk(
    noise: Float[Array, "period *state"],
    precision: Float[Array, "period *block"],
    score: Float[Array, "period *state"],
    *,
    step_precision: Float[Array, "*#block"],
    start_precision: ArrayLike,
    start_score: ArrayLike = 0.0,
) -> Float[Array, "period *state"]:
    """A random walk given the data. Its first state's prior also comes as precision and score."""
    period = np.arange(len(score))
    neighbours = small.unbatched(1.0 * (period > 0) + (period < period[-1]), precision.ndim - 1)
    diagonal = precision + neighbours * step_precision
    diagonal += small.unbatched(period == 0, precision.ndim - 1) * start_precision
    score = score + small.unbatched(period == 0, score.ndim - 1) * start_score
    return draw_path(noise, diagonal, -step_precision[None], score)
