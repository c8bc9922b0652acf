"""Rows from a DataFrame, so that it is read exactly like a file."""

from collections.abc import Iterator
from datetime import date
from numbers import Real

import pandas as pd

from jaxmacro.data.periods import frequency_of, parse_label
from jaxmacro.data.reading.names import Cell, Row, text_of
from jaxmacro.data.reading.options import Reading
from jaxmacro.errors import InputError


def frame_rows(frame: pd.DataFrame, reading: Reading) -> Iterator[Row]:
    """Heading rows, numbered 0, and then the data, numbered from 1."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    levels = [level for level in levels if not _only_counts_rows(level)]
    for axis in (*levels, frame.columns):
        if isinstance(axis, pd.PeriodIndex) and not axis.freqstr.startswith("W-"):
            try:
                frequency_of(axis)
            except InputError:
                raise reading.error(
                    f"periods of frequency {axis.freqstr} are not calendar years, quarters, "
                    "months, weeks or days. Convert them with asfreq."
                ) from None
    names: list[Cell] = [_index_name(level) for level in levels]
    for depth in range(frame.columns.nlevels):
        headings = [text_of(_cell(heading)) for heading in frame.columns.get_level_values(depth)]
        is_last = depth == frame.columns.nlevels - 1
        yield 0, [*(name if is_last else "" for name in names), *headings]
    columns = [*levels, *(column for _, column in frame.items())]
    cells = [[_cell(value) for value in column.tolist()] for column in columns]
    yield from enumerate(map(list, zip(*cells, strict=True)), start=1)


def _only_counts_rows(index: pd.Index) -> bool:
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    return not all(parse_label(str(number)) for number in index)


def _index_name(index: pd.Index) -> str:
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) and index.name is None:
        return "period"
    return "" if index.name is None else str(index.name)


def _cell(value: object) -> Cell:
    if pd.isna(value) is True:  # for a cell that holds a list, the answer is an array
        return ""
    if isinstance(value, float | Real):
        return float(value)
    return value.isoformat()[:10] if isinstance(value, date) else str(value)
