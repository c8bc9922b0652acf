"""Figures and the HTML page, drawn from a result and its sections. Nothing here knows a study."""

from jaxmacro.report.page import Report

__all__ = ["Report"]
