"""Warnings about data that can be used but are probably not what was meant."""

import numpy as np
import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import UNDATED, frequency_of, periods_per_year, span, with_every_period
from jaxmacro.errors import listing

_PANDEMIC = ("2020-03", "2021-06")
_SHARED_CRISES = (("2008-09", "2009-12"), ("2020-01", "2021-12"))


def warn_if_seasonal(table: pd.DataFrame, *, name: str, log: DataLog) -> None:
    """Warn of levels whose growth depends strongly on the time of year.

    The measure is Kruskal and Wallis's, on ranks, so that a few wild quarters do not move it.
    """
    if frequency_of(table.index) not in "QM":
        return
    seasons = periods_per_year(table.index)
    ranks = _log_levels(table).diff().rank()
    ranks -= ranks.mean()
    by_season = ranks.groupby(ranks.index.asi8 % seasons).transform("mean").where(ranks.notna())
    explained = (by_season**2).sum() / (ranks**2).sum()
    statistic = (ranks.count() - 1) * explained
    beyond_chance = {4: 16.27, 12: 31.26}[seasons]  # the chi-squared quantile at 0.999
    if found := list(table.columns[(explained > 0.3) & (statistic > beyond_chance)]):
        log.warn(
            f"{name}: strong seasonality in {listing(found)}, where adjusted series are expected. "
            "Use the seasonally adjusted series (s_adj=SCA at Eurostat)."
        )


def warn_if_rates(table: pd.DataFrame, *, name: str, log: DataLog) -> None:
    """Warn of columns that look like rates of change where levels are expected."""
    logs = _log_levels(table)
    step = logs.diff().abs().median()
    small_and_jumpy = (table.abs().median() < 15) & (step > (25 if _is_annual(table) else 5))
    # An index with the previous period as 100 moves as much in one period as it ever does.
    trendless = (logs - logs.median()).abs().median() < 1.2 * step
    around_100 = table.median().between(97, 106) & trendless & (table.count() >= 20)
    if found := list(table.columns[(table < 0).any() | small_and_jumpy | around_100]):
        log.warn(
            f"{name}: the values of {listing(found)} look like rates of change, where levels are "
            "expected. Use the series in levels or as an index with a fixed base."
        )


def warn_if_break(table: pd.DataFrame, *, name: str, log: DataLog) -> None:
    """Warn of a lasting jump in one column that is far outside its own experience."""
    if frequency_of(table.index) in ("D", UNDATED):
        return
    changes = _log_levels(table).diff()
    # Measured against nearby periods, so that years of high inflation are no break.
    window = max(2 * periods_per_year(table.index), 8) + 1
    nearby = changes.rolling(window, center=True, min_periods=4)
    jumps = changes - nearby.median()
    nearby_spread = jumps.abs().rolling(window, center=True, min_periods=4).median()
    spread = nearby_spread.clip(lower=jumps.abs().median(), axis=1)
    lasting = jumps.rolling(3, center=True, min_periods=1).sum() / jumps > 0.6
    unusual = jumps.abs() > (5 if _is_annual(table) else 9) * spread
    # In the shared crises only a jump too large for any recession counts, such as a new unit.
    least = np.where(_within(changes.index, *_SHARED_CRISES), 50, 12)[:, None]
    large = (jumps.abs() > least) & (changes.abs() > least)
    rows, columns = np.nonzero((lasting & unusual & large).to_numpy())
    found = [
        f"{changes.columns[column]} in {changes.index[row]} "
        f"({np.expm1(changes.iat[row, column] / 100):+.0%})"
        for row, column in zip(rows, columns, strict=True)
    ]
    if found:
        log.warn(
            f"{name}: the level jumps for {listing(found)}, which may be a break in the "
            "statistics. Check the series, and whether the results hold without it."
        )


def in_pandemic(periods: pd.PeriodIndex) -> np.ndarray:
    """Which periods overlap March 2020 to June 2021."""
    if frequency_of(periods) == UNDATED:
        return np.zeros(len(periods), bool)
    return _within(periods, _PANDEMIC)


def warn_if_pandemic(periods: pd.PeriodIndex, *, log: DataLog, remedy: str) -> None:
    """Warn if an estimation sample reaches into the pandemic. `remedy` is a full sentence."""
    inside = periods[in_pandemic(periods)]
    if len(inside):
        log.warn(
            f"The estimation sample includes the pandemic ({span(inside)}), whose swings can "
            f"dominate the estimates. {remedy}"
        )


def _within(periods: pd.PeriodIndex, *windows: tuple[str, str]) -> np.ndarray:
    firsts, lasts = periods.asfreq("M", "start"), periods.asfreq("M", "end")
    return np.any([(lasts >= first) & (firsts <= last) for first, last in windows], axis=0)


def _is_annual(table: pd.DataFrame) -> bool:
    return frequency_of(table.index) == "Y"


def _log_levels(table: pd.DataFrame) -> pd.DataFrame:
    return 100 * np.log(with_every_period(table.where(table > 0)))
