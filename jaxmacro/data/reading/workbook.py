"""Rows from the sheets of an xlsx workbook."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from jaxmacro.data.reading import limits
from jaxmacro.data.reading.names import Cell, Row
from jaxmacro.data.reading.options import Reading
from jaxmacro.errors import InputError

_UNCALCULATED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def is_workbook(path: Path) -> bool:
    with path.open("rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            return False
    with zipfile.ZipFile(path) as archive:
        return "xl/workbook.xml" in archive.namelist()


@contextmanager
def open_sheets(path: Path, reading: Reading) -> Iterator[dict[str, Any]]:
    """The worksheets by name, for `sheet_rows`."""
    import openpyxl

    _scan(path, reading)
    with path.open("rb") as stream, warnings.catch_warnings():
        # openpyxl warns of styles and extensions, which have no bearing on the values.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _explaining_damage(reading):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        with closing(book):
            yield {sheet.title: sheet for sheet in book.worksheets}


def sheet_rows(sheet: Any, reading: Reading) -> Iterator[Row]:
    """Rows without their trailing empty cells."""
    sheet.reset_dimensions()  # Eurostat's workbooks claim to have one cell
    seen = 0
    with _explaining_damage(reading):
        for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            _check_cells(seen := seen + len(values) + 1, reading)
            cells = [_cell(value) for value in values]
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
def _explaining_damage(reading: Reading) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML parsers raise
        raise reading.error(
            f"the workbook is damaged ({error}). Download or save it again."
        ) from error


def _scan(path: Path, reading: Reading) -> None:
    """Enforce the limits before any XML is parsed. zipfile never unpacks more than is declared."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise reading.error(
                f"the workbook unpacks to more than the limit of {limits.WORKBOOK_BYTES:,} bytes. "
                "Save the sheet as CSV."
            )
        cells = 0
        for name in filter(lambda name: name.startswith("xl/worksheets/"), archive.namelist()):
            with archive.open(name) as stream:
                while chunk := stream.read(1 << 22):
                    _check_cells(cells := cells + chunk.count(b"<c "), reading)
                    if b"<f>" in chunk and _UNCALCULATED.search(chunk):
                        reading.warn(
                            "some formulas were never calculated and count as empty cells. "
                            "Open the workbook in a spreadsheet program and save it."
                        )


def _check_cells(cells: int, reading: Reading) -> None:
    if cells > limits.WORKBOOK_CELLS:
        raise reading.error(
            f"the workbook has more than the limit of {limits.WORKBOOK_CELLS:,} cells. "
            "Save the sheet as CSV."
        )
