"""The shadow short rate of a yield curve."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.shadow_rate.options import ShadowRateOptions

_COMPARED = Comparison("factors", ("variable",), "period", ("value",), "a rate")
shadow_rate = study("shadow_rate", ShadowRateOptions, _COMPARED)
