"""The optimal policy perturbation (Barnichon and Mesters 2023) in a currency union, in pure JAX.

`gaps` are forecasts less targets, by country, mandate and horizon. `responses` have the same axes
and then the instrument. Everything works under `jit`, `vmap` and `grad`.
"""

from jaxmacro.opp.errors import Correlation
from jaxmacro.opp.objective import Weights, counterfactual, loss, member_losses
from jaxmacro.opp.paths import disaggregate, error_curve
from jaxmacro.opp.simulation import simulate
from jaxmacro.opp.statistic import Perturbation, perturbation
from jaxmacro.opp.svar import policy_responses
from jaxmacro.opp.tradeoffs import tradeoff

__all__ = [
    "Correlation",
    "Perturbation",
    "Weights",
    "counterfactual",
    "disaggregate",
    "error_curve",
    "loss",
    "member_losses",
    "perturbation",
    "policy_responses",
    "simulate",
    "tradeoff",
]
