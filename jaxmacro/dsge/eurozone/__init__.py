"""The North-South-World model of Minford, Ou, Wickens and Zhu (2022)."""

from jaxmacro.dsge.eurozone.equations import model
from jaxmacro.dsge.eurozone.outcomes import outcome
from jaxmacro.dsge.eurozone.parameters import BOUNDS, CALIBRATED, PUBLISHED, REGIMES, regime
from jaxmacro.dsge.eurozone.terminal import terminal_conditions

__all__ = [
    "BOUNDS",
    "CALIBRATED",
    "PUBLISHED",
    "REGIMES",
    "model",
    "outcome",
    "regime",
    "terminal_conditions",
]
