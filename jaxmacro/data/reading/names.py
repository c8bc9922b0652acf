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


NO_HEADING = ("", "Unnamed: 0")
YEAR = _names("year, jahr, année, annee, anno, año, ano, jaar, rok, år, vuosi, év, anul, έτος")
MONTH = _names("month, monat, mois, mese, mes, mês, maand, miesiąc, měsíc, månad, måned, kuukausi")
DAY = _names("day, tag, jour, giorno, día, dia, dag, dzień")
_QUARTER = _names("quarter, qtr, quartal, vierteljahr, trimestre, kwartaal, kwartał, kvartal")
_PERIOD = _names("period, periode, période, periodo, período, perioden")
# What goes with a year, under the letter that a number then takes.
PARTS = {"Q": _QUARTER, "M": MONTH, "W": _names("week, woche, semaine"), "": _PERIOD}
# In order of preference, where a file has several.
TIME = (
    *_names("time period, period, time, observation date, date, dates, sasdate, excel last"),
    *_names("qdate, mdate, yyyymmdd, yyyymm, yyyyqq, quarter, month, year, day, obs"),
    *_names("datum, zeit, fecha, data, dato"),
    *_PERIOD,
    *_QUARTER,
    *MONTH,
    *YEAR,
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
# Beside the rows above the data: what gives each series' code, and how other facts begin.
CODE = _names("code, cdid, id, series id, series code, mnemonic, ticker, identifier, series key")
_METADATA = _names(
    "unit, units, preunit, einheit, unité, dimension, scale, multiplier, currency, decimals, "
    "dezimalstellen, source, quelle, frequency, frequenz, format, start, end, release, next, last, "
    "updated, stand, dernière, important, note, notes, comment, kommentar, transform, "
    "transformation, tcode, factors, base, basisjahr, category, kategorie, seasonal, publication"
)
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


def is_time(heading: str) -> bool:
    """A word for time, or the range that Haver puts in its place, such as 200101 *M."""
    return plain(heading) in TIME or bool(
        re.fullmatch(r"\d{4,8} (?:[*!][A-Za-z]|\d{4,8})", heading)
    )


def is_attribute(heading: str) -> bool:
    return plain(heading) in ATTRIBUTE or plain(heading).endswith(" flags") or is_time(heading)


def is_unit(text: str) -> bool:
    words = "%|percent|per cent|[$€£]|mio|mrd|mill?ion|bn|billion|thousand"
    return bool(
        re.fullmatch(rf"(?i)-|.*= ?100\)?|[(\[].*[)\]]|(?:in )?\(?(?:{words})s?(?:\W.*)?", text)
    )


def is_metadata(key: str) -> bool:
    """Whether a row that starts with this text describes the series. Haver's start with a dot."""
    return bool(re.match(r"\.[A-Za-z]", key)) or plain(key).partition(" ")[0] in _METADATA
