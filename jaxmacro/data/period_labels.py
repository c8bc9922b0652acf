"""Periods as people write them."""

import calendar
import re
from collections.abc import Iterator
from datetime import date
from functools import cache, lru_cache
from typing import NamedTuple

from jaxmacro.data.calendar_words import MONTHS, QUARTER, ROMAN, folded

PER_YEAR = {"Y": 1, "Q": 4, "M": 12}
UNDATED = "N"  # stands for a frequency where rows are only numbered
_FIRST_DAY = date(1970, 1, 1).toordinal()
_LAST_SHORT_YEAR = 49  # two-digit years run from 1950 to 2049


class Label(NamedTuple):
    """One period label taken apart. `part` is the quarter, the month or an undated row's number."""

    frequency: str
    year: int
    part: int = 1
    day: int = 1
    either_order: bool = False  # written like 01/02/2000, and stored here with the day first
    short_year: bool = False
    counted: bool = False  # written like 2000:1 or I/2000, which may be a month or a quarter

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
            return date(self.year, self.part, self.day).toordinal() - _FIRST_DAY
        if self.frequency == UNDATED:
            return self.part
        return (self.year - 1970) * PER_YEAR[self.frequency] + self.part - 1


YEAR = r"(?:1[6-9]|2[0-2])\d\d"
_ISO = re.compile(rf"({YEAR})(?:Q([1-4])|-(\d\d)(?:-(\d\d))?)?", re.ASCII)
_PIECES = {
    "year": rf"(?P<year>{YEAR})",
    "yy": rf"(?P<year>{YEAR}|\d\d)",
    "n": r"(?P<part>\d\d?)",
    "nn": r"(?P<part>\d\d)",
    "name": r"(?P<month>[a-z\u03b1-\u03c9]{3,12})\.?",
    "roman": r"(?P<part>[ivx]{1,4})\.?",
    "nth": r"(?P<part>0?[1-4]|i{1,3}|iv)(?:\.?o|st|nd|rd|th|er|e|eme|ste|de|:[ae]|\u00b0)?",
    "quarter": rf"(?:{QUARTER})\.?",
    "of": r"(?: (?:of|del?|di) |,?[-/.:_ ]{0,3})",
    "d": r"(?P<day>\d\d?)",
    "dd": r"(?P<day>\d\d)",
    "weekday": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[-,. ]{1,2})?",
    "_": r"[-/.:_ ]{0,3}",
    "sep": r"[-/.] ?",
    "time": r"(?:[t :]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[+-]\d\d:?\d\d)?)?",
}
_EITHER_ORDER = "{d}{sep}{n}{sep}{yy}{time}"
_COUNTED = ("{year}:{n}", "{year}{_}{roman}", "{roman}[-/. ]{{1,2}}{year}")
_FORMS = {
    "Y": [r"(?:yr?|x)?{year}(?:[.,]0+|-?a1?|jj00| \[yr\d+\])?"],
    "Q": [
        "{year}{_}{quarter}{_}{nth}",
        "{year}{_}{nth}{_}{quarter}",
        "(?:q|t(?=.[-/ ]))(?P<part>[1-4]){_}'?{yy}",
        "{quarter}{_}{nth}{of}{year}",
        "{n}[. ]*[qt]{_}{yy}",
        "{nth}{_}{quarter}{of}{year}",
    ],
    "M": [
        "{year}{_}(?:mm?|monat){n}",
        "{year}[-/]{n}",
        "{year}{nn}",
        "m?{n}[-/ ]{year}",
        r"{nn}\.{year}",
        *_COUNTED,
        "{year}{_}{name}",
        "{name}{of}{yy}",
    ],
    "D": [
        "{year}{sep}{n}{sep}{d}{time}",
        "{year}m{nn}d{dd}",
        "{year}:{nn}:{dd}",
        "{year}{nn}{dd}",
        _EITHER_ORDER,
        "{weekday}{d}(?:st|nd|rd|th|er)?{of}{name}{of}{yy}{time}",
        "{weekday}{name}{_}{d}(?:st|nd|rd|th)?(?:, ?|[- ]){year}{time}",
        r"\d\d\d\d-\d\d-\d\d/{year}-{nn}-{dd}",  # a week, as pandas writes it
    ],
    "W": ["{year}{_}w{n}"],
}


@lru_cache(maxsize=1 << 16)
def parse_label(text: str) -> Label | None:
    """Take a period label apart; None if the text is not one. A week becomes its Sunday."""
    if iso := _ISO.fullmatch(text):  # most files need none of the other patterns
        year, quarter, month, day = iso.groups()
        frequency = "D" if day else "M" if month else "Q" if quarter else "Y"
        label = Label(frequency, int(year), int(quarter or month or 1), int(day or 1))
        return label if label.exists() else None
    if len(text) > 60 or not re.search(r"\d\d", text):
        return None
    readings = _readings(folded(text).lstrip("'").rstrip("* "))
    return next((label for label in readings if label.exists() or label.swapped().exists()), None)


def _readings(text: str) -> Iterator[Label]:
    for frequency, forms in _FORMS.items():
        for form in forms:
            if not (match := _pattern(form).fullmatch(text)):
                continue
            fields = match.groupdict()
            year, written = int(fields["year"]), fields.get("part", "1")
            if short_year := year < 100:
                year += 2000 if year <= _LAST_SHORT_YEAR else 1900
            part = int(written) if written.isdigit() else ROMAN.get(written, 0)
            part = MONTHS.get(fields["month"], 0) if "month" in fields else part
            if frequency != "W":
                day, doubts = int(fields.get("day", 1)), (form == _EITHER_ORDER, short_year)
                yield Label(frequency, year, part, day, *doubts, form in _COUNTED)
            elif 1 <= part <= date(year, 12, 28).isocalendar().week:
                sunday = date.fromisocalendar(year, part, 7)
                yield Label("D", sunday.year, sunday.month, sunday.day)


@cache
def _pattern(form: str) -> re.Pattern[str]:
    return re.compile(form.format_map(_PIECES), re.ASCII)
