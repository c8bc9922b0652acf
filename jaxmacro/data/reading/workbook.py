"""Rows from the sheets of a workbook: xlsx, old Excel or OpenDocument."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path
from typing import Any
from xml.parsers import expat

from jaxmacro.data.reading.formats import check_size, explaining_damage, format_of
from jaxmacro.data.reading.names import Cell, Row
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.errors import suggest

Sheets = dict[str, Iterable[Iterable[object]]]  # the values of each row, read when they are needed
_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


@contextmanager
def open_sheets(path: Path, reading: Reading) -> Iterator[dict[str, Iterator[Row]]]:
    """The rows of each sheet, or of the one that the option names, without trailing empty cells."""
    opener = {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[format_of(path)]
    with opener(path, reading) as sheets:
        names = list(sheets)
        if wanted := reading.options.sheet:
            names = [name for name in sheets if name.strip().lower() == wanted.strip().lower()][:1]
            if not names:
                raise reading.error(f"there is no sheet {shown(wanted)}. {suggest(wanted, sheets)}")
        yield {name: _rows(sheets[name], reading) for name in names}


def _rows(sheet: Iterable[Iterable[object]], reading: Reading) -> Iterator[Row]:
    seen = 0
    with explaining_damage("workbook", reading):
        for line, values in enumerate(sheet, start=1):
            cells = [_cell(value) for value in values]
            check_size(reading, cells=(seen := seen + len(cells) + 1))
            while cells and cells[-1] == "":
                cells.pop()
            yield line, cells


def _cell(value: object) -> Cell:
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


@contextmanager
def _xlsx(path: Path, reading: Reading) -> Iterator[Sheets]:
    import openpyxl

    def values(sheet: Any) -> Iterator[Iterable[object]]:
        sheet.reset_dimensions()  # Eurostat's workbooks claim to have one cell
        yield from sheet.iter_rows(values_only=True)

    _scan_xlsx(path, reading)
    with path.open("rb") as stream, warnings.catch_warnings():
        # openpyxl warns of styles and extensions, which have no bearing on the values.
        warnings.filterwarnings("ignore", module="openpyxl")
        with explaining_damage("workbook", reading):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        with closing(book):
            yield {sheet.title: values(sheet) for sheet in book.worksheets}


def _scan_xlsx(path: Path, reading: Reading) -> None:
    """Enforce the limits before any XML is parsed. zipfile never unpacks more than is declared."""
    with zipfile.ZipFile(path) as archive:
        check_size(reading, size=sum(member.file_size for member in archive.infolist()))
        cells = 0
        for name in filter(lambda name: name.startswith("xl/worksheets/"), archive.namelist()):
            with archive.open(name) as stream:
                while chunk := stream.read(1 << 22):
                    check_size(reading, cells=(cells := cells + chunk.count(b"<c ")))
                    if b"<f>" in chunk and _UNCALCULATED.search(chunk):
                        reading.warn(
                            "some formulas were never calculated and count as empty cells. "
                            "Open the workbook in a spreadsheet program and save it."
                        )


@contextmanager
def _xls(path: Path, reading: Reading) -> Iterator[Sheets]:
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(name: str) -> Iterator[Iterable[object]]:
        yield from (map(value, row) for row in book.sheet_by_name(name).get_rows())

    check_size(reading, size=path.stat().st_size)
    try:
        book = xlrd.open_workbook(path, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
    except Exception as error:  # xlrd passes on whatever its parsers raise
        raise reading.error(
            "the workbook is damaged or password-protected. Save it again without a password."
        ) from error
    with book:
        yield {name: values(name) for name in book.sheet_names()}


@contextmanager
def _ods(path: Path, reading: Reading) -> Iterator[Sheets]:
    from python_calamine import CalamineWorkbook

    def values(name: str) -> Iterator[Iterable[object]]:
        yield from book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    with path.open("rb") as stream, explaining_damage("workbook", reading):
        _scan_ods(path, reading)
        book = CalamineWorkbook.from_filelike(stream)
    with book:
        yield {name: values(name) for name in book.sheet_names}


def _scan_ods(path: Path, reading: Reading) -> None:
    """Enforce the limits on the sheets' extent, which calamine fills in memory all at once."""
    earlier = rows = columns = height = width = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal earlier, rows, columns, height, width
        if tag == "table:table":
            earlier, rows, height, width = earlier + height * width, 0, 0, 0
        elif tag == "table:table-row":
            rows, columns = rows + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "table:formula" in attributes:
                if attributes.get("calcext:value-type") == "error":
                    reading.warn("some formulas end in an error and count as empty cells.")
                height, width = rows, max(width, columns)
                check_size(reading, cells=earlier + height * width)

    with zipfile.ZipFile(path) as archive, archive.open("content.xml") as stream:
        check_size(reading, size=sum(member.file_size for member in archive.infolist()))
        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.ParseFile(stream)
