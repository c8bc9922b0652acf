"""Any study over a grid of its options."""

from jaxmacro.studies.batch.options import BatchOptions
from jaxmacro.studies.common.registry import study

batch = study("batch", BatchOptions, None)
