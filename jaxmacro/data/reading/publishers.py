"""What single publishers' files mean, where no general rule can tell."""

import re
from collections.abc import Iterable, Iterator, Sequence

from jaxmacro.data.countries import find_country
from jaxmacro.data.reading.layout import Grid
from jaxmacro.data.reading.names import Cell, Row, text_of
from jaxmacro.data.reading.options import Reading

_DESTATIS = re.compile(r"(?:GENESIS-)?Tab(?:el)?le: \d{5}-\d{4}|statistics_code|Statistik_Code")
_DESTATIS_SIGNS: dict[Cell, Cell] = {"-": "0", "x": "", "/": ""}
_FRED_TRANSFORMS = ("lin", "chg", "ch1", "pch", "pc1", "pca", "cch", "cca", "log")
_KRIPPNER_SHEET = re.compile(r"(?i).*monthly average SSR.*")
_WU_XIA_AREAS = {"US": "US", "ECB": "EA", "UK": "GB"}
_WU_XIA_FILE = rf"shadowrate_({'|'.join(_WU_XIA_AREAS)})"
KRIPPNER_FILE = re.compile(r"(?i)(?:international_)?SSR_estimates.*")
WU_XIA_FILE = re.compile(rf"(?i){_WU_XIA_FILE}|WuXiaShadowRate")


def with_usual_signs(head: Sequence[Row], rows: Iterator[Row], reading: Reading) -> Iterator[Row]:
    """At Destatis a dash is exactly zero, and x and / are missing."""
    if not any(_DESTATIS.match(text_of(cells[0])) for _, cells in head[:3]):
        return rows
    reading.note("a dash is read as zero, as Destatis means it.")
    return ((line, [_DESTATIS_SIGNS.get(cell, cell) for cell in cells]) for line, cells in rows)


def is_from_fred_add_in(grid: Grid, column: int) -> bool:
    """It writes a series' code above its dates, and below the code how it is transformed."""
    return len(grid) > 2 and text_of(grid[1][column]) in _FRED_TRANSFORMS


def usual_sheet(sheets: Iterable[str]) -> str | None:
    """Of Krippner's daily, month-end and monthly average rates, the last."""
    return next(filter(_KRIPPNER_SHEET.fullmatch, sheets), None)


def area_of_shadow_rate(heading: str) -> str | None:
    """The code for one of Krippner's or of Wu and Xia's names for a series."""
    if heading.endswith(" SSR"):
        return find_country(heading.removesuffix(" SSR"))
    if own := re.fullmatch(rf"(?i){_WU_XIA_FILE}", heading):
        return _WU_XIA_AREAS[own[1].upper()]
    return "US" if heading.startswith("Wu-Xia shadow federal funds rate") else None
