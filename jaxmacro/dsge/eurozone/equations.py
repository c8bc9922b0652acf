"""The equations of the paper's Appendix A, in percent deviations from trend.

Imports, tax revenue and the deficit are substituted out. Each equation is filed under the variable
that it chiefly determines.
"""

from collections.abc import Mapping
from functools import cache
from typing import Any

from jaxmacro.dsge.eurozone.parameters import PUBLISHED, REGIONS
from jaxmacro.dsge.eurozone.tabulated import TabulatedModel
from jaxmacro.dsge.model import Model, Values

EURO = ("N", "S")
_REGIONAL = ("y", "pi", "R", "rcb", "yf", "growth", "gap", "g", "b", "tau")
_PERSISTENT = ("is", "pp", "rp", "tau")
VARIABLES = (
    *(f"{name}_{r}" for r in REGIONS for name in _REGIONAL),
    *(f"u_{name}_{r}" for r in REGIONS for name in _PERSISTENT),
    *(f"{name}_{r}" for r in EURO for name in ("rxr", "bf", "debt")),
    *("q", "u_ecb", "u_mp_W", "y_E", "pi_E", "gap_E"),
)
SHOCKS = (
    *(f"e_{name}_{r}" for r in REGIONS for name in ("is", "pp", "yf", "g", "rp", "tau")),
    *("e_ecb", "e_mp_W"),
)

Equations = dict[str, Any]
Numbers = Values | Mapping[str, Any]


def _partners(region: str) -> list[str]:
    return [other for other in REGIONS if other != region]


def _depreciation(x: Numbers, home: str, partner: str) -> Any:
    """The real price of the partner's goods in terms of home goods."""
    if "W" not in (home, partner):
        return x["q"] if home == "S" else -x["q"]
    return x[f"rxr_{home}"] if partner == "W" else -x[f"rxr_{partner}"]


def _imports(x: Numbers, p: Numbers, buyer: str, seller: str) -> Any:
    return p[f"mu_{buyer}"] * x[f"y_{buyer}"] - p[f"psi_{buyer}"] * _depreciation(x, buyer, seller)


def consumption(x: Numbers, p: Numbers, r: str) -> Any:
    """What is left of a region's output after government spending and net exports (A.40)."""
    net_exports = sum(
        p[f"x_{r}{other}"] * _imports(x, p, other, r)
        - p[f"m_{r}{other}"] * _imports(x, p, r, other)
        for other in _partners(r)
    )
    rest = x[f"y_{r}"] - p[f"gy_{r}"] * x[f"g_{r}"] - p[f"xy_{r}"] * net_exports
    return rest / p[f"cy_{r}"]


def primary_deficit(x: Numbers, p: Numbers, r: str) -> Any:
    """In percent of trend output. Revenue moves with the tax rate's level, not its logarithm."""
    return p[f"gy_{r}"] * x[f"g_{r}"] - x[f"tau_{r}"] - p[f"ty_{r}"] * x[f"y_{r}"]


def euro_area(north: Any, south: Any, p: Numbers) -> Any:
    return p["share_N"] * north + (1 - p["share_N"]) * south


def _demand_and_prices(lag: Values, now: Values, lead: Values, p: Values, r: str) -> Equations:
    """The IS curve, which is the Euler equation of `consumption`, and the Phillips curve."""
    import_ratio = sum(p[f"m_{r}{other}"] for other in _partners(r))
    leakage = 1 + p[f"xy_{r}"] * import_ratio * p[f"mu_{r}"]
    share, sigma, calvo = p[f"cy_{r}"], p[f"sigma_{r}"], p[f"theta_{r}"]
    cost = sigma * leakage / share + p[f"phi_{r}"]
    slope = (1 - p.beta * calvo) * (1 - calvo) / calvo * cost
    euler = (
        consumption(now, p, r) - consumption(lead, p, r) + (now[f"R_{r}"] - lead[f"pi_{r}"]) / sigma
    )
    signs = {"N": (1, -1, -1), "S": (-1, 1, -1), "W": (1, 1, 1)}[r]
    imported = sum(
        sign * p[f"{effect}_{r}"] * (p.beta * (lead[x] - now[x]) - (now[x] - lag[x]))
        for sign, effect, x in zip(
            signs, ("lns", "lnw", "lsw"), ("q", "rxr_N", "rxr_S"), strict=True
        )
    )
    inflation = p.beta * lead[f"pi_{r}"] + slope * now[f"gap_{r}"] + imported + now[f"u_pp_{r}"]
    demand = share / leakage * euler - now[f"u_is_{r}"]
    return {f"y_{r}": demand, f"pi_{r}": now[f"pi_{r}"] - inflation}


