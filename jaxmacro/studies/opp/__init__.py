"""Tests of policy optimality."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.opp.options import OppOptions

_PERTURBATIONS = Comparison(
    "opp", ("instrument", "country"), "round", ("median",), "a perturbation"
)

opp = study("opp", OppOptions, _PERTURBATIONS)
