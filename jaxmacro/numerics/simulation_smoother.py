"""The simulation smoother, in precision form (Chan and Jeliazkov 2009).

Given the data, a path of states is Gaussian with a block tridiagonal precision K and the mean
K^-1 score. With K = L L', one pass forward solves L w = score, and one back L' x = w + noise.
An observation y = z'x + N(0, v) adds z z' / v to its period's `precision` and z y / v to its
`score`. A missing one adds nothing.

States are vectors or, where `precision` has no more axes than `score`, scalars. Batch axes come
last. With standard normal `noise` the result is a draw, and with zeros the smoothed mean.
An accelerator gets the same path from parallel scans, in about log2(periods) steps each.
"""

from collections.abc import Callable
from functools import partial
from operator import mul
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.linalg import solve_triangular
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.numerics.target import for_accelerator, without_library


class _Algebra(NamedTuple):
    inverse_root: Callable[[Array], Array]
    product: Callable[[Array, Array], Array]
    transpose: Callable[[Array], Array]


def _inverse_roots(blocks: Array) -> Array:
    factor = lax.linalg.cholesky(blocks, symmetrize_input=False)
    identity = jnp.broadcast_to(jnp.eye(blocks.shape[-1]), blocks.shape)
    return solve_triangular(factor, identity, lower=True).mT


_SCALARS = _Algebra(lambda value: 1 / jnp.sqrt(value), mul, lambda value: value)
_BLOCKS = _Algebra(small.inverse_root, small.product, small.transpose)
_STACKS = _Algebra(_inverse_roots, jnp.matmul, jnp.matrix_transpose)
"""Blocks on the last two axes. Unrolled at each level of a scan, they would compile for minutes."""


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


def _solve_in_parallel(
    algebra: _Algebra, diagonal: Array, below: Array, score: Array, noise: Array
) -> Array:
    """`_solve` by three associative scans: for L, for w and for x."""
    inverse_root, product, transpose = algebra

    def eliminate(early: tuple, late: tuple) -> tuple:
        """A run of periods is what it adds to K at the period before it, between, and at its end.

        Joining two integrates out the end of the first.
        """
        root = inverse_root(early[2] + late[0])
        left, right = product(transpose(early[1]), root), product(late[1], root)
        return (
            early[0] - product(left, transpose(left)),
            -product(right, transpose(left)),
            late[2] - product(right, transpose(right)),
        )

    def compose(first: tuple, then: tuple) -> tuple:
        """Two maps x -> slope x + offset."""
        return product(then[0], first[0]), product(then[0], first[1]) + then[1]

    def earlier(blocks: Array) -> Array:
        return jnp.concatenate([jnp.zeros_like(blocks[:1]), blocks[:-1]])

    below = jnp.broadcast_to(below, diagonal.shape)
    runs = jnp.zeros_like(diagonal), earlier(below), diagonal
    roots = inverse_root(lax.associative_scan(eliminate, runs)[2])
    links, turned = product(below, roots), transpose(roots)
    forward = -product(turned, earlier(links)), product(turned, score)
    whitened = lax.associative_scan(compose, forward)[1]
    backward = -product(roots, transpose(links)), product(roots, whitened + noise)
    return lax.associative_scan(compose, backward, reverse=True)[1]


def _path(algebra: _Algebra, *parts: Array) -> Array:
    if for_accelerator() and algebra is _SCALARS:
        return _solve_in_parallel(algebra, *parts)
    if for_accelerator():
        stacks = (jnp.moveaxis(part, (1, 2), (-2, -1)) for part in parts)
        return jnp.moveaxis(_solve_in_parallel(_STACKS, *stacks), (-2, -1), (1, 2))
    if algebra is _SCALARS or small.is_tiny(parts[0][0]):
        return small.in_one_piece(partial(_solve, algebra), *parts)
    return _solve(algebra, *parts)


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
        parts = diagonal, below, score, noise
        shape = jnp.broadcast_shapes(*(part.shape[1:] for part in parts))
        flat = (jnp.broadcast_to(x, (len(x), *shape)).reshape(len(x), -1) for x in parts)
        return _path(_SCALARS, *flat).reshape(len(score), *shape)
    return _path(_BLOCKS, diagonal, below, score[:, :, None], noise[:, :, None])[:, :, 0]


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


