"""Figures and the HTML page, drawn from a result alone."""

from jaxmacro.report.page import charts, draw, render

__all__ = ["charts", "draw", "render"]
