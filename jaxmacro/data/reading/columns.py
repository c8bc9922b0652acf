"""Tell from its first cells whether a column holds a series or describes one."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from jaxmacro.data.period_labels import parse_label
from jaxmacro.data.reading import names
from jaxmacro.data.reading.names import Cell, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.timeline import period_label


def filled(cells: Sequence[Cell]) -> Iterator[Cell]:
    return (cell for cell in cells if cell != "" and not is_missing(cell))


def numbers_rows(heading: str, cells: Sequence[Cell]) -> bool:
    """Whether this is the running number that pandas and R save as a first column."""
    if heading not in names.NO_HEADING:
        return False
    texts = [text_of(cell) for cell in cells]
    return any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))


def holds_text(heading: str, cells: Sequence[Cell]) -> bool:
    if names.is_time(heading) and all(period_label(text_of(cell)) for cell in filled(cells)):
        return True
    if not (first := list(islice(filled(cells), 3))):
        return names.is_attribute(heading)
    if any(map(is_number, first)):
        return False
    verdicts = list(map(_is_meant_as_number, filled(cells)))
    return sum(verdicts) < len(verdicts) / 2


def _is_meant_as_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or is_number(cell):
        return True
    looks_numeric = re.match(r"\s*(?:#|[-+(<>~$€£ ]*\d[\d.,]*(?:$|[ )%€]))", cell)
    return bool(looks_numeric) and not parse_label(cell)


def describes_values(
    heading: str, cells: Sequence[Cell], keys: Sequence[object], periods: Sequence[str]
) -> bool:
    """Whether numbers beside a long table's values are codes, and no series of their own.

    `keys` holds what each row's text says of its series.
    """
    name = plain(heading)
    if name in (*names.ATTRIBUTE, *names.DIMENSION) or name.endswith(("code", " id")):
        return True
    series, rows = len(set(keys)), len(cells)
    if len(set(zip(keys, cells, strict=True))) == series:  # constant within each series
        return series < rows or not any(map(text_of, cells))
    is_needed_as_key = len(set(zip(keys, periods, strict=True))) < rows
    return is_needed_as_key and len(set(cells)) <= rows / 2
