"""Periods, and the index of a table: years, quarters, months, weeks, days or numbered rows."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.data.period_labels import PER_YEAR as PER_YEAR
from jaxmacro.data.period_labels import UNDATED as UNDATED
from jaxmacro.data.period_labels import parse_label as parse_label
from jaxmacro.errors import InputError

ADJECTIVES = {
    "Y": "annual",
    "Q": "quarterly",
    "M": "monthly",
    "W": "weekly",
    "D": "daily",
    UNDATED: "undated",
}
EXAMPLES = "2000, 2000Q1, 2000-01, Jan 2000 or 2000-01-31"
_period_type = cache(pd.PeriodDtype)


def parse_period(text_or_period: object, *, what: str = "--start") -> pd.Period:
    """One period, at the frequency in which it is written."""
    if isinstance(text_or_period, pd.Period):
        return text_or_period
    label = parse_label(str(text_or_period))
    if label is None or label.short_year:
        raise InputError(f"{what}: '{text_or_period}' is not a period. Write it like {EXAMPLES}.")
    if label.counted and label.part <= 4:
        raise InputError(
            f"{what}: '{text_or_period}' may be a quarter or a month. Write it like {EXAMPLES}."
        )
    readings = {reading for reading in (label, label.swapped()) if reading.exists()}
    if len(readings) > 1:
        raise InputError(
            f"{what}: '{text_or_period}' may have the day or the month first. "
            "Write it like 2000-01-31."
        )
    return pd.Period(ordinal=readings.pop().ordinal(), freq=label.frequency)


def frequency_of(index_or_period: pd.Index | pd.Period) -> str:
    """Y, Q, M, W or D, or UNDATED for row numbers under the name "period"."""
    if isinstance(index_or_period, pd.PeriodIndex | pd.Period):
        if (name := index_or_period.freqstr) in ("Y-DEC", "Q-DEC", "M", "W-SUN", "D"):
            return name[0]
    elif index_or_period.name == "period" and index_or_period.dtype.kind == "i":
        return UNDATED
    raise InputError(
        "The table needs an index of calendar years, quarters, months or days. "
        "Pass it through jaxmacro.data.read first."
    )


def periods_per_year(index_or_period: pd.Index | pd.Period) -> int:
    """1, 4, 12 or 52."""
    frequency = frequency_of(index_or_period)
    if frequency == "D":
        raise InputError(
            "Daily data have no fixed number of periods a year. "
            "Convert them to months or quarters with jaxmacro.data.to_frequency."
        )
    if frequency == UNDATED:
        raise InputError(
            "The data have no dates, so they have no years or seasons. Add a column of periods."
        )
    return PER_YEAR.get(frequency, 52)


def period_index(ordinals: np.ndarray, frequency: str) -> pd.Index:
    """The periods with these ordinals, as `Label.ordinal` counts them."""
    if frequency == UNDATED:
        return pd.Index(ordinals, name="period")
    return pd.PeriodIndex(pd.arrays.PeriodArray(ordinals, _period_type(frequency)), name="period")


def periods_between(first: Any, last: Any) -> pd.Index:
    """Every period, or every row number, from `first` to `last`."""
    if isinstance(first, pd.Period):
        return pd.period_range(first, last, name="period")
    return pd.RangeIndex(first, last + 1, name="period")


def with_every_period(table: pd.DataFrame) -> pd.DataFrame:
    """The table with an empty row for each period that its index skips, unless it is daily."""
    if frequency_of(table.index) == "D" or not len(table):
        return table
    return table.reindex(periods_between(table.index.min(), table.index.max()))


def span(index: pd.Index) -> str:
    """The first and last period, for messages."""
    return f"{index[0]} to {index[-1]}" if len(index) > 1 else str(index[0])
