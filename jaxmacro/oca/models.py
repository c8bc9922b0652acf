"""The paper's two VARs (its Tables 1 and 2), and its prior."""

from typing import Any, NamedTuple

from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.var.layout import Layout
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


def checked_model(
    name: str | None, shape: tuple[int, ...], *, lags: int, span: int, draws: int, shrinks: bool
) -> tuple[Layout, Scheme]:
    """The model of this name, or without one that which fits series of this shape."""
    if name is None:
        name = "extended" if shape[-1:] == (6,) else "baseline"
    if name not in MODELS:
        raise InputError(f"model cannot be '{name}'. {suggest(name, MODELS)}")
    model = MODELS[name]
    if len(shape) != 2 or shape[1] != len(model.variables):
        raise InputError(
            f"A country's series have shape {shape}. For the {name} model, give periods in rows "
            f"and the columns {listing(model.variables)}."
        )
    if min(lags, span, draws) < 1:
        raise InputError(
            f"lags is {lags}, span {span} and draws {draws}. Give at least 1 for each."
        )
    layout = Layout(shape[1], lags, foreign=model.foreign)
    if shape[0] < (needed := max(layout.periods_needed(shrinks), lags + span)):
        raise InputError(
            f"The VAR needs {needed} periods, and the series have {shape[0]}. Use a longer sample "
            "or fewer lags."
        )
    return layout, model.scheme()
