"""Conversion to a coarser frequency."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import ADJECTIVES, PER_YEAR, UNDATED, frequency_of, with_every_period
from jaxmacro.errors import InputError, listing

_SUMMARIES = {"mean": "averages", "sum": "sums", "last": "end-of-period values"}
_LONGEST_CLOSURE = 10  # days between quotes that holidays can explain


def to_frequency(
    table: pd.DataFrame,
    frequency: Literal["Y", "Q", "M"] | str,
    *,
    how: Literal["mean", "sum", "last"] = "mean",
    name: str = "the table",
    log: DataLog | None = None,
) -> pd.DataFrame:
    """Annual, quarterly or monthly values. A period that a column covers in part is left out."""
    if frequency not in PER_YEAR:
        raise InputError(f"'{frequency}' is not a frequency. Choose from: Y, Q, M.")
    if how not in _SUMMARIES:
        raise InputError(f"'{how}' is not a way to convert. Choose from: {listing(_SUMMARIES)}.")
    own = frequency_of(table.index)
    if own == frequency:
        return table
    if own == UNDATED:
        raise InputError(
            f"{name} has no dates, but {ADJECTIVES[frequency]} data are needed. "
            "Add a column of periods."
        )
    if own == "W":
        table, own = table.set_axis(table.index.asfreq("D", "end")), "D"
    if own != "D" and PER_YEAR[own] < PER_YEAR[frequency]:
        raise InputError(
            f"{name} is {ADJECTIVES[own]}, but {ADJECTIVES[frequency]} data are needed. "
            "Give a series at that frequency or a finer one."
        )
    groups = table.sort_index().groupby(table.index.sort_values().asfreq(frequency))
    counts = groups.count()
    if own == "D":
        complete = table.sort_index().apply(_covered_by_days, periods=counts.index)
    else:
        complete = counts == PER_YEAR[own] // PER_YEAR[frequency]
    converted = groups.agg(how).where(complete).dropna(how="all")
    if converted.empty:
        raise InputError(
            f"{name} covers no whole period at {ADJECTIVES[frequency]} frequency. "
            "Give a longer series."
        )
    if log:
        partial = counts.index[((counts > 0) & ~complete).any(axis=1)]
        dropped = f" Left out where incomplete: {listing(partial)}." if len(partial) else ""
        log.step(
            f"{name}: {ADJECTIVES[own]} values became {ADJECTIVES[frequency]} "
            f"{_SUMMARIES[how]}.{dropped}"
        )
    return converted.reindex(pd.period_range(*converted.index[[0, -1]], name="period"))


def at_one_frequency(
    tables: Mapping[str, pd.DataFrame], frequency: str | None, log: DataLog
) -> dict[str, pd.DataFrame]:
    """The tables as a model takes them that needs no calendar, only evenly spaced periods.

    By default the frequency is the coarsest among them. Dates a week apart count as weekly.
    """
    found = {frequency_of(table.index) for table in tables.values()}
    if frequency is None and found == {UNDATED}:
        if len({len(table) for table in tables.values()}) > 1:
            log.warn(
                f"{listing(tables)} have no dates and differ in length. They are taken to start "
                "together; if they do not, add a column of periods."
            )
        return dict(tables)
    frequency = frequency or next((code for code in PER_YEAR if code in found), None)
    if frequency == "W" or (frequency is None and any(map(is_weekly, tables.values()))):
        return {name: in_weeks(table, name, log) for name, table in tables.items()}
    if frequency is None and UNDATED not in found:
        log.warn(
            f"{listing(tables)}: daily values became monthly averages. To use every day, give "
            "the series without their dates."
        )
    return {n: to_frequency(x, frequency or "M", name=n, log=log) for n, x in tables.items()}


def is_weekly(table: pd.DataFrame) -> bool:
    """Whether there is at most one date in a week, and mostly one in every week."""
    if frequency_of(table.index) != "D":
        return frequency_of(table.index) == "W"
    weeks = table.index[table.notna().any(axis=1)].asfreq("W").asi8
    steps = np.diff(np.sort(weeks))
    return len(steps) > 1 and steps.min() == np.median(steps) == 1


def in_weeks(table: pd.DataFrame, name: str, log: DataLog) -> pd.DataFrame:
    """One row for each week from Monday to Sunday, with the mean of its values."""
    if (own := frequency_of(table.index)) not in "WD":
        raise InputError(
            f"{name} is {ADJECTIVES[own]}, but weekly data are needed. "
            "Give a series with a date for each week or day."
        )
    if own == "D":
        kind = "each date stands for its week" if is_weekly(table) else "days are averaged by week"
        log.step(f"{name}: {kind}, from Monday to Sunday.")
    return with_every_period(table.groupby(table.index.asfreq("W")).mean())


def _covered_by_days(values: pd.Series, periods: pd.PeriodIndex) -> pd.Series:
    """Which periods a dated series covers. Events, being sparse, cover every period with one."""
    dates = values.dropna().index
    covered = pd.Series(periods.isin(dates.asfreq(periods.freq)), periods)
    days = dates.asi8
    steps = np.diff(days)
    if len(steps) == 0 or (usual := int(np.median(steps))) > 7:
        return covered
    starts, ends = periods.asfreq("D", "start").asi8, periods.asfreq("D", "end").asi8 + 1
    # Stretches without a quote: before the first, after the last, and long ones between.
    pauses = np.flatnonzero(steps > _LONGEST_CLOSURE + usual)
    stretches = [
        (starts[0], days[0]),
        *zip(days[pauses] + 1, days[pauses + 1], strict=True),
        (days[-1] + 1, ends[-1]),
    ]
    tolerated = min(usual, 5)  # working days; weekly data skip a week by design
    for first, last in stretches:
        overlap = np.array([np.maximum(starts, first), np.minimum(ends, last)])
        covered &= np.busday_count(*overlap.astype("datetime64[D]")) <= tolerated
    return covered
