"""The paper's two VARs (its Tables 1 and 2), its prior and its country groups."""

from typing import Any, NamedTuple

from jaxmacro.var.priors import Minnesota
from jaxmacro.var.restrictions import Scheme, parse_restrictions


class Model(NamedTuple):
    variables: tuple[str, ...]
    home: int
    """The country's own variables. As many shocks are local, and as many union-wide."""
    impact: dict[str, str]
    """For each shock, one symbol a variable."""
    no_long_run_effect: dict[str, tuple[str, ...]]

    def scheme(self) -> Scheme:
        restrictions: dict[str, dict[str, Any]] = {}
        for shock, row in self.impact.items():
            symbols = zip(self.variables, row.split(), strict=True)
            restrictions[shock] = {variable: {"impact": symbol} for variable, symbol in symbols}
            for variable in self.no_long_run_effect.get(shock, ()):
                restrictions[shock][variable]["long_run"] = 0
        return parse_restrictions(restrictions, self.variables, foreign=self.foreign)

    @property
    def foreign(self) -> int:
        return len(self.variables) - self.home


# fmt: off
MODELS = {
    "baseline": Model(
        variables=("gdp_home", "gdp_rest", "gdp_world"),
        home=1,
        impact={
            "local":     "+ 0 0",
            "euro_area": "+ + 0",
            "global":    "+ + +",
        },
        no_long_run_effect={},
    ),
    "extended": Model(
        variables=("gdp_home", "hicp_home", "gdp_rest", "hicp_rest", "gdp_world", "oil"),
        home=2,
        impact={
            "local_demand":     "+ + 0 0 0 0",
            "local_supply":     "+ - 0 0 0 0",
            "euro_area_demand": "+ + + + 0 ?",
            "euro_area_supply": "+ - + - 0 0",
            "global_demand":    "+ + + + + +",
            "oil_supply":       "+ - + - + -",
        },
        no_long_run_effect={
            "local_demand": ("gdp_home",),
            "euro_area_demand": ("gdp_home", "gdp_rest"),
            "global_demand": ("gdp_world",),
        },
    ),
}
# fmt: on

PAPER_PRIOR = Minnesota(overall=100.0, cross=100.0, decay=2.0, exogenous=1e4)

GROUPS = {
    "GIPS": ("GR", "IT", "PT", "ES"),
    "Non-stressed": ("BE", "DE", "FR", "NL", "AT", "FI"),
    "New members": ("EE", "LV", "LT", "SI", "SK"),
}
