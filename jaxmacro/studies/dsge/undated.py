"""Observations without dates, as Dynare's users often keep them: one named column a variable."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

from jaxmacro.data.reading.names import TIME, Row, plain, text_of
from jaxmacro.data.reading.numbers import parse_numbers
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.text import TextFile
from jaxmacro.data.reading.workbook import is_workbook, open_sheets, sheet_rows
from jaxmacro.errors import InputError, listing

MOST_TITLE_ROWS = 20


def read_undated(
    source: Any, variables: Container[str], observed: Sequence[str], reading: Reading
) -> pd.DataFrame | None:
    """Rows numbered from 1, or None if the source may have dates and is for the usual reader.

    A table has no dates if its first heading is one of `variables`, and none is a word for time.
    """
    if isinstance(source, pd.DataFrame):
        if not isinstance(source.index, pd.RangeIndex):
            return None
        cells = source.astype(object).where(source.notna(), "").to_numpy().tolist()
        rows: Any = enumerate([list(source), *cells], 1)
        return _table(rows, variables, observed, reading, point_is_usual=True)
    if not isinstance(source, str | Path) or not (path := Path(source).expanduser()).is_file():
        return None
    if path.suffix.lower() == ".m":
        raise reading.error("MATLAB code is not run. Save the data as .mat or CSV.")
    if path.suffix.lower() == ".mat":
        return _numbered(_matlab_columns(path, observed, reading))
    for rows, point_is_usual in _readings(path, reading):
        table = _table(iter(rows), variables, observed, reading, point_is_usual=point_is_usual)
        if table is not None:
            return table
    return None


def _readings(path: Path, reading: Reading) -> Iterator[tuple[list[Row], bool]]:
    """The rows under each likely separator, or of the sheet. The usual reader explains failures."""
    with suppress(OSError, EOFError, InputError):
        if is_workbook(path):
            with open_sheets(path, reading) as sheets:
                sheet = sheets.get(reading.options.sheet or next(iter(sheets), ""))
                rows = [] if sheet is None else list(sheet_rows(sheet, reading))
            yield rows, False
        else:
            file = TextFile(path, reading)
            yield from ((list(file.rows(mark)), mark == ",") for mark in file.separators)


def _table(
    rows: Iterator[Row],
    variables: Container[str],
    observed: Sequence[str],
    reading: Reading,
    *,
    point_is_usual: bool,
) -> pd.DataFrame | None:
    heads = ([text_of(cell) for cell in cells] for _, cells in islice(rows, MOST_TITLE_ROWS))
    names = next((head for head in heads if set(head) & set(observed)), [""])
    if names[0] not in variables or any(plain(n) in TIME and n not in variables for n in names):
        return None
    body = [(line, cells, any(map(text_of, cells))) for line, cells in rows]
    while body and not body[-1][2]:
        body.pop()
    if names.count("") == len(names) - 1:  # in a single column, a blank line is a missing value
        body = [(line, cells, True) for line, cells, _ in body]
    for line, cells, filled in body:
        if not filled or any(map(text_of, cells[len(names) :])):
            problem = "has more cells than headings" if filled else "is empty"
            raise reading.error(
                f"the row {problem}. Remove it, or write NaN where values lack.", line
            )
    if repeated := [name for name in observed if names.count(name) > 1]:
        raise reading.error(f"there are two columns {repeated[0]}. Remove one.")

    def column(name: str) -> np.ndarray:
        place = names.index(name)
        return parse_numbers(
            [cells[place] if place < len(cells) else "" for _, cells, _ in body],
            reading,
            lambda row, text: reading.error(f"{name}: {text}", body[row][0]),
            point_is_usual=point_is_usual,
        )

    return _numbered({name: column(name) for name in observed if name in names})


def _matlab_columns(path: Path, observed: Sequence[str], reading: Reading) -> dict[str, np.ndarray]:
    try:
        content = scipy.io.loadmat(path, variable_names=list(observed))
    except (OSError, ValueError, TypeError, NotImplementedError, scipy.io.matlab.MatReadError):
        raise reading.error("the file cannot be read. Save it with -v7, or as CSV.") from None
    if absent := [name for name in observed if name not in content]:
        raise reading.error(f"there is no variable {listing(absent)}. Add what is observed.")
    columns = {name: np.squeeze(content[name]) for name in observed}
    for name, values in columns.items():
        is_vector = values.shape == (columns[observed[0]].size,) and values.dtype.kind in "fiu"
        if not is_vector or np.isinf(values).any():
            raise reading.error(
                f"{name} must be a vector of finite numbers, as long as the others."
            )
    return columns


def _numbered(columns: dict[str, np.ndarray]) -> pd.DataFrame:
    table = pd.DataFrame(columns, dtype=float)
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="period"))
