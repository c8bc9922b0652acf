"""A run's tables as one Excel workbook."""

import re
from collections.abc import Iterable, Iterator
from io import BytesIO
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from jaxmacro.results.record import Record

_MOST_ROWS = 1_048_575  # Excel's, less the headings


def _append(sheet: Any, rows: Iterable[Iterable[Any]]) -> None:
    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        value = ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", value)
        if not value.startswith(("=", "#")):
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # and no formula or error
        return text

    for row in rows:
        sheet.append([cell(value) for value in row])


def _sheets(result: Record) -> Iterator[tuple[str, pd.DataFrame]]:
    for name, table in result.tables.items():
        periods = {x: str for x, kind in table.dtypes.items() if isinstance(kind, pd.PeriodDtype)}
        title, table = re.sub(r"[\\/*?:\[\]']", "_", name)[:28], table.astype(periods)
        for number, first in enumerate(range(0, max(len(table), 1), _MOST_ROWS), 1):
            yield (title if number == 1 else f"{title} {number}"), table[first : first + _MOST_ROWS]


def workbook(result: Record) -> bytes:
    """A sheet of findings, then one for each table. A table too long for one goes on in more."""
    book = Workbook(write_only=True)
    lines = [result.title, result.data.notice, f"Data: {result.data.label}", *result.findings]
    lines += [f"Warning: {text}" for text in result.warnings]
    _append(book.create_sheet("About"), ([line] for line in lines if line))
    for title, table in _sheets(result):
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        _append(sheet, [table.columns])
        _append(sheet, table.itertuples(index=False, name=None))
    book.save(file := BytesIO())
    return file.getvalue()
