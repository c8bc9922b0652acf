"""What a solution implies: responses, simulated paths and decompositions, all in deviations."""

from collections.abc import Sequence
from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.dsge.first_order import Solution
from jaxmacro.var import responses as var


def impulse_responses(
    solution: Solution, *, horizon: int
) -> Float[Array, "horizon variable shock"]:
    """Responses to shocks of one standard deviation, from impact (horizon 0) to `horizon`."""
    return var.impulse_responses(solution.transition.T, solution.loading, lags=1, horizon=horizon)


def variance_decomposition(
    solution: Solution, *, horizon: int
) -> Float[Array, "horizon variable shock"]:
    """Shares of forecast error variance; zero for a variable that no shock has moved yet."""
    responses = impulse_responses(solution, horizon=horizon)
    rounding = jnp.abs(responses) < 1e-12 * jnp.abs(responses).max(axis=(0, 1))
    return var.variance_decomposition(jnp.where(rounding, 0, responses))


def simulate(
    solution: Solution,
    innovations: Float[Array, "period shock *sample"],
    *,
    start: Float[Array, "variable *#sample"] | None = None,
    keep: Sequence[int] | None = None,
) -> Float[Array, "period variable *sample"]:
    """The path after unexpected innovations, in their own units, for one sample or a batch.

    `start` is the period before the first, by default the steady state. With `keep`, only the
    variables at those positions are returned.
    """
    size, samples = len(solution.transition), innovations.shape[2:]
    flat = innovations.reshape(*innovations.shape[:2], -1)
    before = jnp.zeros(size) if start is None else jnp.asarray(start, dtype=float)
    history = jnp.broadcast_to(before.reshape(size, -1), (1, size, flat.shape[2]))
    paths = var.propagate(
        solution.transition.T, history, flat, lambda now: solution.impact @ now, keep
    )
    return paths.reshape(*paths.shape[:2], *samples)


class History(NamedTuple):
    """The path is initial + contributions.sum(2)."""

    contributions: Float[Array, "period variable shock"]
    initial: Float[Array, "period variable"]


def historical_decomposition(
    solution: Solution, innovations: Float[Array, "period shock"], start: Float[Array, " variable"]
) -> History:
    """Split the path from `start` into what each shock adds and what the start leaves."""
    return History(
        var.shock_contributions(solution.transition.T, solution.impact, innovations, lags=1),
        simulate(solution, jnp.zeros_like(innovations), start=start),
    )
