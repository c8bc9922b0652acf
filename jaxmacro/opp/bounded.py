"""The least of a small quadratic within bounds, found exactly.

Each instrument is free, at its lower bound or at its upper bound. Trying all 3^k cases needs no
tolerance, and the answer is differentiable wherever the binding bounds stay the same.
"""

from itertools import product

import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from jaxmacro.numerics import small
from jaxmacro.opp.objective import loss_changes


def solve_free(
    curvature: Float[Array, "k k *batch"],
    free: Bool[Array, "k *#batch"],
    right: Float[Array, "k m *batch"],
) -> Float[Array, "k m *batch"]:
    """Solve for the free instruments. The others take their values from `right`."""
    matrix = jnp.where(free[:, None] & free, curvature, small.identity_like(curvature))
    return small.solve(matrix, right, pivot=False)


def minimise_within(
    slope: Float[Array, "k *batch"],
    curvature: Float[Array, "k k *batch"],
    lower: Float[Array, " k"],
    upper: Float[Array, " k"],
) -> tuple[Float[Array, "k *batch"], Bool[Array, "k *batch"]]:
    """The best step, and which of its elements lie strictly within their bounds."""
    lower, upper = (small.unbatched(bound, slope.ndim - 1) for bound in (lower, upper))

    def attempt(best: tuple[Array, ...], sides: Array) -> tuple[tuple[Array, ...], None]:
        sides = small.unbatched(sides, slope.ndim - 1)
        bound = jnp.where(sides < 0, lower, upper)
        free = (sides == 0) | jnp.isinf(bound)
        held = jnp.where(free, 0, bound)
        right = jnp.where(free, -slope - small.total(curvature * held[:, None]), held)
        step = solve_free(curvature, free, right[:, None])[:, 0]
        change = loss_changes(slope, curvature, step)
        better = ((step >= lower) & (step <= upper)).all(0) & (change < best[0])
        found = zip((change, step, free), best, strict=True)
        return tuple(jnp.where(better, new, old) for new, old in found), None

    nothing = jnp.full(slope.shape[1:], jnp.inf), jnp.full(slope.shape, jnp.nan)
    cases = jnp.array(list(product((0, -1, 1), repeat=len(slope))))
    start: tuple[Array, ...] = (*nothing, jnp.zeros(slope.shape, bool))
    _, step, free = lax.scan(attempt, start, cases)[0]
    return step, free
