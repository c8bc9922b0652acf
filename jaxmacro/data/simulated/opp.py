"""A simulated currency union whose central bank has three instruments and publishes projections.

Surprises move the instruments, which move each member's inflation with a lag. Inflation also has
a slow common part, which policy leaves alone and the staff project; so policy is not optimal.
"""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from jaxmacro.data.countries import EURO_AREA_19

_MONTHS = pd.period_range("1998-01", "2019-12", freq="M", name="period")
_MEMBERS = list(EURO_AREA_19)
_SENSITIVITY = np.linspace(0.7, 1.3, len(_MEMBERS))
_PEAK_MONTHS = np.array([5, 16, 29])  # of the target rate, forward guidance and QE
_PERSISTENCE = 0.97
_LOADINGS = pd.DataFrame(
    {
        "target": [1, 0.8, 0.7, 0.5, 0.3, 0.1, 0],
        "timing": [0.2, 0.7, 1, 1, 0.7, 0.3, 0.1],
        "forward_guidance": [0, 0.1, 0.3, 0.7, 1, 0.9, 0.5],
        "qe": [0, 0, 0, 0, 0.1, 0.6, 1],
    },
    [f"OIS_{term}" for term in ("1M", "3M", "6M", "1Y", "2Y", "5Y", "10Y")],
)


def true_responses(months: int) -> np.ndarray:
    """Of year-on-year inflation to a percentage point, by member, instrument and month."""
    humps = np.exp(-(((np.arange(months) - _PEAK_MONTHS[:, None]) / 6) ** 2))
    return -0.8 * _SENSITIVITY[:, None, None] * humps


def _windows(surprises: pd.DataFrame, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    days = _MONTHS.asfreq("D", "start") + rng.integers(3, 10, len(_MONTHS))

    def window(*factors: str) -> pd.DataFrame:
        changes = surprises[[*factors]] @ _LOADINGS[[*factors]].T
        return (changes + rng.normal(0, 0.2, changes.shape)).set_axis(days)

    return {
        "surprises_release": window("target"),
        "surprises_conference": window("timing", "forward_guidance", "qe"),
    }


def _index(inflation: np.ndarray) -> np.ndarray:
    """Prices by year, month and member, from their year-on-year rates."""
    first_year = 70 * (1 + 0.004 * np.sin(np.arange(12) * np.pi / 6) + np.arange(12) / 600)
    return first_year[:, None] * np.cumprod(1 + inflation.reshape(-1, 12, len(_MEMBERS)) / 100, 0)


def _projections(slow: np.ndarray, effects: np.ndarray, actual: np.ndarray) -> pd.DataFrame:
    """Each June and December, annual inflation as expected from what is known by then."""
    parts, padding = [], np.zeros((36, len(_MEMBERS)))
    for now in np.flatnonzero((_MONTHS.year >= 2015) & (_MONTHS.month % 6 == 0)):
        ahead = np.arange(1, len(_MONTHS) + len(padding) - now)
        expected = 2 + slow[now] * _PERSISTENCE ** ahead[:, None]
        expected += effects[: now + 1, now + ahead].sum(0)
        annual = _index(np.concatenate([actual[: now + 1], expected])).mean(1)
        years = np.arange(now // 12, now // 12 + 3 + (now % 12 == 11))
        growth = 100 * (annual[years] / annual[years - 1] - 1)
        table = pd.DataFrame(growth.round(2), years + _MONTHS[0].year, _MEMBERS)
        rows = (
            table.rename_axis(index="period", columns="country").stack().reset_index(name="value")
        )
        parts.append(rows.assign(variable="hicp_inflation", vintage=str(_MONTHS[now])))
    return pd.concat(parts, ignore_index=True)


def _gdp(effects: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """Quarterly. Policy moves the level of output as it moves inflation."""
    pushes = rng.normal(0.15, 0.2, (len(_MONTHS), 1)) + rng.normal(0, 0.2, effects.shape)
    monthly = pd.DataFrame(100 * np.exp((pushes.cumsum(0) + effects) / 100), _MONTHS, _MEMBERS)
    return monthly.groupby(_MONTHS.asfreq("Q")).sum()


def opp_tables(seed: int = 0, *, reaction: float = 0.0) -> dict[str, pd.DataFrame]:
    """Monthly prices and interest rates, GDP, surprises by day, weights and projections.

    With a `reaction`, each instrument also answers the common shock to inflation. That weakens
    the surprises as instruments, and makes a rise in rates seem to raise inflation.
    """
    rng, months, members = np.random.default_rng(seed), len(_MONTHS), len(_MEMBERS)
    surprises = pd.DataFrame(
        rng.normal(0, [12, 4, 12, 14], (months, 4)), _MONTHS, _LOADINGS.columns
    )
    surprises.loc[_MONTHS.year < 2014, "qe"] = 0.0
    news = surprises.drop(columns="timing").to_numpy() / 100
    changes = news + rng.normal(0, [0.03, 0.03, 0.08], news.shape)
    common = rng.normal(0, 0.07, (months, 1))
    changes += reaction * common
    overnight, slope, long = (np.array([3, 0.5, 4.5]) + changes.cumsum(0)).T

    # effects[s, t] is what the policy of month s does to inflation in month t.
    effects, responses = np.zeros((months, months + 48, members)), true_responses(48)
    for month, change in enumerate(changes):
        effects[month, month : month + 48] = (change @ responses).T
    shocks = common + rng.normal(0, 0.07, (months, members))
    shocks[_MONTHS.year == 2014] -= 0.1  # a disinflation, for the first rounds to find
    slow, by_policy = lfilter([1], [1, -_PERSISTENCE], shocks, axis=0), effects.sum(0)[:months]
    inflation = 2 + slow + by_policy
    years, size = _MONTHS.asfreq("Y").unique(), rng.uniform(1, 10, members)
    windows = _windows(surprises, rng)
    prices = pd.DataFrame(_index(inflation).reshape(months, members), _MONTHS, _MEMBERS)
    gdp = _gdp(by_policy, rng)
    return {
        "hicp": prices.assign(EA=prices @ size / size.sum()),
        "gdp": gdp.assign(EA=gdp @ size),
        "hicp_weights": pd.DataFrame([size / size.sum()] * len(years), years, _MEMBERS),
        "projections": _projections(slow, effects, inflation),
        "money_market": pd.DataFrame({"eonia": overnight}, _MONTHS),
        "yield_curve": pd.DataFrame({"aaa_2y": overnight + slope, "aaa_10y": long}, _MONTHS),
        **windows,
    }
