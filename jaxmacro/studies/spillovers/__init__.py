"""Spillovers of euro area monetary policy: the paper's global VAR."""

from jaxmacro.studies.common.registry import RESPONSES, study
from jaxmacro.studies.spillovers.options import SpilloversOptions

spillovers = study("spillovers", SpilloversOptions, RESPONSES)
