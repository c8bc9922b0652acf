"""DSGE models as pure JAX functions. They work under `jit`, `vmap` and `grad`."""

from jaxmacro.dsge.doubling import Status
from jaxmacro.dsge.dynamics import (
    historical_decomposition,
    impulse_responses,
    simulate,
    variance_decomposition,
)
from jaxmacro.dsge.first_order import Solution, solve
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.second_moments import forecast_covariance, moments
from jaxmacro.dsge.steady import steady_state

__all__ = [
    "Model",
    "Solution",
    "Status",
    "forecast_covariance",
    "historical_decomposition",
    "impulse_responses",
    "moments",
    "simulate",
    "solve",
    "steady_state",
    "variance_decomposition",
]
