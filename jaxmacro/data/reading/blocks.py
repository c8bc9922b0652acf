"""Series side by side, each with its own column of dates, as add-ins for spreadsheets put them."""

import re
from bisect import bisect
from collections.abc import Sequence
from itertools import chain, groupby

from jaxmacro.data.period_labels import Label
from jaxmacro.data.reading import names, publishers
from jaxmacro.data.reading.columns import filled, holds_text, numbers_rows
from jaxmacro.data.reading.layout import Block, Grid, Layout
from jaxmacro.data.reading.names import Cell, plain, text_of
from jaxmacro.data.reading.numbers import is_number
from jaxmacro.data.reading.time_columns import count_periods, time_text
from jaxmacro.data.reading.timeline import period_label


def find_blocks(grid: Grid, named: int | None, layout: Layout) -> bool:
    """Whether further columns of dates have series of their own; if so, put them in the layout."""
    headings = [text_of(cell) for cell in grid[layout.header if named is None else named]]
    columns = list(zip(*grid[layout.start :], strict=True))
    times, doubtful = _date_columns(headings, columns, layout)
    is_add_in = publishers.is_from_fred_add_in(grid, layout.time[0])
    if len(times) == 1 and not doubtful and not is_add_in:
        return False
    values, keys = _values_and_keys(headings, columns, {*chain(*times), *doubtful})
    if not values:
        return False
    layout.unused_dates = [at for at in doubtful if values[0] < at < values[-1]]
    starts = [time[0] for time in times]
    dates_follow = values[0] < starts[0] and values[-1] < starts[-1]

    def owner(column: int) -> int:
        return min(max(bisect(starts, column) - (not dates_follow), 0), len(starts) - 1)

    owned = [(times[block], list(own)) for block, own in groupby(values, owner)]
    first = owned[0][0]
    has_moved = first != layout.time and headings[first[0]] == headings[layout.time[0]] != ""
    if len(owned) < 2 and not is_add_in and not has_moved:
        return False
    while layout.start > 1 and any(_is_entry(grid[layout.start - 1], t, layout) for t, _ in owned):
        layout.start -= 1
    header = min(layout.header if named is None else named, layout.start - 1)
    titles = _titles(grid[: layout.start], header, owned, is_add_in)
    shared = {headings[at]: at for at in reversed(keys)}
    labels = {block: {headings[at]: at for at in own} for block, own in groupby(keys, owner)}
    for time, own in owned:
        series = [(titles[at], at) for at in own]
        layout.blocks.append(Block(time, series, shared | labels.get(owner(own[0]), {})))
    return True


def _values_and_keys(
    headings: list[str], columns: Sequence[Sequence[Cell]], dates: set[int]
) -> tuple[list[int], list[int]]:
    """The columns of numbers, and those of text that may tell series apart."""
    values, keys = [], []
    for at, (heading, cells) in enumerate(zip(headings, columns, strict=True)):
        if at in dates:
            continue
        present = [*filled(cells)]
        if holds_text(heading, cells):
            # Datastream answers a failed request with one cell of text.
            if heading and len(present) > 1 and not names.is_attribute(heading):
                keys.append(at)
        elif (heading or present) and not numbers_rows(heading, present):
            values.append(at)
    return values, keys


def _date_columns(
    headings: list[str], columns: Sequence[Sequence[Cell]], layout: Layout
) -> tuple[list[list[int]], list[int]]:
    """The columns that may date series, and those whose headings do not say so."""
    first = layout.time[0]
    if len(layout.time) > 1:
        shifted = ([at - first + to for at in layout.time] for to in range(len(headings)))
        pattern = [headings[at] for at in layout.time]
        within = (time for time in shifted if min(time) >= 0 and max(time) < len(headings))
        same = [time for time in within if all(pattern) and [headings[i] for i in time] == pattern]
        return same or [layout.time], []
    times, doubtful = [], []
    for at, heading in enumerate(headings):
        start = next(filled(columns[at]), "")
        if at == first or (start == "" and heading == headings[first] != ""):
            times.append([at])
        elif period_label(text_of(start)) and plain(heading) not in names.DIMENSION:
            texts = [text_of(cell) for cell in filled(columns[at])]
            is_announced = _announces_dates(heading, headings[first], headings[at + 1 : at + 2])
            if is_number(start) and not is_announced and not count_periods(texts[:5]):
                continue
            if sum(period_label(text) is not None for text in texts) <= len(texts) / 2:
                continue
            if _only_rounds(columns[at], columns[first]):
                continue
            if is_announced or not heading:
                times.append([at])
            elif not is_number(start) and len(set(texts)) == len(texts) > 1:
                if names.is_time(headings[first]):
                    doubtful.append(at)
                else:
                    times.append([at])
    return times, doubtful


def _announces_dates(heading: str, first: str, following: list[str]) -> bool:
    """Like the first heading, or date.1, date2, or cpi_date before cpi."""
    words = re.findall(r"[^\W\d_]+", heading.lower())
    own = [word for word in words if word not in plain("".join(following)).split()]
    return bool(heading) and (heading == first or names.is_time(" ".join(own)))


def _only_rounds(cells: Sequence[Cell], first: Sequence[Cell]) -> bool:
    """Whether one of two columns only gives the year, quarter or month of the other's dates."""
    pairs = [
        (period_label(text_of(a)), period_label(text_of(b)))
        for a, b in zip(cells, first, strict=True)
    ]
    return all(_contains(a, b) or _contains(b, a) for a, b in pairs if a and b)


def _contains(wide: Label, narrow: Label) -> bool:
    months = {"Y": 12, "Q": 3, "M": 1, "D": 0}
    length, inner = months.get(wide.frequency, 0), months.get(narrow.frequency, 0)
    month = (narrow.part - 1) * max(inner, 1)
    return inner < length and (wide.year, wide.part - 1) == (narrow.year, month // length)


def _is_entry(cells: Sequence[Cell], time: list[int], layout: Layout) -> bool:
    beside = cells[max(time) + 1 : max(time) + 2]
    return bool(period_label(time_text(cells, time, layout.join))) and any(map(is_number, beside))


def _titles(
    above: Grid, header: int, owned: list[tuple[list[int], list[int]]], is_add_in: bool
) -> dict[int, str]:
    """A name for each value column. Where the headings repeat, each block has a title higher up."""

    def read(row: int, *, of_block: bool) -> dict[int, str]:
        found = {}
        for time, own in owned:
            title = text_of(above[row][own[0]]) or text_of(above[row][time[0]])
            for at in own:
                heading = text_of(above[header][at])
                found[at] = (f"{title} {heading}" if own[1:] else title) if of_block else heading
        return found

    plainly = read(header, of_block=False)
    choices = chain(
        [] if is_add_in else [plainly], (read(row, of_block=True) for row in range(len(above)))
    )
    return max(choices, key=lambda titles: len(set(titles.values()) - {""}))
