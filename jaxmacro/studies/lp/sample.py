"""The periods of a local projection, whose series may start and end at different times."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.data.common_sample import sample_bound, shared_frequency
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import frequency_of, periods_between, span, with_every_period
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.validate import PeriodLike


def within(
    table: pd.DataFrame, start: PeriodLike | None, end: PeriodLike | None, name: str
) -> pd.DataFrame:
    """The rows from `start` to `end`, as far as the table has any."""
    frequency, covered = frequency_of(table.index), table.dropna(how="all").index
    first = covered.min() if start is None else sample_bound(start, frequency, "start")
    last = covered.max() if end is None else sample_bound(end, frequency, "end")
    if (inside := covered[(covered >= first) & (covered <= last)]).empty:
        raise InputError(
            f"{name}: there is no value from {first} to {last}. The data allow "
            f"--start {covered.min()} --end {covered.max()}."
        )
    return table.reindex(periods_between(inside.min(), inside.max()))


def require_unbroken(table: pd.DataFrame, name: str) -> None:
    """Refuse a column with no values, or with a gap between two of them."""
    table = with_every_period(table)
    for column, present in zip(table.columns, table.notna().to_numpy().T, strict=True):
        if not len(rows := present.nonzero()[0]):
            raise InputError(
                f"{name}: {column} has no value in {span(table.index)}. Use a longer sample."
            )
        if rows[-1] - rows[0] >= len(rows):
            gaps = table.index[rows[0] : rows[-1]][~present[rows[0] : rows[-1]]]
            raise InputError(
                f"{name}: {column} has no value in {listing(gaps)}. Fill the gap, with zeros if it "
                "is a shock that did not occur, or keep the periods on one side of it."
            )


def cut_sample(
    tables: Mapping[str, pd.DataFrame],
    start: PeriodLike | None,
    end: PeriodLike | None,
    log: DataLog,
) -> dict[str, pd.DataFrame]:
    """The tables on the same periods. Short series are logged, and a gap within one is refused."""
    shared_frequency(tables)
    periods = within(pd.concat(tables, axis=1), start, end, "The sample").index
    log.step(f"Sample: {span(periods)}. Each regression uses the periods that its series cover.")
    cut = {name: table.reindex(periods) for name, table in tables.items()}
    for name, table in cut.items():
        require_unbroken(table, name)
        shorter: dict[str, list[str]] = {}
        for column in table.columns[table.isna().any()]:
            shorter.setdefault(span(table[column].dropna().index), []).append(column)
        for covered, columns in shorter.items():
            log.step(f"{name}: the values of {listing(columns)} cover only {covered}.")
    return cut
