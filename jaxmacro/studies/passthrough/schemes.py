"""The paper's sign tables, its equation (4) and appendix A.2.1, in the restriction language."""

from collections.abc import Mapping
from typing import TypeAlias

Signs: TypeAlias = Mapping[str, Mapping[str, str]]

VARIABLES = ("gdp", "inflation", "relative_rate", "exchange_rate", "relative_gdp")
IN_LEVELS = ("relative_rate",)
"""The other variables are growth rates."""
EXCHANGE_RATE = "exchange_rate"
"""The name of a variable, of which a rise is an appreciation, and of its own exogenous shock."""


def _signs(**rows: str) -> Signs:
    """For each shock, one symbol a variable."""
    return {shock: dict(zip(VARIABLES, row.split(), strict=True)) for shock, row in rows.items()}


# fmt: off
BASELINE_SIGNS = _signs(
    domestic_supply= "+ - - - +",
    domestic_demand= "+ + + + +",
    monetary_policy= "- - + ? -",
    exchange_rate=   "? - - + ?",
    global_demand=   "+ + - ? -",
)
ALTERNATIVE_SIGNS = _signs(
    domestic_supply= "+ - - - +",
    domestic_demand= "+ + + ? +",
    monetary_policy= "- - + ? -",
    exchange_rate=   "+ - ? + +",
    global_demand=   "+ + ? ? -",
)
# fmt: on
SCHEMES = {"baseline": BASELINE_SIGNS, "alternative": ALTERNATIVE_SIGNS}
