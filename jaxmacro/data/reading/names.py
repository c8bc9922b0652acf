"""Cells and rows, and what column headings mean in publishers' files."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter

Cell = str | float
Row = tuple[int, list[Cell]]  # the number that an editor or spreadsheet shows, and the cells


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


# In order of preference, where a file has several.
TIME = _names(
    "time period, period, time, observation date, date, dates, quarter, month, year, day, obs, "
    "periode, période, periodo, datum, zeit, quartal, monat, jahr, trimestre, mois, année, fecha"
)
VALUE = _names("obs value, value, values, observation value, wert, valeur")
COUNTRY = _names(
    "geo, ref area, reference area, country, location, country code, country name, reporter, "
    "geo codes, geo labels, geopolitical entity reporting, iso, iso2, iso3, countrycode"
)
MEASURE = _names(
    "unit, units, unit measure, unit of measure, unit code, unit mult, s adj, adjustment, "
    "seasonal adjustment, na item, coicop, coicop18, price base, transformation, measure, subject"
)
OWN_NAME = _names("variable, series, indicator")  # here r and R may be different things
# Dimensions whose values must never be mixed within one series.
DIMENSION = (*COUNTRY, *MEASURE, *OWN_NAME, *_names("indicator code, series code, vintage"))
# Notes on single observations, which never tell series apart.
ATTRIBUTE = TIME + _names(
    "obs flag, obs status, obs conf, obs com, obs pre break, conf status, flag, flags, "
    "flag codes, flag and footnotes, footnotes, value footnotes, observation status, last update, "
    "action, status, note, notes, remark, remarks, comment, comments, decimals, observation value"
)
# Names for a whole series, which repeat what its dimensions say.
DESCRIPTION = _names("key, series key, title, title compl, title ts")
SUMMARY = _names("total, totals, grand total, sum, summe, gesamt, average, mean")


def text_of(cell: Cell) -> str:
    """A cell as a label. Spreadsheets hold the year 2000 as the number 2000.0."""
    if not isinstance(cell, str):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    text = " ".join(cell.split())
    if not text.isprintable():
        text = "".join(filter(str.isprintable, text)).strip()
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def cells_at(positions: Sequence[int]) -> Callable[[Sequence[Cell]], tuple[Cell, ...]]:
    """`itemgetter`, but giving a tuple for any number of positions."""
    if len(positions) > 1:
        return itemgetter(*positions)
    return (lambda cells: (cells[positions[0]],)) if positions else (lambda cells: ())


def code_of(label: str) -> str:
    """The code in an SDMX label such as "CP_MEUR: Current prices"; other text as it is."""
    labelled = re.match(r"(\w+) ?: ?\S", label)
    return labelled[1] if labelled else label


@lru_cache(maxsize=4096)
def plain(heading: Cell) -> str:
    """A heading in the form of the lists above."""
    return " ".join(re.findall(r"[^\W_]+", code_of(text_of(heading)).lower()))
