"""Global VARs as pure JAX functions: many small country models, linked into one.

    model = build_model(units)
    estimates = estimate(series, foreign_variables(series, links), model)
    solution = solve(stack(estimates, links, model))
    responses(solution, generalised_shocks(estimates.covariance, combinations), horizon=20)

They work under `jit`, `vmap` and `grad`. `jaxmacro.studies.gvar` does all this from labelled data.
"""

from jaxmacro.gvar.bayesian import draw_posterior, posterior_mean, unit_posteriors
from jaxmacro.gvar.channels import link_gradients, transmission
from jaxmacro.gvar.estimation import Estimates, estimate
from jaxmacro.gvar.model import Unit, build_model, foreign_variables
from jaxmacro.gvar.resampling import bootstrap
from jaxmacro.gvar.selection import select_lags, select_ranks
from jaxmacro.gvar.shocks import Origin, Signs, generalised_shocks, orthogonal_shocks
from jaxmacro.gvar.solution import Solution, forecast, responses, solve, stack

__all__ = [
    "Estimates",
    "Origin",
    "Signs",
    "Solution",
    "Unit",
    "bootstrap",
    "build_model",
    "draw_posterior",
    "estimate",
    "forecast",
    "foreign_variables",
    "generalised_shocks",
    "link_gradients",
    "orthogonal_shocks",
    "posterior_mean",
    "responses",
    "select_lags",
    "select_ranks",
    "solve",
    "stack",
    "transmission",
    "unit_posteriors",
]
