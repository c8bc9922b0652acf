"""Krippner's two-factor shadow rate model as pure JAX functions, each written for one curve.

Rates are in percent a year, and time is in years.
"""

from jaxmacro.shadow.curve import Parameters, yields
from jaxmacro.shadow.filtering import Fit, filter_curve

__all__ = ["Fit", "Parameters", "filter_curve", "yields"]
