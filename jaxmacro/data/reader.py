"""The one reader behind every command."""

import warnings
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Literal, TypeAlias

import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.reading import publishers
from jaxmacro.data.reading.formats import WORKBOOKS, format_of, opening
from jaxmacro.data.reading.frame import frame_rows
from jaxmacro.data.reading.groups import split
from jaxmacro.data.reading.matlab import matlab_frame
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Options, Reading, Where, shown
from jaxmacro.data.reading.pivot import pivot
from jaxmacro.data.reading.records import parquet_frame, stata_frame
from jaxmacro.data.reading.table import Table
from jaxmacro.data.reading.text import TextFile
from jaxmacro.data.reading.workbook import open_sheets
from jaxmacro.errors import InputError, listing

_FRAMES = {"dta": stata_frame, "parquet": parquet_frame, "mat": matlab_frame}
Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series


def read(
    source: Source,
    *,
    where: Where | None = None,
    sheet: str | None = None,
    countries: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    dates: Literal["day-first", "month-first", "none"] | None = None,
    frequency: Literal["Y", "Q", "M", "D"] | None = None,
    duplicates: Literal["first", "last"] | None = None,
    encoding: str | None = None,
    log: DataLog | None = None,
) -> pd.DataFrame:
    """Read delimited text, a workbook, a Stata, Parquet or MATLAB file, or a DataFrame.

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
        dates: the order in dates like 01/02/2000, or "none" for a table without dates, whose
            index then counts the rows from 1.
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
        return _read_frame(source, reading)
    if not isinstance(source, str | PathLike):
        raise reading.error(f"a {type(source).__name__} cannot be read. Give a path or DataFrame.")
    path = Path(source).expanduser()
    with opening(path, reading):
        if (kind := format_of(path)) in WORKBOOKS:
            return _read_workbook(path, reading)
        if reading.options.sheet:
            raise reading.error("this is not a workbook. Leave out the option sheet.")
        if kind in _FRAMES:
            return _read_frame(_FRAMES[kind](path, reading), reading)
        if path.suffix.lower() == ".m":
            raise reading.error("MATLAB code is not run. Save the data as .mat or CSV.")
        return _read_text(path, reading)


def _read_frame(frame: pd.DataFrame, reading: Reading) -> Observations:
    table = Table(frame_rows(frame, reading), reading)
    if table.layout is None:
        table.number_rows(is_exact=True)
    return table.read(point_is_usual=True)


def _read_text(path: Path, reading: Reading) -> Observations:
    file = TextFile(path, reading)
    failures, tables = [], {}
    for separator in file.separators:
        try:
            table = tables[separator] = Table(file.rows(separator), reading)
        except InputError as error:  # quotes may only make sense with another separator
            failures.append(error)
            continue
        if table.layout:
            return table.read(point_is_usual=separator == ",", is_delimited=True)
        failures.append(table.no_table())
    for separator, table in tables.items():
        if table.number_rows():
            return table.read(point_is_usual=separator == ",", is_delimited=True)
    raise failures[0]


def _read_workbook(path: Path, reading: Reading) -> Observations:
    with open_sheets(path, reading) as sheets:
        names = [usual] if (usual := publishers.usual_sheet(sheets)) else list(sheets)
        tables = {name: Table(sheets[name], reading) for name in names}
        observing = [name for name, table in tables.items() if table.mentions(reading.observed)]
        names = observing[:1] or names
        found = [name for name in names if tables[name].layout]
        found = found or [name for name in names if tables[name].number_rows()] or names[:1]
        if len(found) != 1:
            raise reading.error(
                f"{len(found)} sheets hold a table: {listing(map(shown, found), most=20)}. "
                f"Choose one, as in {reading.option('sheet', *found[:1])}."
            )
        if usual and len(sheets) > 1:
            reading.note(f"the sheet {shown(usual)} is read; the option sheet takes another.")
        if len(sheets) > 1 or reading.options.sheet:
            reading.name += f", sheet {shown(found[0])}"
        return tables[found[0]].read(point_is_usual=False)
