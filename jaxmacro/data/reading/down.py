"""Tables whose periods run down a column."""

import re
from collections.abc import Collection, Sequence

from jaxmacro.data.reading import names
from jaxmacro.data.reading.blocks import find_blocks
from jaxmacro.data.reading.columns import describes_values, holds_text, numbers_rows
from jaxmacro.data.reading.headings import heading_rows, row_key, series_headings
from jaxmacro.data.reading.layout import Grid, Layout
from jaxmacro.data.reading.names import Cell, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.time_columns import (
    is_year,
    named_time_columns,
    part_of_year,
    time_text,
    unnamed_time_columns,
    with_part_in_words,
    with_years_filled,
)
from jaxmacro.data.reading.timeline import period_label

_OTHER_ROWS = 2  # of unknown kind, such as units, that may lie between headings and data


def under_time_heading(grid: Grid, row: int, filtered: Collection[str]) -> Layout | None:
    """The table whose heading for time is in `row`. Columns named in `filtered` are labels."""
    for time, join in named_time_columns(grid[row]):
        others = 0
        for start in range(row + 1, len(grid)):
            if period_label(time_text(grid[start], time, join)):
                return _down(
                    grid, row, start, with_part_in_words(grid, start, time), join, filtered
                )
            others += not names.is_metadata(row_key(grid[start], time))
            if others > _OTHER_ROWS:
                break
    return None


def without_time_heading(grid: Grid, row: int, filtered: Collection[str]) -> Layout | None:
    """The table whose first numbers are in `row`."""
    if any(map(is_number, grid[row])) and (time := unnamed_time_columns(grid, row)):
        return _down(grid, None, row, time, "", filtered)
    return None


def _down(
    grid: Grid, named: int | None, start: int, time: list[int], join: str, filtered: Collection[str]
) -> Layout | None:
    while start and start - 1 != named and _is_data(grid, start - 1, time, join, named):
        start -= 1
    if not start:
        return None
    layout = Layout(start - 1, start, [], {}, time, join)
    below = [(0, list(cells)) for cells in grid[start:]]
    rows = with_years_filled(below, time) if len(time) > 1 else below
    body = [cells for _, cells in rows if period_label(time_text(cells, time, join))]
    columns = {
        column: cells
        for column, cells in enumerate(zip(*body, strict=True))
        if column not in time and not (len(time) > 1 and _repeats_part(cells, body, time))
    }
    numeric = [column for column, cells in columns.items() if not holds_text("", cells)]
    layout.header, group = heading_rows(grid, named, start, time, numeric, list(columns))
    if find_blocks(grid, named, layout):
        return layout

    headings = {column: text_of(grid[layout.header][column]) for column in columns}
    wanted = {plain(name) for name in filtered}
    for column, heading in headings.items():
        if numbers_rows(heading, columns[column]):
            continue
        if holds_text(heading, columns[column]) or plain(heading) in wanted:
            layout.labels[column] = heading or f"column {column + 1}"
        else:
            (layout.values if heading else layout.unnamed).append(column)
    _take_codes_for_labels(layout, headings, body)
    if not layout.values:
        return None
    groups = None if group is None else grid[group]
    layout.series = series_headings(grid[layout.header], groups, layout.values)
    return layout


def _take_codes_for_labels(layout: Layout, headings: dict[int, str], body: Grid) -> None:
    """Beside a long table's one column of values, numbers may be codes, as of a unit."""
    ranked = [at for name in names.VALUE for at in layout.values if plain(headings[at]) == name]
    is_sdmx = bool(ranked) and plain(headings[ranked[0]]) == names.VALUE[0]
    if not ranked or not (layout.labels or is_sdmx):
        return
    dimensions = [at for at, name in layout.labels.items() if not names.is_attribute(name)]
    keys = [tuple(cells[at] for at in dimensions) for cells in body]
    periods = [time_text(cells, layout.time, layout.join) for cells in body]
    codes = {
        at: headings[at]
        for at in layout.values
        if at != ranked[0]
        and (is_sdmx or describes_values(headings[at], [row[at] for row in body], keys, periods))
    }
    layout.labels = dict(sorted((layout.labels | codes).items()))
    layout.values = [at for at in layout.values if at not in codes]


def _repeats_part(cells: Sequence[Cell], body: Grid, time: list[int]) -> bool:
    """Whether a column spells the month or quarter again, as a code beside its name does."""
    return all(
        (part := part_of_year(cell)) and part == part_of_year(row[time[1]])
        for cell, row in zip(cells, body, strict=True)
    )


def _is_data(grid: Grid, row: int, time: list[int], join: str, named: int | None) -> bool:
    """Whether a row above the first one found belongs to the data, perhaps mistyped.

    Small whole numbers beside a word, such as transform, are codes that describe the series.
    """
    cells = grid[row]
    if period_label(time_text(cells, time, join)):
        return True
    numbers = [text_of(x) for at, x in enumerate(cells) if at not in time and is_number(x)]
    if not numbers or names.is_metadata(key := row_key(cells, time)):
        return False
    if named is not None:
        is_word = re.fullmatch(r"[^\W\d]\D*", key) and not (is_missing(key) or part_of_year(key))
        return not (is_word and all(len(text) == 1 for text in numbers))
    if len(time) > 1:
        return is_year(key) or bool(part_of_year(cells[time[1]]))
    has_names_above = row > 0 and all(map(text_of, grid[row - 1][time[0] + 1 :]))
    return key[:1].isdigit() or (has_names_above and bool(re.search(r"\d{4}", key)))
