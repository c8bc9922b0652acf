"""Global VARs as pure JAX functions: many small country models, linked into one.

    model = build_model(units)
    estimates = estimate(series, foreign_variables(series, links), model)
    solution = solve(stack(estimates, links, model))
    responses(solution, generalised_shocks(estimates.covariance, combinations), horizon=20)

They work under `jit`, `vmap` and `grad`. `jaxmacro.studies.gvar` does all this from labelled data.
"""

from jaxmacro.gvar.estimation import Estimates, estimate
from jaxmacro.gvar.model import Unit, build_model, foreign_variables
from jaxmacro.gvar.shocks import Origin, generalised_shocks, orthogonal_shocks
from jaxmacro.gvar.solution import Solution, forecast, responses, solve, stack

__all__ = [
    "Estimates",
    "Origin",
    "Solution",
    "Unit",
    "build_model",
    "estimate",
    "forecast",
    "foreign_variables",
    "generalised_shocks",
    "orthogonal_shocks",
    "responses",
    "solve",
    "stack",
]
