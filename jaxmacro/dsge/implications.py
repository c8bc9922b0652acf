"""What a model implies, in the outermost functions that a study compiles."""

from collections import OrderedDict
from typing import Any

import jax
from jaxtyping import Array, Float

from jaxmacro.dsge import dynamics
from jaxmacro.dsge.first_order import Solution, solve
from jaxmacro.dsge.likelihood import Measurement, smooth_solution
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.dsge.second_moments import Moments, moments
from jaxmacro.sampling.compiler import dense


@dense
def parameter_values(model: Model, params: Params) -> OrderedDict[str, Any]:
    """With the derived ones, in the model's order."""
    p = model.calibration(params)
    return OrderedDict((name, p[name]) for name in p.names())


@dense
def implied(
    solution: Solution, horizon: int, lags: int, hp_filter: float
) -> tuple[Any, Any, Moments]:
    return (
        dynamics.impulse_responses(solution, horizon=horizon),
        dynamics.variance_decomposition(solution, horizon=horizon),
        moments(solution, lags=lags, hp_filter=hp_filter),
    )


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
