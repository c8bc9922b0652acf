"""Indirect inference: test and estimate a model by how well it matches an auxiliary model."""

from jaxmacro.dsge.indirect.auxiliary import varx
from jaxmacro.dsge.indirect.estimation import estimate
from jaxmacro.dsge.indirect.identification import identification
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import wald_loss, wald_test

__all__ = ["Matching", "estimate", "identification", "varx", "wald_loss", "wald_test"]
