"""Algebra on many small matrices at once, with the batch axes last.

A matrix has shape (rows, columns, *batch), where the batch may be empty. Unrolled over the small
axis, each operation becomes one vectorised loop over the batch, several times faster on a CPU
than a library call per matrix. Unrolling costs compile time, so large sizes go to the library.
"""

from collections.abc import Callable
from functools import partial, reduce
from operator import add

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics.target import is_tried

UNROLL_LIMIT = 16
NESTED_UNROLL_LIMIT = 7
"""For loops within loops, whose code grows with the square of the size or faster."""
_ROOT_UNROLL_LIMIT = 5
_WORTH_STORING = 128


def stored(value: Array) -> Array:
    """Ask the compiler to keep a value in memory, not to recompute it inside each later loop."""
    # XLA compiles a loop over less than 1 kB as one function, which in JAX 0.10 allows no barrier.
    return lax.optimization_barrier(value) if value.size >= _WORTH_STORING else value


def is_tiny(matrix: Float[Array, "n n *batch"]) -> bool:
    """Whether its products and root need neither `stored` nor a library."""
    return len(matrix) <= _ROOT_UNROLL_LIMIT and matrix.size < _WORTH_STORING


def in_one_piece(function: Callable[..., Array], *arrays: Array) -> Array:
    """Have XLA compile a loop of cheap steps for the CPU as one function, not a call an operation.

    The function may use neither `stored` nor a library. This is XLA's own mark for its smallest
    loops and no public interface, so it is left out beyond the versions that we have tried.
    """
    if jax.default_backend() != "cpu" or not is_tried():
        return function(*arrays)
    from jax.experimental.xla_metadata import set_xla_metadata

    result = jax.jit(function)(*arrays)
    return set_xla_metadata(result, xla_cpu_small_call="true", inlineable="false")


def unbatched(constant: ArrayLike, batch_ndim: int) -> Array:
    """Append axes of length one, so that a constant broadcasts over a batch."""
    constant = jnp.asarray(constant)
    return constant.reshape(constant.shape + (1,) * batch_ndim)


def with_axes(array: Array, ndim: int) -> Array:
    """Append axes of length one, up to `ndim`: the array is constant over the later batch axes."""
    return unbatched(array, ndim - jnp.ndim(array))


def identity_like(matrix: Float[Array, "n m *batch"]) -> Float[Array, "n n *#batch"]:
    return unbatched(np.eye(len(matrix)), matrix.ndim - 2)


def transpose(matrix: Float[Array, "n m *batch"]) -> Float[Array, "m n *batch"]:
    return jnp.swapaxes(matrix, 0, 1)


def total(terms: Float[Array, "n *rest"]) -> Float[Array, "*rest"]:
    """Sum over the first axis."""
    return reduce(add, list(terms)) if 0 < len(terms) <= UNROLL_LIMIT else terms.sum(0)


def product(
    left: Float[Array, "n k *#batch"], right: Float[Array, "k m *#batch"]
) -> Float[Array, "n m *batch"]:
    if not 0 < len(right) <= UNROLL_LIMIT:
        return jnp.einsum("ik...,kj...->ij...", left, right)
    return stored(reduce(add, (left[:, k, None] * right[None, k] for k in range(len(right)))))


def _eliminate(step: Array, work: Array, *, pivot: bool) -> Array:
    """One step of Gauss-Jordan elimination, for a loop that is not unrolled."""
    row_number, row = unbatched(np.arange(len(work)), work.ndim - 1), work[step]
    if pivot:
        sizes = jnp.where(row_number[:, 0] >= step, jnp.abs(work[:, step]), -1)
        is_chosen = row_number == jnp.argmax(sizes, axis=0)
        row, work = total(jnp.where(is_chosen, work, 0)), jnp.where(is_chosen, row, work)
    row = stored(row / row[step])
    return jnp.where(row_number == step, row, work - work[:, step][:, None] * row)


def solve(
    matrix: Float[Array, "n n *#batch"], right: Float[Array, "n m *#batch"], *, pivot: bool = True
) -> Float[Array, "n m *batch"]:
    """Solve matrix @ x = right by Gauss-Jordan elimination.

    Without `pivot` the leading minors must not vanish, as for triangular and random matrices.
    """
    size = len(matrix)
    batch = jnp.broadcast_shapes(matrix.shape[2:], right.shape[2:])
    parts = [jnp.broadcast_to(part, part.shape[:2] + batch) for part in (matrix, right)]
    if size > UNROLL_LIMIT:
        solution = jnp.linalg.solve(*(jnp.moveaxis(part, (0, 1), (-2, -1)) for part in parts))
        return jnp.moveaxis(solution, (-2, -1), (0, 1))
    work = stored(jnp.concatenate(parts, axis=1))
    row_number = unbatched(np.arange(size), work.ndim - 1)
    if size > NESTED_UNROLL_LIMIT:
        return lax.fori_loop(0, size, partial(_eliminate, pivot=pivot), work)[:, size:]
    for step in range(size):  # each step clears the first remaining column and drops it
        row = work[step]
        if pivot:
            chosen = jnp.asarray(step)
            for other in range(step + 1, size):
                larger = jnp.abs(work[other, 0]) > jnp.abs(row[0])
                row, chosen = jnp.where(larger, work[other], row), jnp.where(larger, other, chosen)
            work = jnp.where(row_number == chosen, work[step], work)
        row = stored(row[1:] / row[0])
        work = stored(jnp.where(row_number == step, row, work[:, 1:] - work[:, :1] * row))
    return work


def unit_residual(
    vector: Float[Array, "n *batch"], basis: list[Float[Array, "n *batch"]]
) -> Float[Array, "n *batch"]:
    """One Gram-Schmidt step: the unit part of `vector` orthogonal to an orthonormal basis.

    It is zero where the vector lies in the basis's span, so a redundant direction is harmless.
    """
    residual = vector
    for direction in basis:
        residual = residual - stored(total(residual * direction)) * direction
    return unit_or_zero(residual, vector)


def unit_or_zero(
    residual: Float[Array, "n *batch"], vector: Float[Array, "n *batch"]
) -> Float[Array, "n *batch"]:
    """What is left of a vector, at length one; or zero if that is only rounding."""
    length = total(residual**2)
    independent = length > 1e-24 * total(vector**2)
    return stored(residual * stored(1 / jnp.sqrt(jnp.where(independent, length, jnp.inf))))


def inverse_root(matrix: Float[Array, "n n *batch"]) -> Float[Array, "n n *batch"]:
    """Upper triangular R with R R' the inverse of a positive definite matrix.

    It is the inverse of the transposed Cholesky factor.
    """
    size = len(matrix)
    if size > _ROOT_UNROLL_LIMIT:
        factor = lax.linalg.cholesky(jnp.moveaxis(matrix, (0, 1), (-2, -1)), symmetrize_input=False)
        identity = jnp.broadcast_to(jnp.eye(size), factor.shape)
        inverse = lax.linalg.triangular_solve(factor, identity, left_side=True, lower=True)
        return jnp.moveaxis(inverse, (-1, -2), (0, 1))
    columns: list[Array] = []
    for j, unit in enumerate(identity_like(matrix)):  # Gram-Schmidt in the matrix's inner product
        column, length = unit, matrix[j, j]
        for earlier in columns:
            overlap = total(earlier * matrix[j])
            column, length = column - overlap * earlier, length - overlap**2
        columns.append(column / jnp.sqrt(length))
    return stored(jnp.stack(columns, axis=1))
