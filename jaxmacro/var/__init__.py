"""Bayesian structural VARs as pure JAX functions, each written for one country.

They work under `jit`, `vmap` and, where smooth, `grad`; `Layout` and `Scheme` are static.
"""

from jaxmacro.var.drifting.gibbs import draw_drifting_var
from jaxmacro.var.drifting.model import Drift, drifting_var
from jaxmacro.var.exact import draw_exact, exact_posterior
from jaxmacro.var.gibbs import GibbsPosterior, draw_gibbs, gibbs_start
from jaxmacro.var.identification import identify
from jaxmacro.var.importance import log_importance_weight
from jaxmacro.var.layout import Layout, summarise_sample
from jaxmacro.var.prediction import conditional_forecast, forecast
from jaxmacro.var.priors import (
    ConjugatePrior,
    IndependentPrior,
    Minnesota,
    conjugate_minnesota,
    independent_minnesota,
)
from jaxmacro.var.reduced_form import ReducedForm
from jaxmacro.var.responses import (
    historical_decomposition,
    impulse_responses,
    long_run_responses,
    variance_decomposition,
)
from jaxmacro.var.restrictions import parse_restrictions
from jaxmacro.var.search import draw_admissible

__all__ = [
    "ConjugatePrior",
    "Drift",
    "GibbsPosterior",
    "IndependentPrior",
    "Layout",
    "Minnesota",
    "ReducedForm",
    "conditional_forecast",
    "conjugate_minnesota",
    "draw_admissible",
    "draw_drifting_var",
    "draw_exact",
    "draw_gibbs",
    "drifting_var",
    "exact_posterior",
    "forecast",
    "gibbs_start",
    "historical_decomposition",
    "identify",
    "impulse_responses",
    "independent_minnesota",
    "log_importance_weight",
    "long_run_responses",
    "parse_restrictions",
    "summarise_sample",
    "variance_decomposition",
]
