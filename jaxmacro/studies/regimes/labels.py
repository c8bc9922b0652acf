"""What readers see for the model's regimes, variables, shocks and parameters."""

import re

import pandas as pd

from jaxmacro.results.record import Record

_PLACES = {"N": "North", "S": "South", "E": "EU", "W": "World"}
_VARIABLES = {
    "y": "Output",
    "gap": "Output gap",
    "pi": "Inflation",
    "R": "Interest rate",
    "rxr": "Real exchange rate",
}
_SHOCKS = {
    "is": "demand",
    "pp": "mark-up",
    "yf": "productivity",
    "g": "spending",
    "rp": "premium",
    "tau": "tax",
    "mp": "policy",
}
_PARAMETERS = {
    "beta": "Discount factor",
    "share": "Share of output",
    "cy": "Consumption ratio",
    "gy": "Spending ratio",
    "ty": "Tax ratio",
    "dy": "Deficit ratio",
    "by": "Debt ratio",
    "xy": "Export ratio",
    "bfy": "Foreign assets",
    "RXR": "Real exchange rate",
    "m": "Imports, {} from {}",
    "x": "Exports, {} to {}",
    "sigma": "Risk aversion",
    "phi": "Inverse labour elasticity",
    "theta": "Price rigidity",
    "lns": "Pass-through of the North-South rate",
    "lnw": "Pass-through of the North-World rate",
    "lsw": "Pass-through of the South-World rate",
    "delta": "Growth persistence",
    "omega": "Taxes' drag on productivity",
    "mu": "Imports' income elasticity",
    "psi": "Imports' price elasticity",
    "phitau": "Taxes' response to debt",
    "phipi": "Rate's response to inflation",
    "phiy": "Rate's response to the gap",
    "rho": "Rate's inertia",
    "fiscal": "Spending response, {} to {}",
}
MEASURES = {"output_gap": "Output gap", "inflation": "Inflation", "real_rate": "Real rate"}
AREAS = ["North", "South", "EU"]


def regime_name(result: Record, number: int) -> str:
    return f"{number} {result.settings['regimes'][number]}"


def variable_name(name: str) -> str:
    if name == "q":
        return "North-South real rate"
    kind, place = name.split("_")
    return f"{_VARIABLES[kind]}, {_PLACES[place]}"


def shock_name(name: str) -> str:
    if name == "e_ecb":
        return "ECB policy shock"
    _, kind, place = name.split("_")
    return f"{_SHOCKS[kind].capitalize()} shock, {_PLACES[place]}"


def statistic_name(name: str) -> str:
    """Of the auxiliary model, as in "Output (North) on lagged output (South)"."""

    def words(match: re.Match[str]) -> str:
        return f"{'lagged ' * bool(match[3])}{_VARIABLES[match[1]].lower()} ({_PLACES[match[2]]})"

    text = re.sub(rf"\b({'|'.join(_VARIABLES)})_([NSEW])(\(-1\))?", words, name)
    return text[0].upper() + text[1:]


def parameter_name(name: str) -> str:
    """What it measures, and where."""
    symbol, _, places = name.partition("_")
    if symbol.startswith("rho") and symbol[3:] in _SHOCKS:
        return f"{_SHOCKS[symbol[3:]].capitalize()} persistence, {_PLACES[places]}"
    if symbol not in _PARAMETERS:
        return name.replace("_", " ")
    names = [_PLACES[place] for place in places]
    words = _PARAMETERS[symbol]
    return words.format(*names) if "{}" in words else ", ".join([words, *names])


_SINGLED_OUT = [f"e_{kind}_{place}" for place in "NS" for kind in ("is", "pp", "yf", "rp")]
SHOCK_GROUPS = {name: shock_name(name) for name in (*_SINGLED_OUT, "e_ecb")}


def by_shock_group(rows: pd.DataFrame, index: list[str], value: str) -> pd.DataFrame:
    """One column for each shock of the paper's Table 2, and one for all the others."""
    names = SHOCK_GROUPS | {"initial": "Initial state"}
    grouped = rows.assign(shock=rows["shock"].map(lambda shock: names.get(shock, "All others")))
    table = grouped.pivot_table(value, index, "shock", aggfunc="sum", sort=False)
    order = [*SHOCK_GROUPS.values(), "All others", "Initial state"]
    return table[[name for name in order if name in table]]
