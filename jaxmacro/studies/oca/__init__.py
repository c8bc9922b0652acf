"""The optimum currency area index."""

from jaxmacro.studies.common.registry import Comparison, study
from jaxmacro.studies.oca.options import OcaOptions

_MOMENTS = ("snr_weighted", "mean_weighted", "sd_weighted")

oca = study("oca", OcaOptions, Comparison("index", (), "period", _MOMENTS, "the weighted index"))
