"""Read data as publishers serve them, and prepare them for a study. Nothing here needs JAX."""

from jaxmacro.data.log import DataLog
from jaxmacro.data.reader import read
from jaxmacro.data.transforms import (
    common_sample,
    growth,
    leave_one_out_mean,
    seasonally_adjust,
    to_frequency,
    weighted_mean,
)

__all__ = [
    "DataLog",
    "common_sample",
    "growth",
    "leave_one_out_mean",
    "read",
    "seasonally_adjust",
    "to_frequency",
    "weighted_mean",
]
