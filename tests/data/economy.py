"""A SIMULATED world up to November 2026, with the late starts, gaps and ends of the real series.

The values are made up. Which country has which periods follows real downloads, where we have one.
"""

from functools import cache

import numpy as np
import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19, EURO_AREA_21, REST_OF_WORLD, codes
from jaxmacro.data.simulated.paths import autoregression

MONTHS = pd.period_range("1990-01", "2026-11", freq="M", name="period")
WORLD = sorted({*EURO_AREA_21, *REST_OF_WORLD, "HK", "IN", "ID"})
EU = [*EURO_AREA_21, *codes("CZ DK HU PL RO SE GB")]
UNIONS = {"EA": EURO_AREA_21, "EA19": EURO_AREA_19, "EA21": EURO_AREA_21}
YEARS_TO_MATURITY = {"1m": 1 / 12, "3m": 0.25, "6m": 0.5} | {
    f"{years}y": years for years in (1, 2, 3, 5, 7, 10, 20, 30)
}
_LARGE = {"US": 60, "CN": 40, "JP": 20, "DE": 13, "GB": 10, "FR": 9, "IT": 7, "IN": 7, "ES": 5}
_SIZES = pd.Series(_LARGE | {"RU": 6, "BR": 6, "CA": 6, "KR": 5}).reindex(WORLD, fill_value=1.0)
_TIME = MONTHS.year + (MONTHS.month - 1) / 12

# The usual first and last period; then "first:last" for the countries that differ, or a gap "-".
_CORE = "1996-01:2026-11 EA,EA19,EA21,EE,ES,SI,HU,RO=2000-12: IE,IT,NL,AT=1999-12: GB=:2020-11"
_COVERAGE = {
    "gdp": "1995Q1:2026Q3 MT=2000Q1: NL=1996Q1: BE,GR,LU,MT,PT=:2026Q2 GB=:2020Q3",
    "gdp_world": "1997Q1:2026Q2 HR,MT=2000Q1: GR,LU,BG,RU,BR,NZ=:2026Q1",
    "hicp": "1996-01:2026-11 HR=1998-01: BG=1996-12: GB=:2020-11 CZ,DK,HU,PL,RO,SE=:2026-10",
    "hicp_core": _CORE,
    "hicp_food": _CORE,
    "hicp_energy": _CORE,
    "hicp_weights": "2000:2026",
    "cpi_world": "1997-01:2026-08 PL=:2026-07",
    "cpi_long": "1990-01:2026-10 RU=2001-01: CN=1995-01: AU,NZ=:2026-09",
    "long_rate": "1990-01:2026-10 EE=2020-06: GR=1992-09: GR=2015-07-2015-07 HR=2005-12: "
    "CY,LV,LT,MT,SK,HU,PL=2001-01: SI=2002-03: BG=2003-01: CZ=2000-04: RO=2005-04: GB=:2025-04",
    "long_rate_world": "1990Q1:2026Q3 KR=2000Q4: MX=2001Q3: CN=2014Q1: IN=2012Q1: RU=1999Q1:2018Q2",
    "short_rate_world": "1990Q1:2026Q3 EA20=1994Q1: JP=2002Q2: CN=1997Q3: IN=2012Q1: SI=2002Q1: "
    "RU=1997Q1:2022Q1 TR=:2008Q1 US=2020Q2-2020Q2 HU=2004Q2-2004Q3 LT=1999Q1: LV=1998Q1:",
    "policy_rate": "1990-01:2026-11 EA=1999-01: DE,FR,IT,ES,NL,BE,PT=:1998-12 RO=2003-01: "
    "KR=1999-05: TR=2002-02: MX=1998-11: ID=2005-07: JP=2001-04-2006-02 JP=2013-05-2016-08",
    "reer": "1994-01:2026-10",
    "usd_rate": "1990-01:2026-10 RU,EE,LV,LT,SI,SK,CZ,HR=1993-01:",
    "usd_per_eur": "1990Q1:2026Q3",
    "lending_rate": "2003-01:2026-10 EE,LT,SI=2005-01: LV=2004-01: SK,CY,MT=2008-01: "
    "GR=2012-02-2012-02 HR=2022-01:",
    "government_debt": "1995:2025",
    "accounts": "1990Q1:2026Q3 EE,HR,LV,LT,SI,CZ,HU,PL,RO=1995Q1: IN=1996Q2: RU=1995Q1:2021Q3",
    "gdp_ppp": "1990:2025",
    "population": "1990:2025",
    "oil": "1990-01:2026-11",
}


