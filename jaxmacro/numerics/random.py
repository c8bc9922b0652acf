"""Random numbers addressed by draw number, with the batch axes last.

Draw i of a stream is the same whichever batch it is computed in. A rejection sampler can thus
test a cheap part of a proposal, and come back for the rest of the few that pass; and results do
not depend on batch sizes, threads or devices. Each element of a draw reads its own SplitMix64
sequence (Steele, Lea and Flood 2014), started from a JAX key.
"""

import math
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float, UInt64

from jaxmacro.numerics import small
from jaxmacro.numerics.elementary import log, sin_pi

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_WIDE_BATCH = 32


@jax.jit
def split_mix(seed: ArrayLike, position: ArrayLike) -> UInt64[Array, "..."]:
    """Output number `position`, from zero, of the SplitMix64 generator."""
    steps = jnp.asarray(position).astype(jnp.uint64) + 1
    z = jnp.asarray(seed) + steps * np.uint64(_GOLDEN_GAMMA)
    z = (z ^ (z >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> 27)) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> 31)


class Stream(NamedTuple):
    """A source of random numbers, and the draws to take from it. Like a key, use it once."""

    seed: UInt64[Array, "*#batch"]
    draw: UInt64[Array, "*#batch"]

    @classmethod
    def from_key(cls, key: Array, draw: ArrayLike = 0) -> "Stream":
        seed = jnp.zeros((), jnp.uint64)
        for word in jax.random.key_data(key):
            seed = split_mix(seed, word)
        return cls(seed, jnp.asarray(draw).astype(jnp.uint64))

    @property
    def batch(self) -> tuple[int, ...]:
        return jnp.broadcast_shapes(self.seed.shape, self.draw.shape)

    def child(self, label: ArrayLike) -> "Stream":
        """An independent stream for each integer label."""
        return Stream(split_mix(self.seed, label), self.draw)

    def at(self, draw: ArrayLike) -> "Stream":
        """Other draws of the same source."""
        return Stream(self.seed, jnp.asarray(draw).astype(jnp.uint64))

    def split(self, count: int) -> list["Stream"]:
        return [self.child(label) for label in range(count)]


@partial(jax.jit, static_argnames="shape")
def uniform(stream: Stream, shape: tuple[int, ...] = ()) -> Float[Array, "..."]:
    """Uniform on the open unit interval, of shape (*shape, *batch).

    Asking for more rows leaves the leading rows unchanged, here and in `normal`.
    """
    elements = lax.iota(jnp.uint64, math.prod(shape)).reshape(shape + (1,) * len(stream.batch))
    bits = split_mix(split_mix(stream.seed, elements), stream.draw)
    return ((bits >> 12).astype(jnp.int64) + 0.5) * 2.0**-52


def _cosine(turns: Array) -> Array:
    """Of 2 pi turns."""
    return sin_pi(0.5 - 2 * jnp.abs(turns - jnp.floor(turns + 0.5)))


@partial(jax.jit, static_argnames="shape")
def normal(stream: Stream, shape: tuple[int, ...] = ()) -> Float[Array, "..."]:
    """Standard normal, of shape (*shape, *batch), by the Box-Muller transform."""
    count, batch = math.prod(shape), stream.batch
    pairs = (count + 1) // 2
    height, turn = (uniform(part, (pairs, 1)) for part in stream.split(2))
    radius = small.stored(jnp.sqrt(-2 * log(height)))
    turn = small.stored(turn)
    if math.prod(batch) >= _WIDE_BATCH:
        values = radius * _cosine(turn + small.unbatched(np.array([0, 0.25]), len(batch)))
    else:  # without broadcasting, the loops run over pairs and batch as one axis
        halves = [small.stored(radius * _cosine(turn + shift)) for shift in (0, 0.25)]
        values = jnp.concatenate(halves, axis=1)
    values = small.stored(values).reshape(2 * pairs, *batch)
    return values[:count].reshape(shape + batch)


@jax.jit
def chi_squared(stream: Stream, dof: ArrayLike) -> Float[Array, "..."]:
    """Chi-squared with at least 2 degrees of freedom, by Marsaglia and Tsang (2000).

    `dof` ends in the batch axes, which may have length one. It gives NaN below 2.
    """
    d = jnp.asarray(dof) / 2 - 1 / 3
    shape = d.shape[: d.ndim - len(stream.batch)]

    def attempt(state: tuple[Array, Array]) -> tuple[Array, Array]:
        number, value = state
        candidate, test = stream.child(number).split(2)
        height, turn = (uniform(part, shape) for part in candidate.split(2))
        z = small.stored(jnp.sqrt(-2 * log(height)) * sin_pi(turn - 0.5))  # one normal of a pair
        cube = (1 + z / jnp.sqrt(9 * d)) ** 3
        accept = (cube > 0) & (log(uniform(test, shape)) < z**2 / 2 + d * (1 - cube + log(cube)))
        return number + 1, jnp.where((value == 0) & accept, 2 * d * cube, value)

    def unfinished(state: tuple[Array, Array]) -> Array:
        rows = (state[1] == 0).reshape(math.prod(shape), -1)
        return small.total(rows).any()  # XLA's own reductions are slow, so give it one row

    defined = jnp.isfinite(d) & (jnp.asarray(dof) >= 2)
    pending = jnp.where(defined, jnp.zeros(shape + stream.batch), jnp.nan)
    return lax.while_loop(unfinished, attempt, (jnp.int64(0), pending))[1]


@partial(jax.jit, static_argnames="size")
def inverse_wishart_root(stream: Stream, size: int, dof: ArrayLike) -> Float[Array, "n n *batch"]:
    """Upper triangular U with U U' ~ IW(I, dof), by Bartlett's decomposition.

    With C C' = S, the matrix C U is a root of a draw from IW(S, dof). Needs dof >= size + 1.
    """
    diagonal, off_diagonal = stream.split(2)
    batch_ndim = len(stream.batch)
    position = small.unbatched(np.arange(size), batch_ndim)
    lengths = jnp.sqrt(chi_squared(diagonal, dof - position))
    normals = normal(off_diagonal, (size * (size - 1) // 2,))
    if size > small.NESTED_UNROLL_LIMIT:
        below = np.tril_indices(size, -1)
        factor = jnp.zeros((size, size, *stream.batch)).at[below].set(normals)[::-1, ::-1]
        identity = small.identity_like(factor)
        return small.solve(factor + identity * lengths, identity, pivot=False)
    # Row j of the inverse of an upper triangular matrix needs only the rows below it.
    rows: dict[int, Array] = {}
    noise = iter(normals)
    for j in reversed(range(size)):
        row = (position == j) - sum(next(noise) * below for below in rows.values())
        rows[j] = row / lengths[j]
    return small.stored(jnp.stack([rows[j] for j in range(size)]))
