"""Numbers as publishers and spreadsheets write them."""

import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.data.reading.names import Cell
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.errors import InputError, listing

# Eurostat's flags come in alphabetical order, which tells them from units such as "eur".
_FLAGS = r"(?!bn)(?=[a-z@])b?c?d?e?f?i?n?p?r?s?u?z?(?:[@|][A-Z])?"
_MISSING = re.compile(
    r"|: ?(?:[a-z]{0,4}(?:[@|][A-Z])?)|\.{1,3}|[-\u2013\u2014\u2026]|--"
    r"|(?i:#?n/?a|n\.[ad]\.?|nan|<na>|null|none|#nv)"
)
_DECORATED = re.compile(
    rf"(?P<sign>[-+\u2212\u2013]?)(?P<digits>[0-9.,][0-9.,' \u2019]*?)"
    rf"(?P<exponent>[eE][-+]?[0-9]+)?(?: ?%)?(?: (?P<flag>{_FLAGS})| ?\((?P<note>{_FLAGS})\))?"
)
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{other}' \u2019])[0-9]{{3}}"
        rf"(?:(?P=group)[0-9]{{3}})*)(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_POINT_OR_WHOLE = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]+)?")
_PLAIN_SIGNS = b"0123456789.-+eE"


class Number(NamedTuple):
    """A cell's value under each decimal mark; None where that mark cannot explain it."""

    point: float | None
    comma: float | None
    flag: str = ""


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell.strip()))


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or _POINT_OR_WHOLE.fullmatch(cell):
        return True
    return cell != "" and parse_number(cell) is not None


def parse_number(text: str) -> Number | None:
    """Both readings of a number, or None if the text is not one."""
    match = _DECORATED.fullmatch(" ".join(text.split())) if len(text) < 400 else None
    if match is None or not any(map(str.isdigit, match["digits"])):
        return None
    point, comma = _value(match, "."), _value(match, ",")
    if point is None and comma is None:
        return None
    return Number(point, comma, match["flag"] or match["note"] or "")


def _value(parts: re.Match[str], mark: str) -> float | None:
    digits, exponent = parts["digits"], parts["exponent"] or ""
    form = _DIGITS[mark].fullmatch(digits)
    if form is None or (exponent and form["group"]):
        return None
    size = float(digits.replace(form["group"] or " ", "").replace(",", ".") + exponent)
    return size if parts["sign"] in ("", "+") else -size


def parse_numbers(
    cells: Sequence[Cell],
    reading: Reading,
    fail: Callable[[int, str], InputError],
    *,
    point_is_usual: bool,
) -> np.ndarray:
    """The cells as floats, under the one decimal mark that explains them all.

    `fail` makes the error for the cell at a position. `point_is_usual` says that the format
    writes a decimal point, so that 1.234 is not in doubt.
    """

    def refuse(text: Cell, cause: str) -> InputError:
        return fail(cells.index(text), f"{shown(text)} {cause}")

    point_is_settled = reading.options.decimal == "." if reading.options.decimal else point_is_usual
    if point_is_settled and (plain := _plain_numbers(cells)) is not None:
        return plain
    values: dict[Cell, float] = {}
    open_texts: dict[str, Number] = {}  # those whose value waits for the decimal mark
    a_point = None
    for cell in dict.fromkeys(cells):
        if not isinstance(cell, str):
            values[cell] = cell
        elif point_is_settled and _POINT_OR_WHOLE.fullmatch(bare := cell.strip()):
            values[cell] = float(bare)
            a_point = a_point or (cell if "." in cell else None)
        elif is_missing(cell):
            values[cell] = math.nan
        elif number := parse_number(cell):
            open_texts[cell] = number
            if point_is_settled and number.point is not None and "." in cell:
                a_point = a_point or cell
        else:
            raise refuse(cell, "is not a number. Correct it, or leave the cell empty.")

    mark = reading.options.decimal or _decimal_mark(open_texts, a_point, reading, refuse)
    for text, number in open_texts.items():
        value = number.point if mark == "." else number.comma
        if value is None:
            raise refuse(text, f"is not a number with the decimal mark '{mark}'. Correct it.")
        values[text] = value
    _note_conventions(open_texts, mark, reading)
    numbers = np.fromiter(map(values.__getitem__, cells), float, len(cells))
    if np.isinf(numbers).any():
        raise refuse(cells[np.isinf(numbers).argmax()], "is infinite. Correct it.")
    return numbers


def _plain_numbers(cells: Sequence[Any]) -> np.ndarray | None:
    """The quick way, if every cell is empty or a finite number as programs write it."""
    try:
        if "".join(cells).encode("ascii").translate(None, _PLAIN_SIGNS):
            return None
        numbers = np.array([float(cell) if cell else math.nan for cell in cells])
    except (TypeError, ValueError):
        return None
    return None if np.isinf(numbers).any() else numbers


def _decimal_mark(
    numbers: dict[str, Number],
    a_point: str | None,
    reading: Reading,
    refuse: Callable[[Cell, str], InputError],
) -> str:
    a_point = a_point or next((text for text, n in numbers.items() if n.comma is None), None)
    a_comma = next((text for text, n in numbers.items() if n.point is None), None)
    if a_point and a_comma:
        raise refuse(
            a_comma,
            f"has a decimal comma, but {shown(a_point)} has a decimal point. Use one mark "
            f"throughout; if points separate thousands, add {reading.option('decimal', ',')}.",
        )
    if a_point or a_comma:
        return "." if a_point else ","
    for text, number in numbers.items():
        if number.point != number.comma:
            raise refuse(
                text,
                f"may be {number.point:.10g} or {number.comma:.10g}, and no other number shows "
                f"the decimal mark. Add {reading.option('decimal', '.', ',')}.",
            )
    return "."


def _note_conventions(numbers: dict[str, Number], mark: str, reading: Reading) -> None:
    other = "," if mark == "." else "."
    if grouped := next((text for text in numbers if other in text), None):
        reading.note(f"'{other}' is read as a thousands separator, as in {shown(grouped)}.")
    if flags := sorted({number.flag for number in numbers.values()} - {""}):
        reading.note(f"values with the flags {listing(flags)} are used as they stand.")
