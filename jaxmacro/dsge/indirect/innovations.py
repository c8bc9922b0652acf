"""The innovations that make a model reproduce the data."""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Bool, Float

from jaxmacro.dsge import dynamics
from jaxmacro.dsge.first_order import Solution, solve
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import parameter_values
from jaxmacro.numerics.matrix_equations import largest
from jaxmacro.sampling.compiler import brief
from jaxmacro.sampling.tracing import run_or_trace

_RICCATI_STEPS = 200


class Innovations(NamedTuple):
    solution: Solution
    values: Float[Array, "period innovation"]
    """After the presample. They are the model's shocks, zero for those not in use; or forecast
    errors, and the solution's `impact` is then the Kalman gain."""
    start: Float[Array, " variable"]
    """The state at the end of the presample, less the steady state."""
    stable: Bool[Array, ""]
    """Whether errors in the first state stay small; if not, the innovations explode."""


def _kalman_gain(solution: Solution, active: np.ndarray, observed: np.ndarray) -> Array:
    """The effect of a forecast error on the state, once the filter has settled."""
    loading = solution.impact[:, active] @ solution.shock_factor[active]
    noise, transition = loading @ loading.T, solution.transition

    def gain(covariance: Array) -> Array:
        return jnp.linalg.solve(covariance[observed][:, observed], covariance[observed]).T

    def predict(covariance: Array, _: None) -> tuple[Array, None]:
        known = covariance - gain(covariance) @ covariance[observed]
        return transition @ ((known + known.T) / 2) @ transition.T + noise, None

    vague = noise + largest(noise) * jnp.eye(len(noise))
    return gain(lax.scan(predict, vague, length=_RICCATI_STEPS)[0])


@brief
def extract(
    matching: Matching, params: Params | None, data: Float[Array, "period observed"]
) -> Innovations:
    """Solve the model, and then each period for the innovations."""
    solution, active = solve(matching.model, params), matching.active
    observed, transition = matching.model.positions(matching.observed), solution.transition
    if matching.inverts:
        impact = solution.impact[:, active]
    else:
        impact = _kalman_gain(solution, active, observed)
    from_errors = jnp.linalg.inv(impact[observed])

    def step(state: Array, row: Array) -> tuple[Array, Any]:
        forecast = transition @ state
        innovation = from_errors @ (row - forecast[observed])
        return forecast + impact @ innovation, (innovation, state)

    given = int(matching.initial is not None)  # the periods whose state is given
    first, skipped = matching.first_state(data, solution.steady_state), matching.presample - given
    _, (values, before) = lax.scan(step, first, data[given:] - solution.steady_state[observed])

    # Unit roots may make an error grow as a power of time, but not tenfold as the sample doubles.
    feedback = lax.stop_gradient(transition - impact @ from_errors @ transition[observed])
    late = jnp.linalg.matrix_power(feedback, len(data))
    regular = largest(from_errors) * largest(impact[observed]) < 1e12
    if matching.inverts:
        values = values @ np.eye(len(matching.model.shocks))[active]
    return Innovations(
        solution if matching.inverts else solution._replace(impact=impact),
        values[skipped:],
        before[skipped],
        regular & (largest(late @ late) < 10 * jnp.maximum(largest(late), 1)),
    )


def innovations_at(matching: Matching, params: Params | None, data: np.ndarray) -> Innovations:
    """`extract`, compiled. Any parameters share one compilation."""
    return run_or_trace(extract, matching, parameter_values(matching.model, params), data)


@brief
def effects(found: Innovations, horizon: int) -> tuple[Any, Any, dynamics.History]:
    """The responses and variance shares of innovations of their own size, and their history."""
    solution = found.solution._replace(shock_factor=jnp.diag(found.values.std(axis=0)))
    return (
        dynamics.impulse_responses(solution, horizon=horizon),
        dynamics.variance_decomposition(solution, horizon=horizon - 1),
        dynamics.historical_decomposition(solution, found.values, found.start),
    )


def shock_factor(innovations: np.ndarray | Array) -> np.ndarray:
    """A square root of the innovations' covariance, which may be singular."""
    centred = np.asarray(innovations - innovations.mean(axis=0))
    return np.linalg.qr(centred / np.sqrt(len(centred))).R.T