def _pulls(design: Array, values: Array, start: Array, step: Array) -> Float[Array, "period state"]:
    """The smoothed mean of each step of a walk, over its covariance.

    Observations enter one at a time, so that the loops factor nothing and can compile in one piece.
    """

    def observe(carried: tuple[Array, Array], now: tuple) -> tuple[tuple[Array, Array], tuple]:
        (mean, covariance), (row, value) = carried, now
        cross = covariance @ row
        weight = lax.rsqrt(cross @ row + 1)
        gain, surprise = weight * cross, weight * (value - row @ mean)
        updated = mean + surprise * gain, covariance - gain[:, None] * gain
        return updated, (weight * row, gain, surprise)

    def forward(carried: tuple[Array, Array], now: tuple) -> tuple[tuple[Array, Array], tuple]:
        (mean, covariance), filtered = lax.scan(observe, carried, now)
        return (mean, covariance + step), filtered

    def explain(pull: Array, now: tuple) -> tuple[Array, None]:
        row, gain, surprise = now
        return pull + (surprise - gain @ pull) * row, None

    def backward(pull: Array, now: tuple) -> tuple[Array, Array]:
        pull = lax.scan(explain, pull, now, reverse=True)[0]
        return pull, pull

    nothing = jnp.zeros(len(start))
    filtered = lax.scan(forward, (nothing, start), (design, values))[1]
    return lax.scan(backward, nothing, filtered, reverse=True)[1]


def draw_wide_random_walk(
    noise: tuple[Float[Array, "period state"], Float[Array, "period observed"]],
    design: Float[Array, "period observed state"],
    values: Float[Array, "period observed"],
    *,
    step_precision: Float[Array, "state state"],
    start_precision: Float[Array, "state state"],
    start_mean: Float[Array, " state"],
) -> Float[Array, "period state"]:
    """One random walk, given values = design @ state + N(0, I), in covariance form.

    A draw from the prior is moved by the smoothed mean of what it leaves unexplained (Durbin and
    Koopman 2002). On a CPU no step factors a matrix of the states' size, so this suits many states.
    """
    shocks, errors = noise
    start_root, step_root = small.inverse_root(start_precision), small.inverse_root(step_precision)
    start, step = start_root @ start_root.T, step_root @ step_root.T
    steps = jnp.vstack([start_mean + start_root @ shocks[0], shocks[1:] @ step_root.T])
    prior = jnp.cumsum(steps, axis=0)
    unexplained = values - jnp.einsum("tos,ts->to", design, prior) - errors
    if for_accelerator():
        score, precision = jnp.einsum("tos,to->ts", design, unexplained), design.mT @ design
        walk = {"step_precision": step_precision, "start_precision": start_precision}
        solve: Callable = partial(draw_random_walk, jnp.zeros_like(score), precision, **walk)
        mean = solve(score)
        # Tiny steps cost this form digits, which a second solve for the residual wins back.
        forces = [start_precision @ mean[0], jnp.diff(mean, axis=0) @ step_precision, 0 * mean[0]]
        left = (
            score - jnp.einsum("tij,tj->ti", precision, mean) + jnp.diff(jnp.vstack(forces), axis=0)
        )
        return prior + mean + solve(left)
    smooth = partial(small.in_one_piece, _pulls) if without_library.value else _pulls
    pulls = smooth(design, unexplained, start, step)
    return prior + jnp.cumsum(jnp.vstack([start @ pulls[0], pulls[1:] @ step]), axis=0)
