"""The periods that several tables all cover."""

from collections.abc import Mapping
from typing import Any, Literal

import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import (
    ADJECTIVES,
    UNDATED,
    frequency_of,
    parse_period,
    periods_between,
    span,
)
from jaxmacro.errors import InputError, listing

Edges = dict[tuple[str, str], pd.Period]  # by table name and column
_TOLERATED_LOSS = 0.2  # of the periods that the typical series covers


def common_sample(
    tables: Mapping[str, pd.DataFrame],
    *,
    start: str | int | pd.Period | None = None,
    end: str | int | pd.Period | None = None,
    name: str = "Sample",
    log: DataLog | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables cut to the same periods, with no value missing.

    An edge that is not given is the furthest that every column reaches. The keys of `tables`
    name them in messages.
    """
    frequency = shared_frequency(tables)
    firsts, lasts = _edges(tables)
    earliest, latest = max(firsts.values()), min(lasts.values())
    starters, enders = _series_at(firsts, earliest), _series_at(lasts, latest)
    if earliest > latest:
        raise InputError(
            f"The series share no period: {enders} ends in {latest}, and {starters} starts in "
            f"{earliest}. Leave one of them out, or give longer series."
        )
    first = earliest if start is None else sample_bound(start, frequency, "start")
    last = latest if end is None else sample_bound(end, frequency, "end")
    covered = f"The data allow --start {earliest} --end {latest}."
    if first < earliest or last < earliest:
        raise InputError(f"{starters} has no value before {earliest}. {covered}")
    if last > latest or first > latest:
        raise InputError(f"{enders} has no value after {latest}. {covered}")
    if first > last:
        raise InputError(f"--start {first} is after --end {last}. {covered}")

    periods = periods_between(first, last)
    cut = {key: table.reindex(periods) for key, table in tables.items()}
    _refuse_gaps(cut, periods)
    if log:
        reasons = []
        if start is None and first > min(firsts.values()):
            reasons.append(f"the start is set by {starters}")
        if end is None and last < max(lasts.values()):
            reasons.append(f"the end is set by {enders}")
        log.step(
            f"{name}: " + "; ".join([f"{span(periods)}, {len(periods)} periods", *reasons]) + "."
        )
        usual_first = sorted(firsts.values())[(len(firsts) - 1) // 2] if start is None else first
        usual_last = sorted(lasts.values())[len(lasts) // 2] if end is None else last
        usual = periods_between(usual_first, usual_last)
        if len(periods) < (1 - _TOLERATED_LOSS) * len(usual):
            log.warn(
                f"{name}: only {span(periods)} is used, though the typical series covers "
                f"{span(usual)}: {' and '.join(reasons)}. Longer series would keep more."
            )
    return cut


def shared_frequency(tables: Mapping[str, pd.DataFrame]) -> str:
    frequencies = {key: frequency_of(table.index) for key, table in tables.items()}
    if len(set(frequencies.values())) != 1 or "D" in frequencies.values():
        found = listing(f"{key} is {ADJECTIVES[code]}" for key, code in frequencies.items())
        raise InputError(
            f"The series must all be annual, all quarterly or all monthly, but {found}. "
            "Convert them to one frequency."
        )
    return next(iter(frequencies.values()))


def _edges(tables: Mapping[str, pd.DataFrame]) -> tuple[Edges, Edges]:
    firsts, lasts = {}, {}
    for key, table in tables.items():
        for column, present in zip(table.columns, table.notna().to_numpy().T, strict=True):
            if not present.any():
                raise InputError(f"{key}: {column} has no values. Add them, or leave it out.")
            periods = table.index[present]
            firsts[key, column], lasts[key, column] = periods.min(), periods.max()
    return firsts, lasts


def _series_at(edges: Edges, period: pd.Period) -> str:
    columns: dict[str, list[str]] = {}
    for (key, column), edge in edges.items():
        if edge == period:
            columns.setdefault(key, []).append(column)
    return " and ".join(f"{key} ({listing(names)})" for key, names in columns.items())


def sample_bound(given: object, frequency: str, side: Literal["start", "end"]) -> Any:
    """The first or last period of a sample, or its row number if the data have no dates."""
    if frequency == UNDATED:
        if not str(given).isdecimal():
            raise InputError(f"--{side} is {given}, but the data have no dates. Give a row number.")
        return int(str(given))
    period = parse_period(given, what=f"--{side}")
    bound = period.asfreq(frequency, side)
    if frequency != "W" and bound.asfreq(period.freq, side) != period:
        raise InputError(
            f"--{side} {given} falls inside {bound}, and the data are {ADJECTIVES[frequency]}. "
            f"Give a whole period, such as --{side} {bound}."
        )
    return bound


def longest_run(whole: pd.Series) -> pd.Index:
    """The longest unbroken stretch of periods that are True; of equals, the latest."""
    runs = (~whole).cumsum()[whole]
    return runs.index[runs == runs.mode().iloc[-1]]


def _refuse_gaps(tables: Mapping[str, pd.DataFrame], periods: pd.PeriodIndex) -> None:
    missing = pd.concat(tables, axis=1).isna()
    if not missing.any(axis=None):
        return
    key, column = missing.any().idxmax()
    whole = ~missing.any(axis=1)
    remedy = "Fill the gap"
    if whole.any():
        longest = longest_run(whole)
        remedy += f", or use --start {longest[0]} --end {longest[-1]}"
    gaps = periods[missing[key, column].to_numpy()]
    raise InputError(f"{key}: {column} has no value in {listing(gaps)}. {remedy}.")
