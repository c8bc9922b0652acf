"""What a model implies, in the outermost functions that a study compiles."""

from typing import Any

import jax
from jaxtyping import Array, Float

from jaxmacro.dsge import dynamics
from jaxmacro.dsge.first_order import Solution, solve
from jaxmacro.dsge.likelihood import smooth_solution
from jaxmacro.dsge.measurement import Measurement
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.sampling.compiler import dense


@dense
def responses_at(model: Model, horizon: int, params: Params) -> Float[Array, "h variable shock"]:
    return dynamics.impulse_responses(solve(model, params), horizon=horizon)


@dense
def explain(
    model: Model, params: Params, solution: Solution, data: Any, measurement: Measurement
) -> tuple[Any, dynamics.History]:
    found = smooth_solution(model, params, solution, data, measurement)
    return found, dynamics.historical_decomposition(solution, found.innovations, found.start)


@dense
def observe(
    model: Model, solution: Solution, measurement: Measurement, shocks: Any, errors: Any
) -> Float[Array, "period observed"]:
    """The last periods' data after standard normal `shocks` and measurement `errors`."""
    levels = solution.steady_state + dynamics.simulate(solution, shocks @ solution.shock_factor.T)
    exact = levels[-len(errors) :, model.positions(measurement.observed)]
    return exact + measurement.error_sd(model, None) * errors


@dense
def log_priors(prior: JointPrior, grid: Any) -> Float[Array, "point parameter"]:
    return jax.vmap(prior.log_densities)(grid)
