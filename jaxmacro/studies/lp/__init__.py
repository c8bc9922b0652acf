"""Local projections for labelled tables."""

from jaxmacro.studies.common.registry import RESPONSES, study
from jaxmacro.studies.lp.options import ProjectionOptions

local_projections = study("local_projections", ProjectionOptions, RESPONSES, command=False)
