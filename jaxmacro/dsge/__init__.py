"""DSGE models. Solvers and likelihoods are pure JAX functions, for `jit`, `vmap` and `grad`.

A `Model` is static. Every `params` replaces some of the model's own parameter values, by name.
Names load on first use, so that a model file can be solved without JAX.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jaxmacro.dsge import eurozone, indirect
    from jaxmacro.dsge.diagnosis import checked_solution
    from jaxmacro.dsge.doubling import Status
    from jaxmacro.dsge.dynamics import (
        historical_decomposition,
        impulse_responses,
        simulate,
        variance_decomposition,
    )
    from jaxmacro.dsge.first_order import Solution, solve
    from jaxmacro.dsge.likelihood import log_likelihood, smooth
    from jaxmacro.dsge.measurement import Measurement
    from jaxmacro.dsge.model import Model
    from jaxmacro.dsge.modfile import read_mod
    from jaxmacro.dsge.policy import loss_sensitivity, optimise_rule, policy_frontier, welfare_loss
    from jaxmacro.dsge.posterior import estimate
    from jaxmacro.dsge.priors import Prior
    from jaxmacro.dsge.second_moments import forecast_covariance, moments
    from jaxmacro.dsge.stacked import perfect_foresight, solve_stacked
    from jaxmacro.dsge.steady import steady_state

__all__ = [
    "Measurement",
    "Model",
    "Prior",
    "Solution",
    "Status",
    "checked_solution",
    "estimate",
    "eurozone",
    "forecast_covariance",
    "historical_decomposition",
    "impulse_responses",
    "indirect",
    "log_likelihood",
    "loss_sensitivity",
    "moments",
    "optimise_rule",
    "perfect_foresight",
    "policy_frontier",
    "read_mod",
    "simulate",
    "smooth",
    "solve",
    "solve_stacked",
    "steady_state",
    "variance_decomposition",
    "welfare_loss",
]

_HOMES = {
    "diagnosis": "checked_solution",
    "doubling": "Status",
    "dynamics": "historical_decomposition impulse_responses simulate variance_decomposition",
    "first_order": "Solution solve",
    "likelihood": "log_likelihood smooth",
    "measurement": "Measurement",
    "model": "Model",
    "modfile": "read_mod",
    "policy": "loss_sensitivity optimise_rule policy_frontier welfare_loss",
    "posterior": "estimate",
    "priors": "Prior",
    "second_moments": "forecast_covariance moments",
    "stacked": "perfect_foresight solve_stacked",
    "steady": "steady_state",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module '{__name__}' has no attribute {name!r}")
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{module}"), name)
    return import_module(f"{__name__}.{name}")


def __dir__() -> list[str]:
    return __all__
