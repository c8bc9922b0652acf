"""The one reader behind every command."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from gzip import BadGzipFile
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import EXAMPLES
from jaxmacro.data.reading.body import Body
from jaxmacro.data.reading.frame import frame_rows
from jaxmacro.data.reading.groups import split
from jaxmacro.data.reading.layout import Layout, find_layout, take_head
from jaxmacro.data.reading.names import Row, text_of
from jaxmacro.data.reading.observations import Collector, Observations
from jaxmacro.data.reading.options import Options, Reading, Where, shown
from jaxmacro.data.reading.pivot import pivot
from jaxmacro.data.reading.text import TextFile
from jaxmacro.data.reading.workbook import is_workbook, open_sheets, sheet_rows
from jaxmacro.errors import InputError, listing, suggest

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series


def read(
    source: Source,
    *,
    where: Where | None = None,
    sheet: str | None = None,
    countries: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    dates: Literal["day-first", "month-first"] | None = None,
    frequency: Literal["Y", "Q", "M", "D"] | None = None,
    duplicates: Literal["first", "last"] | None = None,
    encoding: str | None = None,
    log: DataLog | None = None,
) -> pd.DataFrame:
    """Read a CSV, TSV, gzip, zip or xlsx file, or a DataFrame, in any common layout.

    The result has a sorted PeriodIndex named "period" and one float column a series, with NaN
    where a value is missing. Countries get their ISO alpha-2 codes. A file that can be read in
    more than one way raises an InputError that names the option to add.

    Args:
        where: a value, or a list of values, for some of the file's dimensions, such as
            `{"unit": "CLV10_MEUR", "s_adj": "SCA"}`. The headings of a wide table are "column".
        sheet: the sheet of a workbook that has several tables.
        countries: True if the series are countries, False to keep every name as it is written.
            By default, names become codes only if they look like countries taken together.
        decimal: the decimal mark.
        dates: the order in dates like 01/02/2000.
        frequency: the one to keep from a file that mixes them, or the one that dates stand for.
        duplicates: which to keep of two values for one period.
        encoding: of a text file that is neither Unicode nor Western European.
        log: receives notes and warnings. Without it, warnings are issued as Python warnings.
    """
    options = Options(where, sheet, countries, decimal, dates, frequency, duplicates, encoding)
    reading = Reading(source_name(source, "the table"), options, log or DataLog())
    table = read_source(source, reading)
    if log is None:
        for text in reading.log.warnings:
            warnings.warn(text, stacklevel=2)
    return table


def source_name(source: object, otherwise: str) -> str:
    """A file's name without its folder, for messages."""
    return (Path(source).name or str(source)) if isinstance(source, str | PathLike) else otherwise


def read_source(source: Source, reading: Reading) -> pd.DataFrame:
    """`read`, for callers that name the source and spell remedies in their own way."""
    return pivot(_observe(source, reading), reading)


def read_groups(
    source: Source, by: Sequence[str], reading: Reading, only: Sequence[str] = ()
) -> dict[tuple[str, ...], pd.DataFrame]:
    """One table for each combination of the dimensions `by`, from one pass over the source.

    `only` names the labels of the last dimension to keep; by default all.
    """
    parts = split(_observe(source, reading), by, reading)
    return {key: pivot(part, reading) for key, part in parts if not only or key[-1] in only}


def _observe(source: Source, reading: Reading) -> Observations:
    if isinstance(source, pd.Series):
        source = source.to_frame("value" if source.name is None else source.name)
    if isinstance(source, pd.DataFrame):
        return _Table(frame_rows(source, reading), reading).read(point_is_usual=True)
    if not isinstance(source, str | PathLike):
        raise reading.error(f"a {type(source).__name__} cannot be read. Give a path or DataFrame.")
    path = Path(source).expanduser()
    try:
        if not path.is_file():
            problem = "is not a regular file" if path.exists() else "does not exist"
            raise InputError(f"{source} {problem}. Give the path of a CSV, TSV or xlsx file.")
        return _read_workbook(path, reading) if is_workbook(path) else _read_text(path, reading)
    except (BadGzipFile, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error) as error:
        raise reading.error(
            f"the compressed file is damaged or cut off ({error}). Download it again."
        ) from None
    except OSError as error:
        raise reading.error(
            f"the file cannot be opened ({error.strerror}). Close it in other programs, and check "
            "your permission to read it."
        ) from None


class _Table:
    """Rows whose head has been searched for a layout."""

    def __init__(self, rows: Iterator[Row], reading: Reading) -> None:
        self.rows, self.reading = rows, reading
        self.head = take_head(rows, reading)
        self.layout: Layout | None = find_layout(self.head, reading.options.filters())

    def read(self, *, point_is_usual: bool, is_delimited: bool = False) -> Observations:
        if self.layout is None:
            raise self.no_table()
        body = Body(self.layout, self.head[self.layout.header], self.reading, is_delimited)
        rows = chain(self.head[self.layout.start :], self.rows)
        point_is_usual = point_is_usual or bool(self.layout.packed)
        return Collector(body).collect(rows, point_is_usual=point_is_usual)

    def no_table(self) -> InputError:
        if len(self.head) < 2:
            return self.reading.error("there are no rows of data. Download or export it again.")
        first, second = (shown(", ".join(map(text_of, cells))) for _, cells in self.head[:2])
        return self.reading.error(
            f"no table of periods and numbers was found; it begins {first}, then {second}. It "
            f"needs a row of headings, and periods in a column or in that row, like {EXAMPLES}."
        )


def _read_text(path: Path, reading: Reading) -> Observations:
    if reading.options.sheet:
        raise reading.error("this is not a workbook. Leave out the option sheet.")
    file = TextFile(path, reading)
    failures = []
    for separator in file.separators:
        try:
            table = _Table(file.rows(separator), reading)
        except InputError as error:  # quotes may only make sense with another separator
            failures.append(error)
            continue
        if table.layout:
            return table.read(point_is_usual=separator == ",", is_delimited=True)
        failures.append(table.no_table())
    raise failures[0]


def _read_workbook(path: Path, reading: Reading) -> Observations:
    with open_sheets(path, reading) as sheets:
        if wanted := reading.options.sheet:
            chosen = [name for name in sheets if name.strip().lower() == wanted.strip().lower()]
            if not chosen:
                raise reading.error(f"there is no sheet {shown(wanted)}. {suggest(wanted, sheets)}")
            sheets = {chosen[0]: sheets[chosen[0]]}
        tables = {
            name: _Table(sheet_rows(sheet, reading), reading) for name, sheet in sheets.items()
        }
        found = [name for name, table in tables.items() if table.layout] or list(tables)[:1]
        if len(found) != 1:
            raise reading.error(
                f"{len(found)} sheets hold a table: {listing(map(shown, found), most=20)}. "
                f"Choose one, as in {reading.option('sheet', *found[:1])}."
            )
        if len(tables) > 1 or wanted:
            reading.name += f", sheet {shown(found[0])}"
        return tables[found[0]].read(point_is_usual=False)
