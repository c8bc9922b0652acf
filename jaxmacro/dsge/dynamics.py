"""What a solution implies: responses, simulated paths and decompositions, all in deviations."""

from collections.abc import Sequence
from typing import NamedTuple

from jaxtyping import Float

from jaxmacro.dsge.first_order import Solution
from jaxmacro.numerics.backend import Array, ops, xp


def impulse_responses(
    solution: Solution, *, horizon: int
) -> Float[Array, "horizon variable shock"]:
    """Responses to shocks of one standard deviation: R[h] = transition^h impact shock_factor.

    Args:
        solution, horizon: From `solve`, and the static last horizon. Impact is horizon 0.
    """

    def step(now: Array, _: Array) -> tuple[Array, Array]:
        return solution.transition @ now, now

    return ops.scan(step, solution.loading, xp.arange(horizon + 1))[1]


def variance_decomposition(
    solution: Solution, *, horizon: int
) -> Float[Array, "horizon variable shock"]:
    """Each shock's share of the sum of R[j]^2 over j <= h; zero until a shock moves the variable.

    Args:
        solution, horizon: As in `impulse_responses`, which gives R.
    """
    responses = impulse_responses(solution, horizon=horizon)
    rounding = xp.abs(responses) < 1e-12 * xp.abs(responses).max(axis=(0, 1))
    variance = xp.cumsum(xp.where(rounding, 0, responses) ** 2, axis=0)
    whole = variance.sum(axis=2, keepdims=True)
    return variance / xp.where(whole > 0, whole, 1)


def simulate(
    solution: Solution,
    innovations: Float[Array, "period shock *sample"],
    *,
    start: Float[Array, "variable *#sample"] | None = None,
    keep: Sequence[int] | None = None,
) -> Float[Array, "period variable *sample"]:
    """The path y[t] = transition y[t-1] + impact innovations[t], for one sample or a batch.

    Args:
        solution, innovations: From `solve`, and unexpected shocks in their own units.
        start: The period before the first; by default the steady state.
        keep: Static positions of the variables to return; by default all.
    """
    from jaxmacro.var.responses import propagate  # it loads JAX

    size, samples = len(solution.transition), innovations.shape[2:]
    flat = innovations.reshape(*innovations.shape[:2], -1)
    before = xp.zeros(size) if start is None else xp.asarray(start, dtype=float)
    history = xp.broadcast_to(before.reshape(size, -1), (1, size, flat.shape[2]))
    paths = propagate(solution.transition.T, history, flat, lambda now: solution.impact @ now, keep)
    return paths.reshape(*paths.shape[:2], *samples)


class History(NamedTuple):
    """The path is initial + contributions.sum(2)."""

    contributions: Float[Array, "period variable shock"]
    initial: Float[Array, "period variable"]


def historical_decomposition(
    solution: Solution, innovations: Float[Array, "period shock"], start: Float[Array, " variable"]
) -> History:
    """Split a path into transition^(t+1) start, and what each shock's innovations add to that.

    Args:
        solution, innovations, start: As in `simulate`.
    """
    from jaxmacro.var.responses import shock_contributions

    return History(
        shock_contributions(solution.transition.T, solution.impact, innovations, lags=1),
        simulate(solution, xp.zeros_like(innovations), start=start),
    )
