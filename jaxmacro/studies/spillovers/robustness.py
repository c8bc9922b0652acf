"""The choices that matter most to the spillovers, and the findings as claims."""

from typing import Any

from jaxmacro.results import Result
from jaxmacro.studies.common.robustness import Claim
from jaxmacro.studies.gvar.findings import Tables
from jaxmacro.studies.spillovers.findings import A_YEAR, indirect_shares, response, with_band
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.paper import EAST, EURO

LABELS = {
    "baseline": "the baseline model",
    "wu-xia": "Wu and Xia's shadow rates",
    "dominant": "the euro in the dominant unit",
}
_ALIKE = 0.05  # of an effect
_PLACES = {EURO: "Euro area", EAST: "CESEE"}
_VARIABLES = {"gdp": "output", "prices": "prices"}


def choices(options: SpilloversOptions, result: Result) -> dict[str, dict[str, Any]]:
    signs = "levels" if options.signs == "growth" else "growth"
    expansion = "orthonormal" if options.expansion == "inverse" else "inverse"
    found: dict[str, dict[str, Any]] = {
        f"signs on {signs}": {"signs": signs},
        f"the {expansion} expansion": {"expansion": expansion},
    }
    found |= {"lags by AIC": {"lags": "aic"}} if options.lags == 1 else {"one lag": {"lags": 1}}
    is_cut = any(step.startswith("Pandemic") for step in result.data.steps)
    if is_cut and options.pandemic != "drop":
        found["only the pandemic's quarters dropped"] = {"pandemic": "drop"}
    return found


def _claims(tables: Tables, horizon: int) -> list[Claim]:
    found, soon = [], min(horizon, A_YEAR)
    moments = [(EURO, soon), (EAST, soon)] + [(EURO, horizon)] * (horizon > soon)
    for finding, (region, quarters) in enumerate(moments):
        for variable, word in _VARIABLES.items():
            row = response(tables, region, variable, quarters)
            sign = "lower" if row["upper"] <= 0 else "higher" if row["lower"] >= 0 else "unclear"
            topic = f"{_PLACES[region]} {word} after {quarters} quarters"
            found.append(Claim(topic, f"{word} {sign}", with_band(row), finding))
    baltic, others = indirect_shares(tables)
    rank = "alike" if abs(baltic - others) < _ALIKE else "more" if baltic > others else "less"
    verdict = f"{rank} in the Baltic states"
    return [*found, Claim("Third countries' share", verdict, f"{baltic:.0%} and {others:.0%}", 3)]


def claims(result: Result) -> list[Claim]:
    return _claims(result.tables, result.settings["horizon"])


def already_run(result: Result) -> dict[str, list[Claim]]:
    """The paper's own variants, which the run keeps as tables."""
    regions, indirect = (
        dict(list(result.tables[name].groupby("variant", sort=False)))
        for name in ("robustness", "robustness_indirect")
    )
    return {
        LABELS[name]: _claims(
            {"region_irf": regions[name], "indirect": indirect[name]}, result.settings["horizon"]
        )
        for name in regions
        if name != result.settings["variant"]
    }
