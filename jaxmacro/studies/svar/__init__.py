"""The user's own structural VAR."""

from jaxmacro.studies.common.registry import RESPONSES, study
from jaxmacro.studies.svar.options import SvarOptions

svar = study("svar", SvarOptions, RESPONSES)
