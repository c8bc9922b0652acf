"""A simulated currency union whose inflation grows more sensitive to exchange rate shocks.

Five shocks with the signs of both of the study's schemes drive the aggregates. Each component of
inflation has a common factor, on which the countries load ever more. The exchange rate shock moves
every factor but that of core inflation.
"""

import numpy as np
import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.data.simulated.paths import QUARTERS, autoregression

# Rows: GDP, inflation, relative rate, exchange rate and relative GDP. Columns: supply, demand,
# monetary policy, the exchange rate and global demand.
_IMPACT = (
    (0.25, 0.20, -0.15, 0.05, 0.25),
    (-0.12, 0.12, -0.10, -0.15, 0.12),
    (-0.12, 0.18, 0.25, -0.12, -0.15),
    (-1.50, 1.50, 0.80, 2.80, -0.50),
    (0.25, 0.25, -0.20, 0.05, -0.35),
)
_PERSISTENCE = (0.5, 0.4, 0.9, 0.3, 0.3)
# For each part of the HICP: its factor's response to the shock, and the size of its swings.
_COMPONENTS = (
    ("hicp_core", 0.0, 0.12),
    ("hicp_food", -0.4, 0.4),
    ("hicp_energy", -1.0, 1.3),
)


def _levels(**growth: np.ndarray) -> pd.DataFrame:
    return 100 * np.exp(pd.DataFrame(growth, QUARTERS).cumsum() / 100)


def passthrough_tables(seed: int = 0) -> dict[str, pd.DataFrame]:
    """All the quarterly series that the study reads. Two countries' core indices start late."""
    rng, count, members = np.random.default_rng(seed), len(QUARTERS), len(EURO_AREA_19)
    shocks, oil = rng.standard_normal((count, 5)), 12 * rng.standard_normal(count)
    errors = shocks @ np.transpose(_IMPACT)
    errors[1:, 1] += 0.005 * oil[:-1]
    gdp, inflation, rate, euro, relative_gdp = autoregression(errors, np.array(_PERSISTENCE)).T
    us_rate = 3 + autoregression(0.3 * rng.standard_normal(count), 0.95)
    tables = {
        "gdp": _levels(EA19=0.4 + gdp),
        "gdp_world": _levels(US=0.5 + gdp - relative_gdp),
        "shadow_rate": pd.DataFrame({"EA": us_rate + rate, "US": us_rate}, QUARTERS),
        "usd_per_eur": _levels(usd_per_eur=euro) / 85,
        "oil": _levels(price=oil) / 3,
    }
    loadings = np.linspace(0.5, 1.3, count)[:, None] * rng.uniform(0.7, 1.3, members)
    factors = {"hicp": (inflation / 0.25, 0.25)}
    for name, sensitivity, size in _COMPONENTS:
        innovations = sensitivity * shocks[:, 3] + rng.standard_normal(count)
        factors[name] = autoregression(innovations, 0.4), size
    for name, (factor, size) in factors.items():
        rates = 0.5 + size * (loadings * factor[:, None] + rng.standard_normal((count, members)))
        union = 0.5 + inflation if name == "hicp" else rates.mean(axis=1)
        tables[name] = _levels(EA=union, **dict(zip(EURO_AREA_19, rates.T, strict=True)))
    tables["hicp_core"].loc[:"2000Q4", ["EE", "SI"]] = np.nan
    return tables
