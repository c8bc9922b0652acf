"""Periods as people write them."""

import calendar
import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from jaxmacro.errors import InputError

PER_YEAR = {"Y": 1, "Q": 4, "M": 12}
ADJECTIVES = {"Y": "annual", "Q": "quarterly", "M": "monthly", "D": "daily"}
EXAMPLES = "2000, 2000Q1, 2000-01, Jan 2000 or 2000-01-31"


class Label(NamedTuple):
    """One period label taken apart. `part` is the quarter or the month."""

    frequency: str
    year: int
    part: int = 1
    day: int = 1
    either_order: bool = False  # written like 01/02/2000, and stored here with the day first
    short_year: bool = False

    def swapped(self) -> "Label":
        """The reading with the month first."""
        return self._replace(part=self.day, day=self.part) if self.either_order else self

    def exists(self) -> bool:
        if not 1 <= self.part <= PER_YEAR.get(self.frequency, 12):
            return False
        return 1 <= self.day <= 28 or 1 <= self.day <= calendar.monthrange(self.year, self.part)[1]

    def ordinal(self) -> int:
        """Periods since the start of 1970, as pandas counts them."""
        if self.frequency == "D":
            return (date(self.year, self.part, self.day) - date(1970, 1, 1)).days
        return (self.year - 1970) * PER_YEAR[self.frequency] + self.part - 1


_MONTH_NAMES = (
    "january januar janvier janv gennaio gen enero ene januari jän",
    "february februar février févr febbraio febrero februari",
    "march märz mär mrz mars marzo maart mrt",
    "april avril avr aprile abril abr",
    "may mai maggio mag mayo mei",
    "june juni juin giugno giu junio",
    "july juli juillet juil luglio lug julio",
    "august août agosto ago augustus",
    "september sept septembre settembre set septiembre",
    "october oktober okt octobre ottobre ott octubre",
    "november novembre noviembre",
    "december dezember dez décembre déc dicembre dic diciembre",
)
_MONTHS = {
    name: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in (names[:3], *names.split())
}
_PIECES = {
    "year": r"(?P<year>(?:1[6-9]|2[0-2])\d\d)",
    "yy": r"(?P<year>(?:1[6-9]|2[0-2])\d\d|\d\d)",
    "n": r"(?P<part>\d\d?)",
    "nn": r"(?P<part>\d\d)",
    "name": rf"(?P<part>{'|'.join(_MONTHS)})\.?",
    "d": r"(?P<day>\d\d?)",
    "dd": r"(?P<day>\d\d)",
    "_": r"[-/.:_ ]{0,3}",
    "sep": r"[-/.] ?",
    "time": r"(?:[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)?)?",
}
_EITHER_ORDER = "{d}{sep}{n}{sep}{yy}{time}"
_FORMS = [
    (frequency, form == _EITHER_ORDER, re.compile(form.format_map(_PIECES), re.ASCII))
    for frequency, forms in {
        "Y": [r"(?:yr?)?{year}(?:[.,]0+|-?a1?| \[yr\d+\])?"],
        "Q": ["{year}{_}q{n}", "q(?P<part>[1-4]){_}'?{yy}", "{n}[. ]*q{_}{yy}"],
        "M": [
            "{year}{_}m{n}",
            "{year}[-/]{n}",
            "{year}{nn}",
            "m?{n}[-/ ]{year}",
            r"{nn}\.{year}",
            "{year}{_}{name}",
            "{name},?{_}{yy}",
        ],
        "D": [
            "{year}{sep}{n}{sep}{d}{time}",
            "{year}m{nn}d{dd}",
            "{year}{nn}{dd}",
            _EITHER_ORDER,
            "{d}(?:st|nd|rd|th)?{_}{name},?{_}{yy}{time}",
            "{name}{_}{d}(?:st|nd|rd|th)?(?:, ?|[- ]){year}{time}",
        ],
    }.items()
    for form in forms
]
_LAST_SHORT_YEAR = 49  # two-digit years run from 1950 to 2049


@lru_cache(maxsize=1 << 16)
def parse_label(text: str) -> Label | None:
    """Take a period label apart; None if the text is not one."""
    if len(text) > 60:
        return None
    text = re.sub(r"[\u2010-\u2015\u2212]", "-", " ".join(text.lower().split())).lstrip("'")
    for frequency, either_order, pattern in _FORMS:
        if match := pattern.fullmatch(text):
            fields = match.groupdict()
            year, part = int(fields["year"]), fields.get("part", "1")
            short_year = year < 100
            if short_year:
                year += 2000 if year <= _LAST_SHORT_YEAR else 1900
            number, day = _MONTHS.get(part) or int(part), int(fields.get("day", 1))
            label = Label(frequency, year, number, day, either_order, short_year)
            if label.exists() or label.swapped().exists():
                return label
    return None


def parse_period(text_or_period: object, *, what: str = "--start") -> pd.Period:
    """One period, at the frequency in which it is written."""
    if isinstance(text_or_period, pd.Period):
        return text_or_period
    label = parse_label(str(text_or_period))
    if label is None or label.short_year:
        raise InputError(f"{what}: '{text_or_period}' is not a period. Write it like {EXAMPLES}.")
    readings = {reading for reading in (label, label.swapped()) if reading.exists()}
    if len(readings) > 1:
        raise InputError(
            f"{what}: '{text_or_period}' may have the day or the month first. "
            "Write it like 2000-01-31."
        )
    return pd.Period(ordinal=readings.pop().ordinal(), freq=label.frequency)


def frequency_of(index_or_period: pd.Index | pd.Period) -> str:
    """Y, Q, M or D."""
    name = getattr(index_or_period, "freqstr", None)
    is_period = isinstance(index_or_period, pd.PeriodIndex | pd.Period)
    if not is_period or name not in ("Y-DEC", "Q-DEC", "M", "D"):
        raise InputError(
            "The table needs an index of calendar years, quarters, months or days. "
            "Pass it through jaxmacro.data.read first."
        )
    return name[0]


def periods_per_year(index_or_period: pd.Index | pd.Period) -> int:
    """1, 4 or 12."""
    frequency = frequency_of(index_or_period)
    if frequency == "D":
        raise InputError(
            "Daily data have no fixed number of periods a year. "
            "Convert them to months or quarters with jaxmacro.data.to_frequency."
        )
    return PER_YEAR[frequency]


def with_every_period(table: pd.DataFrame) -> pd.DataFrame:
    """The table with an empty row for each year, quarter or month that its index skips."""
    if frequency_of(table.index) == "D" or not len(table):
        return table
    return table.reindex(pd.period_range(table.index.min(), table.index.max(), name="period"))


def span(index: pd.Index) -> str:
    """The first and last period, for messages."""
    return f"{index[0]} to {index[-1]}" if len(index) > 1 else str(index[0])