def _covered(table, coverage):
    usual, *exceptions = coverage.split()
    table = table.loc[slice(*usual.split(":"))].copy()
    labels = table.index.astype(str)
    for countries, rule in (exception.split("=") for exception in exceptions):
        if ":" in rule:
            first, last = rule.split(":")
            absent = (labels < first) | (labels > (last or "9"))
        else:
            absent = (labels >= rule[: len(rule) // 2]) & (labels <= rule[len(rule) // 2 + 1 :])
        table.loc[absent, table.columns.intersection(countries.split(","))] = np.nan
    return table.round(3)


def _mean(table, frequency):
    return table.groupby(table.index.asfreq(frequency)).mean()


def _without(table, countries):
    return table.drop(columns=countries.split())


def _with_unions(table, weights):
    shares = {name: weights[list(members)] for name, members in UNIONS.items()}
    return table[EU].assign(**{name: table[own.index] @ own for name, own in shares.items()})


def _curve(short, long, terms, floor):
    decay = 0.25 * np.array([YEARS_TO_MATURITY[term] for term in terms])
    yields = long[:, None] + (short - long)[:, None] * (1 - np.exp(-decay)) / decay
    return pd.DataFrame(floor + np.logaddexp(0, 3 * (yields - floor)) / 3, MONTHS, terms)


def _daily(table, first, last, rng):
    """Working days, of which New Year's Day and Christmas have no quote."""
    days = pd.bdate_range(first, last).to_period("D").rename("period")
    values = table.reindex(days.asfreq("M")).ffill().set_axis(days)
    values += rng.normal(0, 0.02, (len(days), 1))
    values[days.strftime("%m%d").isin(["0101", "1225"])] = np.nan
    return values.round(2)


@cache
def _history():
    """Monthly levels by country, moved by demand, supply, policy, world and oil shocks."""
    rng = np.random.default_rng(16)
    demand, supply, policy, world, oil = rng.standard_normal((5, len(MONTHS), 1))
    euro = np.where(np.isin(WORLD, EURO_AREA_21), 1, 0.3) * rng.uniform(0.7, 1.3, len(WORLD))

    def own(scale):
        return rng.normal(0, scale, (len(MONTHS), len(WORLD)))

    def table(values):
        return pd.DataFrame(values, MONTHS, WORLD)

    def index(trend, shocks, swing=0.0):
        return table(100 * np.exp(((trend + autoregression(shocks, 0.6)).cumsum(0) + swing) / 100))

    def knots(text):
        return np.interp(_TIME, *np.array(text.split(), float).reshape(-1, 2).T)

    pandemic = knots("2020.1 0 2020.3 -12 2020.6 -3 2021.6 0")[:, None]
    season = np.cos(2 * np.pi * MONTHS.month.to_numpy() / 6)[:, None] * 0.4
    real = euro * (0.07 * demand - 0.05 * supply - 0.04 * policy) + 0.04 * world
    nominal = euro * (0.04 * supply + 0.03 * demand - 0.02 * policy) + 0.01 * oil
    moves = autoregression(0.1 * policy + 0.04 * (supply + demand), 0.95)[:, 0]
    shadow = moves + knots("1990 8 1999 3 2008 4 2012 0 2016 -2 2021.5 -2 2023.5 4 2026 2")
    long = 0.3 * moves + knots("1990 8 1999 5 2011 4 2020 1.5 2023 3.3")
    rates = 1.5 + 0.6 * shadow[:, None] + autoregression(own(0.1), 0.95)
    dollar = index(0, own(0.9) - euro * (0.4 * policy - 0.3 * supply)) / 100
    return rng, {
        "output": index(0.15, real + own(0.08), pandemic) * _SIZES * 1000,
        "spending": index(0.1, own(0.1)) * _SIZES * 200,
        **{
            name: index(0.17, nominal * response + own(0.05 * response), season)
            for name, response in {"hicp": 1, "core": 0.6, "food": 1.5, "energy": 4}.items()
        },
        "rate": table(rates.clip(min=-0.5)),
        "long": table(long[:, None] + autoregression(own(0.06), 0.95)),
        "dollar": dollar.assign(US=1.0, **dict.fromkeys(EURO_AREA_19, dollar["DE"])),
        "reer": index(0, own(0.3)),
        "debt": index(0.1, own(0.15)) * 0.6,
        "people": index(0.02, own(0.002)) * _SIZES * 30_000,
        "oil": pd.DataFrame(60 * np.exp(autoregression(0.07 * oil, 0.98)), MONTHS, ["brent_usd"]),
        "euro": _curve(shadow, long, list(YEARS_TO_MATURITY)[:-2], -0.6),
        "us": _curve(1.5 * rates[:, WORLD.index("US")] - 1.5, long + 0.5, YEARS_TO_MATURITY, 0),
    }


@cache
def tables():
    """Every series that is a plain table, by the name and in the columns that a folder has."""
    rng, monthly = _history()
    quarterly = {name: _mean(table, "Q") for name, table in monthly.items()}
    annual = {name: _mean(table, "Y") for name, table in monthly.items()}
    shares = _SIZES / _SIZES[list(EURO_AREA_21)].sum()
    euro, overnight = monthly["euro"].drop(columns="1m"), monthly["euro"][["1m"]]
    whole = {
        "gdp": _with_unions(quarterly["output"], _SIZES**0),
        "gdp_world": quarterly["output"],
        "hicp": _with_unions(monthly["hicp"], shares),
        **{f"hicp_{x}": _with_unions(monthly[x], shares) for x in ("core", "food", "energy")},
        "hicp_weights": annual["debt"][list(EURO_AREA_21)] * 0 + 1000 * shares[list(EURO_AREA_21)],
        "cpi_world": _without(monthly["hicp"], "AU NZ"),
        "cpi_long": monthly["hicp"],
        "long_rate": monthly["long"][EU],
        "long_rate_world": _without(quarterly["long"], "TR BR CY MT HK ID"),
        "short_rate_world": _without(quarterly["rate"], "BR CY MT HK").assign(
            EA20=quarterly["euro"]["3m"]
        ),
        "policy_rate": _without(monthly["rate"], "AT BG CY EE FI GR IE LT LU LV MT SI SK").assign(
            EA=overnight["1m"]
        ),
        "reer": monthly["reer"].assign(EA=100 / monthly["dollar"]["DE"]),
        "usd_rate": monthly["dollar"].assign(EA=monthly["dollar"]["DE"]),
        "usd_per_eur": 1 / quarterly["dollar"][["DE"]].set_axis(["usd_per_eur"], axis=1),
        "lending_rate": monthly["rate"][list(EURO_AREA_21)] + 1.5,
        "government_debt": annual["debt"][[*EU, "US", "JP"]],
        "accounts": _without(quarterly["spending"], "CN CY MT HK"),
        "gdp_ppp": annual["output"],
        "population": annual["people"],
        "oil": monthly["oil"],
    }
    us = _daily(monthly["us"], "1990-01-02", "2026-12-17", rng).add_prefix("us_")
    us.loc[:"2001-07-30", "us_1m"] = us.loc[:"1993-09-30", "us_20y"] = np.nan
    return {name: _covered(table, _COVERAGE[name]) for name, table in whole.items()} | {
        "yield_curve": _daily(euro, "2004-09-06", "2026-12-17", rng).add_prefix("aaa_").dropna(),
        "yield_curve_us": us,
        "benchmark_yields": (euro[["2y", "10y"]] + 0.3).set_axis(["y2", "y10"], axis=1).round(3),
        "eonia": _daily(overnight, "1999-01-04", "2021-12-31", rng).dropna(),
        "estr": _daily(overnight - 0.085, "2019-10-01", "2026-12-17", rng).dropna(),
    }


@cache
def projections():
    """By round and the ECB's item. Members are in June's and December's, from when they joined."""
    rng, joined = np.random.default_rng(1), {"SI": 2016, "LT": 2015, "LV": 2014, "EE": 2011}
    joined |= {"SK": 2009, "CY": 2008, "MT": 2008, "HR": 2023, "BG": 2026}
    rounds = {}
    for year in range(2002, 2027):
        for season in "WGSA"[: 3 if year == 2026 else 4]:
            members = [x for x in EURO_AREA_21 if season in "GA" and joined.get(x, 0) <= year]
            last = year + 2 + (season == "A" and year >= 2016)
            years = pd.period_range(str(year - 2), str(last), freq="Y", name="period")
            for item, usual in {"HIC": 2, "YER": 1.5, "URX": 8}.items():
                values = rng.normal(usual, 0.4, (len(years), len(members) + 1)).round(1)
                rounds[f"{season}{year % 100:02}", item] = pd.DataFrame(
                    values, years, ["EA", *members]
                )
    return rounds | {("A99", "HIC"): rounds["W02", "HIC"]}


@cache
def surprises(window):
    """Basis points on the first Thursday of each month. Long swaps are quoted only from 2011."""
    rng, terms = np.random.default_rng(len(window)), codes("1m 3m 6m 1y 2y 5y 10y")
    days = pd.date_range("1999-01-01", "2026-10-31", freq="WOM-1THU", name="date")
    years = np.array([YEARS_TO_MATURITY[term] for term in terms])
    loadings = np.stack([np.exp(-years), years * np.exp(1 - years / 2) / 2, years / 10])
    values = rng.normal(0, 3, (len(days), 3)) @ loadings + rng.normal(0, 0.3, (len(days), 7))
    table = pd.DataFrame(values, days, [f"OIS_{term.upper()}" for term in terms]).round(2)
    table = table.assign(DE5Y=table["OIS_5Y"], DE10Y=table["OIS_10Y"])
    table.loc[:"2011-07-31", ["OIS_5Y", "OIS_10Y"]] = np.nan
    return table


@cache
def flows(kind):
    """By year, from a row's country to a column's: exports, or banks' claims."""
    rng, years = np.random.default_rng(len(kind)), range(1995, 2026)
    gravity = np.outer(_SIZES, _SIZES) * rng.lognormal(0, 0.5, (len(WORLD), len(WORLD)))
    gravity *= 1000 * (1 + 3 * np.outer(*[np.isin(WORLD, EU)] * 2))
    np.fill_diagonal(gravity, np.nan)
    return {
        year: pd.DataFrame(gravity * rng.lognormal(0, 0.05, gravity.shape), WORLD, WORLD).round()
        for year in years
    }
