"""The names of value columns, in tables whose periods run down."""

import re
from collections.abc import Sequence

from jaxmacro.data.countries import look_like_countries
from jaxmacro.data.reading.names import Cell, text_of

COLUMN = "column"  # the dimension that the headings form, as `where` names it
_ECB_KEY = re.compile(r".*\(([A-Z0-9_]+(?:\.[A-Z0-9_]+){2,})\)(?: - .*)?")


def heading_rows(
    grid: Sequence[Sequence[Cell]], named: int | None, start: int, columns: list[int]
) -> tuple[int, int | None]:
    """The row that names the columns, and a row of group names if that one repeats itself.

    Titles and rows of units lose to the row with the most different names.
    """

    def texts(row: int) -> list[str]:
        return [text for column in columns if (text := text_of(grid[row][column]))]

    def repeats(row: int) -> bool:
        return len(set(texts(row))) < len(texts(row))

    first = start - 2 if named is None else named
    if named is not None and (not texts(named) or repeats(named)):
        first -= 1 if texts(named) else 2
    rows = [row for row in range(max(first, 0), start) if texts(row)] or [start - 1]
    if len(rows) == 1:
        return rows[0], None
    ranked = sorted(
        rows,
        key=lambda row: (len(set(texts(row))), look_like_countries(texts(row)), row == named, row),
        reverse=True,
    )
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
