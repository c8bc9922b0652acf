"""A global VAR from the user's own specification."""

from jaxmacro.studies.common.registry import RESPONSES, study
from jaxmacro.studies.gvar.options import GvarOptions

gvar = study("gvar", GvarOptions, RESPONSES, command=False)
