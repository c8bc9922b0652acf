"""What `backend.ops` is under JAX. `eager` has the same for NumPy."""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax
from jax.core import Tracer
from jaxtyping import Array

import jaxmacro.numerics.target  # noqa: F401  it sets JAX up

while_loop, scan, stop_gradient = lax.while_loop, lax.scan, lax.stop_gradient
custom_root, custom_linear_solve = lax.custom_root, lax.custom_linear_solve
solve, cholesky = jnp.linalg.solve, jnp.linalg.cholesky


def cond(test: Any, if_true: Callable[[], Any], if_false: Callable[[], Any]) -> Any:
    """Only the branch that is taken compiles, if the test is known."""
    if isinstance(test, Tracer):
        return lax.cond(test, if_true, if_false)
    return if_true() if test else if_false()


def added(array: Array, index: Any, values: Any) -> Array:
    """A copy with `array[index] += values`. No place may come twice."""
    return jnp.asarray(array).at[index].add(values, unique_indices=True)


def vector(entries: Sequence[Any]) -> Array:
    return jnp.asarray(entries, dtype=float)


def at_each(function: Callable[[Array], Array], points: Array) -> Array:
    """A function that makes a `vector` from the entries of another, at each row of `points`."""
    return jax.vmap(function)(points)


def linearised(function: Callable[..., Array], *point: Array) -> tuple[Array, tuple[Array, ...]]:
    """The value of such a function, and its Jacobian in each argument."""
    slopes, value = jax.jacfwd(lambda at: (function(*at),) * 2, has_aux=True)(point)
    return value, slopes
