"""A user's own DSGE model, solved or estimated."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.dsge.options import DsgeOptions

_RESPONSES = Comparison("irf", ("variable", "shock"), "horizon", ("value",), "a response")

dsge = study("dsge", DsgeOptions, _RESPONSES)
