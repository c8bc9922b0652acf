"""The Kalman likelihood of a complete sample, in about log2(periods) steps.

A block of periods is summed up by how its likelihood and its last state depend on the mean x of
the state before it, when that state has unit variance around x. Two blocks join into one. Without
missing values, all blocks of one length share their matrices, so a step joins all pairs at once.
"""

import math
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float

from jaxmacro.numerics import dense
from jaxmacro.numerics.matrix_equations import accumulated_covariance

SINGULAR = 1e12  # joining blocks inverts a matrix this large if the data can be forecast exactly


class _Blocks(NamedTuple):
    """log p(data | x) = constant + score'x - x'information x / 2, with one column a block.

    The last state has the mean `motion` x + `mean`, and the covariance I + `excess`.
    """

    motion: Float[Array, "state before"]
    excess: Float[Array, "state state"]
    information: Float[Array, "before before"]
    mean: Float[Array, "state block"]
    score: Float[Array, "before block"]
    constant: Float[Array, " block"]

    def take(self, blocks: Array | np.ndarray) -> "_Blocks":
        mean, score, constant = (jnp.take(x, blocks, axis=-1, mode="clip") for x in self[3:])
        return self._replace(mean=mean, score=score, constant=constant)


def _single_periods(transition: Array, covariance: Array, observations: Array) -> _Blocks:
    count = observations.shape[1]
    root = jnp.linalg.cholesky(covariance[:count, :count])
    whiten = solve_triangular(root, jnp.eye(count), lower=True)
    gain, effect = covariance[count:, :count] @ whiten.T, whiten @ transition[:count]
    errors = whiten @ observations.T
    scale = jnp.log(jnp.diag(root)).sum() + count * math.log(math.tau) / 2
    return _Blocks(
        motion=transition[count:] - gain @ effect,
        excess=covariance[count:, count:] - gain @ gain.T - jnp.eye(len(gain)),
        information=effect.T @ effect,
        mean=gain @ errors,
        score=effect.T @ errors,
        constant=-scale - (errors**2).sum(axis=0) / 2,
    )


@jax.custom_jvp
def _invert(matrix: Array) -> tuple[Array, Array]:
    """The inverse and the log determinant, which is NaN unless clearly of a positive number."""
    inverse, (sign, size) = dense.inverse(matrix), jnp.linalg.slogdet(matrix)
    regular = (sign > 0) & (jnp.abs(inverse).max() < SINGULAR)
    return inverse, jnp.where(regular, size, jnp.nan)


@_invert.defjvp
def _invert_tangent(primals: tuple, tangents: tuple) -> tuple[tuple, tuple]:
    inverse, size = _invert(*primals)
    moved = inverse @ tangents[0]
    return (inverse, size), (-moved @ inverse, jnp.trace(moved))


def _join(early: _Blocks, late: _Blocks) -> _Blocks:
    inverse, size = _invert(jnp.eye(len(early.excess)) + early.excess @ late.information)
    spread, carried = inverse @ early.excess, inverse @ early.motion
    surprise = late.score - late.information @ early.mean
    revision = spread @ surprise
    fit = ((late.score + surprise) * early.mean + surprise * revision).sum(axis=0)
    return _Blocks(
        motion=late.motion @ carried,
        excess=late.motion @ spread @ late.motion.T + late.excess,
        information=carried.T @ late.information @ early.motion + early.information,
        mean=late.motion @ (early.mean + revision) + late.mean,
        score=carried.T @ surprise + early.score,
        constant=early.constant + late.constant + (fit - size) / 2,
    )


def log_likelihood_in_blocks(
    transition: Array, noise: Array, first: Array, observations: Array, presample: int
) -> Float[Array, ""]:
    """`kalman.log_likelihood`, for at least one state and two periods after the presample."""
    count = observations.shape[1]
    # Any units for the states give the same result. Their own keep rounding errors small.
    typical = jnp.diag(accumulated_covariance(transition[count:], noise[count:, count:], 16))
    typical = jnp.maximum(typical, 1e-6 * jnp.diag(first)[count:]) + 1e-30 * jnp.diag(first).max()
    units = lax.stop_gradient(jnp.concatenate([jnp.ones(count), jnp.sqrt(typical)]))
    transition = transition * units[count:] / units[:, None]
    noise, first = (matrix / jnp.outer(units, units) for matrix in (noise, first))
    past = _single_periods(transition[:, :0], first, observations[:1])
    blocks = _single_periods(transition, transition @ transition.T + noise, observations[1:])
    used = max(presample - 1, 0)
    if used:
        past = lax.fori_loop(0, used, lambda t, past: _join(past, blocks.take(t[None])), past)
    uncounted = past.constant[0] if presample else 0

    # The arrays keep one width, so that one loop serves all levels. Spare columns go unused.
    remaining = len(observations) - 1 - used
    pairs = 2 * np.arange((remaining + 1) // 2)
    odd = (remaining >> np.arange(remaining.bit_length() + 1)) % 2

    def arranged(blocks: _Blocks, first: int, odd: Array) -> tuple:
        lefts = first + odd + pairs
        return blocks.take(np.array([first])), blocks.take(lefts), blocks.take(lefts + 1)

    def level(carry: tuple, odd: tuple) -> tuple[tuple, None]:
        """Join the first block to the past if their number is odd, and the others in pairs."""
        past, head, early, late = carry
        past = jax.tree.map(partial(jnp.where, odd[0]), _join(past, head), past)
        return (past, *arranged(_join(early, late), 0, odd[1])), None

    (past, *_), _ = lax.scan(level, (past, *arranged(blocks, used, odd[0])), (odd[:-1], odd[1:]))
    return past.constant[0] - uncounted
