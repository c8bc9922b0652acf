"""Search rotations for those that meet sign restrictions, and pick the median target."""

import math
from functools import reduce
from itertools import permutations
from operator import add, and_
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float, Int

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.var.restrictions import Scheme

KEPT = 50
"""The admissible rotations among which the median target is chosen, at most."""
_MOST_ORDERINGS = 120


class Rotation(NamedTuple):
    columns: Float[Array, "variable shock"]
    """One orthonormal column for each named shock. It means nothing if none was admissible."""
    admissible: Int[Array, ""]


def random_rotations(stream: Stream, size: int) -> Float[Array, "row column *batch"]:
    """Orthogonal matrices from the uniform distribution."""
    columns: list[Array] = []
    for direction in random.normal(stream, (size, size)):
        columns.append(small.unit_residual(direction, columns))
    return jnp.stack(columns, axis=1)


def candidate_rotations(key: Array, size: int, count: int) -> Float[Array, "row column candidate"]:
    return random_rotations(Stream.from_key(key, jnp.arange(count)), size)


def _orientations(responses: Array, candidates: Array, scheme: Scheme) -> Array:
    """By shock, column and candidate: 1 if the column fits, -1 if its negative does, else 0."""
    cells = sorted({(item.horizon, item.variable) for item in scheme.signs})
    values = {
        cell: reduce(add, (responses[cell][row] * entry for row, entry in enumerate(candidates)))
        for cell in cells
    }
    result = []
    for shock in range(len(scheme.shocks)):
        signed = [i.sign * values[i.horizon, i.variable] for i in scheme.signs if i.shock == shock]
        positive = reduce(and_, (value >= 0 for value in signed))
        negative = reduce(and_, (value <= 0 for value in signed))
        result.append(jnp.where(positive, 1, -negative.astype(jnp.int8)).astype(jnp.int8))
    return small.stored(jnp.stack(result))


def _orderings(size: int, shocks: int) -> np.ndarray:
    """The ways to give each shock a column of its own."""
    if math.perm(size, shocks) > _MOST_ORDERINGS:
        return np.arange(shocks)[None]
    return np.array(list(permutations(range(size), shocks)))


def median_target(paths: Float[Array, "draw value"], weights: Float[Array, " draw"]) -> Array:
    """The draw nearest to the pointwise weighted medians, in standard deviations (Fry and Pagan).

    The medians come from counting, which for so few draws is faster than XLA's sort.
    """
    total, used = weights.sum(), weights[:, None] > 0

    def count(draw: Array, below: Array) -> Array:
        return below + jnp.where(paths[draw] <= paths, weights[draw], 0)

    below = lax.fori_loop(0, len(paths), count, jnp.zeros_like(paths), unroll=10)
    median = jnp.where(used & (2 * below >= total), paths, jnp.inf).min(axis=0)
    variance = weights @ (paths - weights @ paths / total) ** 2 / total
    distance = (paths - median) ** 2 @ jnp.where(variance > 0, 1 / variance, 0)
    return jnp.argmin(jnp.where(weights > 0, distance, jnp.inf))


def admitted(
    responses: Float[Array, "horizon variable shock"],
    candidates: Float[Array, "row column candidate"],
    scheme: Scheme,
    most: int,
) -> tuple[Float[Array, "kept variable shock"], Int[Array, " kept"], Int[Array, ""]]:
    """The first candidates that meet the signs, their weights, and the number of all that do.

    Columns may be flipped and reordered. A candidate then counts once for each ordering that fits,
    which keeps the admissible rotations uniform. Spare places come last, with a weight of zero.
    """
    shocks = np.arange(len(scheme.shocks))
    orderings = _orderings(len(candidates), len(shocks))
    orientation = _orientations(responses, candidates, scheme)

    def fits(orientation: Array) -> Array:
        return reduce(and_, (orientation[shock][orderings[:, shock]] != 0 for shock in shocks))

    passes = fits(orientation).any(axis=0)
    _, kept = lax.top_k(passes.astype(jnp.float32), min(most, len(passes)))
    orientation = orientation[..., kept]
    fitting = fits(orientation)
    chosen = jnp.asarray(orderings)[fitting.argmax(axis=0)]
    flips = orientation[shocks, chosen, jnp.arange(len(kept))[:, None]]
    rotations = jnp.moveaxis(candidates[:, chosen, kept[:, None]] * flips, 1, 0)
    return rotations, fitting.sum(axis=0), passes.sum()


def search(
    responses: Float[Array, "horizon variable shock"],
    candidates: Float[Array, "row column candidate"],
    scheme: Scheme,
) -> Rotation:
    """The median target among the candidates that meet the signs, over all horizons given."""
    rotations, weights, count = admitted(responses, candidates, scheme, KEPT)
    paths = jnp.einsum("hvr,drs->dhvs", responses, rotations).reshape(len(weights), -1)
    return Rotation(rotations[median_target(small.stored(paths), weights.astype(float))], count)
