"""The series that a data folder can hold."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Series:
    """What a file holds. `kind` decides which probable mistakes `data check` looks for."""

    content: str
    kind: Literal["adjusted levels", "levels", "other"] = "other"
    by_country: bool = True
    keys: tuple[str, ...] = ()  # further dimensions, each value of which has a table of its own


CATALOGUE = {
    "gdp": Series("real GDP of European countries, seasonally adjusted", "adjusted levels"),
    "gdp_nominal": Series("GDP at current prices, seasonally adjusted", "adjusted levels"),
    "gdp_world": Series("real GDP in one currency, seasonally adjusted", "adjusted levels"),
    "gdp_oecd": Series("real GDP in PPP dollars, seasonally adjusted", "adjusted levels"),
    "government_consumption": Series("real government consumption, seasonally adjusted"),
    "private_consumption": Series("real private consumption, seasonally adjusted"),
    "exports": Series("real exports, seasonally adjusted"),
    "imports": Series("real imports, seasonally adjusted"),
    "gdp_ppp": Series("annual GDP in PPP dollars, for weights"),
    "population": Series("annual population aged 15 to 64", "levels"),
    "hicp": Series("the harmonised index of consumer prices, not adjusted", "levels"),
    "hicp_core_yoy": Series("year-on-year inflation without food and energy"),
    "hicp_food_yoy": Series("year-on-year inflation of food"),
    "hicp_energy_yoy": Series("year-on-year inflation of energy"),
    "hicp_core": Series("the HICP without food and energy, not adjusted", "levels"),
    "hicp_food": Series("the HICP for food, not adjusted", "levels"),
    "hicp_energy": Series("the HICP for energy, not adjusted", "levels"),
    "hicp_weights": Series("annual country weights in the HICP"),
    "cpi_world": Series("monthly consumer prices, not adjusted", "levels"),
    "cpi_world_quarterly": Series("quarterly consumer prices, not adjusted"),
    "oil": Series("the price of Brent crude in dollars", by_country=False),
    "usd_per_eur": Series("dollars per euro", by_country=False),
    "shadow_rate": Series("Krippner's shadow short rates"),
    "shadow_rate_wu_xia": Series("Wu and Xia's shadow short rates"),
    "policy_rate": Series("central bank policy rates"),
    "reer": Series("real effective exchange rates"),
    "long_rate": Series("ten-year government bond yields in the EU"),
    "short_rate_world": Series("quarterly three-month interest rates"),
    "long_rate_world": Series("quarterly long-term government bond yields"),
    "lending_rate": Series("bank lending rates"),
    "government_debt": Series("government debt in percent of GDP"),
    "trade_weights": Series("annual trade weights, one row a reporter", keys=("country",)),
    "financial_weights": Series("annual financial weights, one row a reporter", keys=("country",)),
    "usd_rate": Series("national currency per US dollar"),
    "surprises_release": Series("market moves around ECB press releases", by_country=False),
    "surprises_conference": Series("market moves around ECB press conferences", by_country=False),
    "projections": Series("Eurosystem staff projections", keys=("vintage", "variable")),
    "yield_curve": Series("the daily euro area AAA spot curve", by_country=False),
    "yield_curve_us": Series("US Treasury yields at the end of each month", by_country=False),
    "benchmark_yields": Series("euro area yields of all issuers, y2 and y10", by_country=False),
    "money_market": Series("daily euro money market rates", by_country=False),
}
