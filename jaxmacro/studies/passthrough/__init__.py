"""Exchange rate shocks and inflation comovement: Leiva-Leon, Martínez-Martín and Ortega (2020)."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.passthrough.options import PassthroughOptions

_COMPARED = Comparison(
    "sensitivity", ("component", "country"), "period", ("median",), "a sensitivity"
)

passthrough = study("passthrough", PassthroughOptions, _COMPARED)