def _supply_and_budget(lag: Values, now: Values, shock: Values, p: Values, r: str) -> Equations:
    growth = (
        p[f"delta_{r}"] * lag[f"growth_{r}"]
        - p[f"omega_{r}"] * (now[f"tau_{r}"] - lag[f"tau_{r}"])
        + shock[f"e_yf_{r}"]
    )
    borrowing = now[f"b_{r}"] - lag[f"b_{r}"] / p.beta - (lag[f"R_{r}"] - now[f"pi_{r}"])
    tax_rate = p[f"phitau_{r}"] * (now[f"b_{r}"] - now[f"y_{r}"]) + now[f"u_tau_{r}"]
    return {
        f"growth_{r}": now[f"growth_{r}"] - growth,
        f"yf_{r}": now[f"yf_{r}"] - lag[f"yf_{r}"] - now[f"growth_{r}"],
        f"gap_{r}": now[f"gap_{r}"] - (now[f"y_{r}"] - now[f"yf_{r}"]),
        f"b_{r}": p[f"by_{r}"] * borrowing - primary_deficit(now, p, r),
        f"tau_{r}": now[f"tau_{r}"] - tax_rate,
    }


def _policy(lag: Values, now: Values, shock: Values, p: Values, r: str) -> Equations:
    def target(name: str) -> Any:
        own = 1.0 if r == "W" else p.own_target
        return own * now[f"{name}_{r}"] + (1 - own) * now[f"{name}_E"]

    bank, error = ("W", now.u_mp_W) if r == "W" else ("E", now.u_ecb)
    desired = p[f"phipi_{bank}"] * target("pi") + p[f"phiy_{bank}"] * target("gap")
    rate = p[f"rho_{bank}"] * lag[f"rcb_{r}"] + (1 - p[f"rho_{bank}"]) * desired + error
    watched = {"N": "NSE", "S": "S", "W": ""}[r]
    cut = sum(p[f"fiscal_{r}{other}"] * now[f"gap_{other}"] for other in watched)
    return {
        f"rcb_{r}": now[f"rcb_{r}"] - rate,
        f"R_{r}": now[f"R_{r}"] - now[f"rcb_{r}"] - now[f"u_rp_{r}"],
        f"g_{r}": now[f"g_{r}"] - (p[f"rhog_{r}"] * lag[f"g_{r}"] - cut + shock[f"e_g_{r}"]),
    }


def _balance_of_payments(lag: Values, now: Values, p: Values, r: str) -> Any:
    trade = sum(
        p[f"x_{r}{other}"] * (_imports(now, p, other, r) - now[f"rxr_{r}"]) / p[f"RXR_{r}"]
        - p[f"m_{r}{other}"] * _imports(now, p, r, other)
        for other in _partners(r)
    )
    lending = now[f"bf_{r}"] - lag[f"bf_{r}"] / p.beta - (lag.R_W - now.pi_W)
    return p[f"bfy_{r}"] * lending - trade


def _disturbances(lag: Values, now: Values, shock: Values, p: Values) -> Equations:
    persistence = {f"{name}_{r}": f"rho{name}_{r}" for r in REGIONS for name in _PERSISTENT}
    return {
        f"u_{name}": now[f"u_{name}"] - p[rho] * lag[f"u_{name}"] - shock[f"e_{name}"]
        for name, rho in (persistence | {"ecb": "rhomp_E", "mp_W": "rhomp_W"}).items()
    }


def _backward_equations(lag: Values, now: Values, shock: Values, p: Values) -> Equations:
    """The equations without expectations."""
    found = _disturbances(lag, now, shock, p) | {"q": now.q - (now.rxr_S - now.rxr_N)}
    for r in REGIONS:
        found |= _supply_and_budget(lag, now, shock, p, r) | _policy(lag, now, shock, p, r)
    for r in EURO:
        found[f"bf_{r}"] = _balance_of_payments(lag, now, p, r)
        found[f"debt_{r}"] = now[f"debt_{r}"] - (now[f"b_{r}"] - now[f"y_{r}"])
    for name in ("y", "pi", "gap"):
        found[f"{name}_E"] = now[f"{name}_E"] - euro_area(now[f"{name}_N"], now[f"{name}_S"], p)
    return found


def _one_currency(lag: Values, now: Values) -> Any:
    """The nominal rate between North and South never jumps. This implies the South's parity
    condition, which alone leaves a currency union indeterminate."""
    return now.q - lag.q - (now.pi_N - now.pi_S) + (lag.R_N - lag.R_S)


def _equations(lag: Values, now: Values, lead: Values, shock: Values, p: Values) -> list[Any]:
    def parity(r: str) -> Any:
        real_rate_gap = now.R_W - lead.pi_W - (now[f"R_{r}"] - lead[f"pi_{r}"])
        return now[f"rxr_{r}"] - lead[f"rxr_{r}"] - real_rate_gap

    found = _backward_equations(lag, now, shock, p)
    for r in REGIONS:
        found |= _demand_and_prices(lag, now, lead, p, r)
    found["rxr_N"] = parity("N")
    found["rxr_S"] = p.floating * parity("S") + (1 - p.floating) * _one_currency(lag, now)
    return [found[name] for name in VARIABLES]


@cache
def model() -> Model:
    """The model at the published estimates in the base case, with shocks of unit variance.

    Every regime is a set of its parameters; see `regime`.
    """
    return TabulatedModel(
        variables=VARIABLES, shocks=SHOCKS, parameters=PUBLISHED, equations=_equations, linear=True
    )
