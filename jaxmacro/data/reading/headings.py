"""The names of value columns, in tables whose periods run down."""

import re
from collections.abc import Sequence

from jaxmacro.data.countries import look_like_countries
from jaxmacro.data.period_labels import parse_label
from jaxmacro.data.reading import names
from jaxmacro.data.reading.layout import Grid
from jaxmacro.data.reading.names import Cell, plain, text_of
from jaxmacro.data.reading.numbers import is_number

COLUMN = "column"  # the dimension that the headings form, as `where` names it
_ECB_KEY = re.compile(r".*\(([A-Z0-9_]+(?:\.[A-Z0-9_]+){2,})\)(?: - .*)?")


def row_key(cells: Sequence[Cell], time: list[int]) -> str:
    """What a row above the data has in place of a period."""
    first = text_of(cells[0])
    return text_of(cells[time[0]]) or (first if first.startswith(".") else "")


def heading_rows(
    grid: Grid,
    named: int | None,
    start: int,
    time: list[int],
    numeric: list[int],
    others: list[int],
) -> tuple[int, int | None]:
    """The row that names the columns, and a row of group names if that one repeats itself.

    Titles, units and metadata lose to the row with the most different names over the `numeric`
    columns, which are among the `others`.
    """
    keys = [row_key(cells, time) for cells in grid[:start]]

    def texts(row: int, columns: list[int] = numeric or others) -> list[str]:
        return [text for column in columns if (text := text_of(grid[row][column]))]

    def repeats(row: int) -> bool:
        return len(set(texts(row))) < len(texts(row))

    def is_metadata(row: int) -> bool:
        if row != named and names.is_metadata(keys[row]):
            return True
        if row == named or not texts(row) or plain(keys[row]) in names.CODE:
            return False
        return all(is_number(text) or parse_label(text) for text in texts(row))

    def rank(row: int) -> tuple[object, ...]:
        own, is_over_metadata = texts(row), any(map(is_metadata, range(row + 1, start)))
        return (
            len(set(own)),
            not is_metadata(row),
            look_like_countries(own),
            names.is_time(keys[row]),
            plain(keys[row]) in names.CODE,
            not all(map(names.is_unit, own)),
            is_over_metadata and not keys[row],
            is_over_metadata and not any(" " in text for text in own),
            len(set(texts(row, others))),
            row,
        )

    first = max(start - 2, 0) if named is None else named
    if named is not None and (not texts(named) or repeats(named)):
        first = max(first - (1 if texts(named) else 2), 0)
    if (named is None or not texts(named)) and any(map(is_metadata, range(first, start))):
        first = 0
    rows = [row for row in range(first, start) if texts(row)] or [start - 1]
    if len(rows) == 1:
        return rows[0], None
    ranked = sorted(rows, key=rank, reverse=True)
    return ranked[0], ranked[1] if repeats(ranked[0]) else None


def series_headings(
    main: Sequence[Cell], group: Sequence[Cell] | None, values: list[int]
) -> dict[str, list[str]]:
    """For each dimension that the headings hold, its value in each column."""
    headings = [text_of(main[column]) for column in values]
    if group is not None:
        # A merged cell holds its text in the first of its columns.
        groups = [text_of(group[column]) for column in values]
        for at in range(1, len(groups)):
            groups[at] = groups[at] or groups[at - 1]
        return {COLUMN: headings, "group": groups}
    keys = [match[1] for heading in headings if (match := _ECB_KEY.fullmatch(heading))]
    if len(keys) < len(headings):
        return {COLUMN: headings}
    # The ECB Data Portal ends each heading with the series key, one part of which is the country.
    if len({key.count(".") for key in keys}) == 1:
        parts = list(zip(*(key.split(".") for key in keys), strict=True))
        varying = {f"key{at}": list(part) for at, part in enumerate(parts) if len(set(part)) > 1}
        if any(look_like_countries(part) for part in varying.values()):
            return varying
    return {COLUMN: keys}
