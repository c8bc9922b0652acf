"""Policy regimes for the eurozone (Minford, Ou, Wickens and Zhu, 2022)."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.regimes.options import RegimesOptions

_COMPARED = Comparison("variances", ("variable", "region"), "regime", ("value",), "a variance")

regimes = study("regimes", RegimesOptions, _COMPARED)
