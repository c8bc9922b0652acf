"""A simulated world that trades, with a euro area whose central bank reacts to its members.

Growth and inflation persist and spread along the trade weights. The euro area's policy, supply
and demand shocks move its members with the usual signs.
"""

import numpy as np
import pandas as pd

from jaxmacro.data.countries import codes
from jaxmacro.data.simulated.paths import QUARTERS, YEARS, autoregression

_MEMBERS = codes("AT BE DE ES FI FR GR IE IT LU NL PT")
_OTHERS = codes("CZ HU PL SK SI BG RO LT LV EE US GB JP AU CA SE DK RU BR MX KR CN TR")
_OPENNESS = 0.4


def _trade_weights(rng: np.random.Generator, sizes: np.ndarray) -> np.ndarray:
    """By year: a gravity model in which the first 22 countries, Europe's, are neighbours."""
    count = len(sizes)
    is_european = np.arange(count) < 22
    nearness = np.where(is_european[:, None] == is_european, 4, 1)
    affinity = nearness * rng.lognormal(0, 0.6, (count, count))
    drift = rng.normal(0, 0.01, (count, count)) * np.arange(len(YEARS))[:, None, None]
    flows = sizes * affinity * np.exp(drift) * (1 - np.eye(count))
    return flows / flows.sum(axis=2, keepdims=True)


def gvar_tables(seed: int = 0) -> dict[str, pd.DataFrame]:
    """The series of the spillovers study, for 35 countries."""
    rng, countries, members = np.random.default_rng(seed), [*_MEMBERS, *_OTHERS], len(_MEMBERS)

    def noise(columns: int = len(countries)) -> np.ndarray:
        return rng.standard_normal((len(QUARTERS), columns))

    def table(values: np.ndarray, columns: list[str] = countries) -> pd.DataFrame:
        return pd.DataFrame(values, QUARTERS, columns)

    def index(rates: np.ndarray, columns: list[str] = countries) -> pd.DataFrame:
        return table(100 * np.exp(rates.cumsum(axis=0) / 100), columns)

    sizes = rng.lognormal(0, 0.5, len(countries)) * np.repeat([3, 1, 4], [members, 10, 13])
    weights = _trade_weights(rng, sizes)
    spread = np.linalg.inv(np.eye(len(countries)) - _OPENNESS * weights.mean(axis=0)).T
    policy, supply, demand, oil = noise(4).T[..., None]
    exposure = rng.uniform(0.7, 1.3, len(countries)) * (np.arange(len(countries)) < members)
    rate = autoregression(0.25 * policy + 0.1 * supply - 0.12 * demand, 0.85)
    growth = 0.3 * noise() - exposure * (0.08 * policy + 0.1 * supply + 0.15 * demand)
    inflation = (
        0.2 * noise() + 0.02 * oil + exposure * (0.12 * supply - 0.06 * demand - 0.04 * policy)
    )
    growth, inflation = (autoregression(shocks @ spread, 0.5) for shocks in (growth, inflation))
    short = 3 + 0.3 * rate + autoregression(0.2 * noise() + 0.1 * (growth + inflation), 0.85)
    long = 4 + 0.3 * rate + autoregression(0.1 * noise() @ spread, 0.9)
    euro = autoregression(1.5 * noise(1) + 0.5 * policy - supply, 0.4)
    shadow = table(short)[["US", "GB", "JP", "CZ", "BG"]].assign(EA=2 + rate[:, 0])
    rows = pd.MultiIndex.from_product([YEARS.astype(str), countries], names=["period", "country"])
    return {
        "gdp_world": index(0.5 + growth),
        "cpi_world": index(0.5 + inflation),
        "reer": index(np.hstack([euro, 2 * noise(len(_OTHERS))]), ["EA", *_OTHERS]),
        "shadow_rate": shadow,
        "shadow_rate_wu_xia": shadow[["EA", "US", "GB"]] + 0.05 * noise(3),
        "short_rate_world": table(short)[list(_OTHERS)],
        "long_rate": table(long),
        "oil": index(8 * oil, ["price"]),
        "gdp_ppp": pd.DataFrame([sizes] * len(YEARS), YEARS, countries),
        "trade_weights": pd.DataFrame(np.concatenate(weights), rows, countries).reset_index(),
    }
