"""Find the table among a file's first rows: where time runs, and what each column holds."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, takewhile

from jaxmacro.data.periods import parse_label
from jaxmacro.data.reading import limits, names
from jaxmacro.data.reading.headings import heading_rows, series_headings
from jaxmacro.data.reading.names import Cell, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.timeline import period_label

_HEAD_ROWS, _HEAD_CELLS = 200, 1_000_000
Grid = Sequence[Sequence[Cell]]


@dataclass
class Layout:
    """What each column holds, by position."""

    header: int  # the row of headings, as a position in the head
    start: int  # likewise, the first row of data
    values: list[int]
    labels: dict[int, str]  # columns of text, with their names
    time: list[int] = field(default_factory=list)  # empty if the periods are the headings
    join: str = ""  # goes between a year and a quarter or month from another column
    series: dict[str, list[str]] = field(default_factory=dict)  # what headings say, by value column
    unnamed: list[int] = field(default_factory=list)  # these must hold no numbers
    packed: list[str] = field(default_factory=list)  # Eurostat's dimensions, all in one cell
    packed_in: int = 0
    usual_width: int = 0  # of the first rows of data, which may end with a separator


def take_head(rows: Iterable[Row], reading: Reading) -> list[Row]:
    """The first rows that are not empty. The table must start among them."""
    head: list[Row] = []
    width = 0
    for line, cells in rows:
        if any(map(text_of, cells)):
            head.append((line, cells))
            width = max(width, len(cells))
        if width > limits.COLUMNS:
            raise reading.error(
                f"there are more than the limit of {limits.COLUMNS:,} columns. {limits.REMEDY}",
                line,
            )
        if len(head) >= min(_HEAD_ROWS, _HEAD_CELLS / max(width, 1)):
            break
    return head


def find_layout(head: Sequence[Row], filtered: Collection[str] = ()) -> Layout | None:
    """The layout of the first table in `head`. Columns named in `filtered` are labels."""
    width = max((len(cells) for _, cells in head), default=0)
    grid = [[*cells, *[""] * (width - len(cells))] for _, cells in head]
    for row in range(len(grid)):
        layout = _under_time_heading(grid, row, filtered) or _across(grid, row)
        has_numbers = layout is None and any(map(is_number, grid[row]))
        if has_numbers and (time := _unnamed_time_column(grid, row)):
            layout = _down(grid, None, row, time, "", filtered)
        if layout:
            widths = [len(cells) for _, cells in head[layout.start :][:5]]
            layout.usual_width = max(widths, key=widths.count)
            return layout
    return None


def _under_time_heading(grid: Grid, row: int, filtered: Collection[str]) -> Layout | None:
    headings = [plain(cell) for cell in grid[row]]
    candidates = [([headings.index(name)], "") for name in names.TIME if name in headings]
    if "year" in headings:
        year = headings.index("year")
        parts = {"quarter": "Q", "qtr": "Q", "month": "M", "period": ""}
        split = [([year, headings.index(name)], parts[name]) for name in parts if name in headings]
        candidates = split + candidates
    for time, join in candidates:
        for start in range(row + 1, min(row + 4, len(grid))):
            if period_label(time_text(grid[start], time, join)):
                return _down(grid, row, start, time, join, filtered)
    return None


def time_text(cells: Sequence[Cell], time: list[int], join: str) -> str:
    """A row's period label, from one column or from a year and a part of it."""
    if len(time) == 1:
        return text_of(cells[time[0]])
    year, part = text_of(cells[time[0]]), text_of(cells[time[1]])
    return f"{year} {join if part.isdigit() else ''}{part or '?'}"


def _unnamed_time_column(grid: Grid, row: int) -> list[int]:
    """The column of periods that reaches down from `row`, which has the first number."""
    found, above = [], [text_of(cell) for cell in grid[row - 1]]
    for column, cell in enumerate(grid[row]):
        if not parse_label(text_of(cell)):
            continue
        below = [text_of(cells[column]) for cells in grid[row : row + 5]]
        if is_number(cell):  # years, unless they are values that happen to be near 2000
            years = [*map(int, takewhile(re.compile("[0-9]{4}").fullmatch, below))]
            is_first = not is_number(above[column]) or parse_label(above[column])
            if is_first and len(years) > 1 and abs(years[0] - years[-1]) < len(years):
                found.append((True, column))
        elif sum(parse_label(text) is not None for text in below) > len(below) / 2:
            found.append((False, column))
    return [min(found)[1]] if found else []


def _down(
    grid: Grid, named: int | None, start: int, time: list[int], join: str, filtered: Collection[str]
) -> Layout | None:
    """Periods run down a column, under a heading in row `named` if there is one."""
    while start and start - 1 != named and _is_data(grid[start - 1], time, join, named):
        start -= 1
    if not start:
        return None
    body = [cells for cells in grid[start:] if period_label(time_text(cells, time, join))]
    others = [column for column in range(len(grid[0])) if column not in time]
    main, group = heading_rows(grid, named, start, others)
    headings = {column: text_of(grid[main][column]) for column in others}
    labels: dict[int, str] = {}
    values: list[int] = []
    unnamed: list[int] = []
    wanted = {plain(name) for name in filtered}
    for column, heading in headings.items():
        cells = [row[column] for row in body]
        if _numbers_rows(heading, cells):
            continue
        if _holds_text(heading, cells) or plain(heading) in wanted:
            labels[column] = heading or f"column {column + 1}"
        else:
            (values if heading else unnamed).append(column)
    # In a long table every other column describes the one value, even if it holds numbers.
    ranked = [at for name in names.VALUE for at in values if plain(headings[at]) == name]
    if ranked and (labels or plain(headings[ranked[0]]) == names.VALUE[0]):
        labels |= {column: headings[column] for column in values if column != ranked[0]}
        values = ranked[:1]
    if not values:
        return None
    series = series_headings(grid[main], None if group is None else grid[group], values)
    labels = dict(sorted(labels.items()))
    return Layout(main, start, values, labels, time, join, series, unnamed)


def _is_data(cells: Sequence[Cell], time: list[int], join: str, named: int | None) -> bool:
    """Whether a row above the first one found belongs to the data, perhaps mistyped."""
    has_numbers = any(is_number(cell) for at, cell in enumerate(cells) if at not in time)
    text = time_text(cells, time, join)
    return bool(period_label(text)) or (has_numbers and (named is not None or text[:1].isdigit()))


def _numbers_rows(heading: str, cells: Sequence[Cell]) -> bool:
    """Whether this is the running number that pandas and R save as a first column."""
    if heading not in ("", "Unnamed: 0"):
        return False
    texts = [text_of(cell) for cell in cells]
    return any(texts == [str(at + first) for at in range(len(texts))] for first in (0, 1))


def _holds_text(heading: str, cells: Sequence[Cell]) -> bool:
    def filled() -> Iterator[Cell]:
        return (cell for cell in cells if cell != "" and not is_missing(cell))

    if plain(heading) in names.TIME and all(period_label(text_of(cell)) for cell in filled()):
        return True
    if not (first := list(islice(filled(), 3))):
        return plain(heading) in names.ATTRIBUTE
    if any(map(is_number, first)):
        return False
    verdicts = list(map(_is_meant_as_number, filled()))
    return sum(verdicts) < len(verdicts) / 2


def _is_meant_as_number(cell: Cell) -> bool:
    if not isinstance(cell, str) or is_number(cell):
        return True
    looks_numeric = re.match(r"\s*(?:#|[-+(<>~$€£ ]*\d[\d.,]*(?:$|[ )%€]))", cell)
    return bool(looks_numeric) and not parse_label(cell)


def _across(grid: Grid, row: int) -> Layout | None:
    """The periods are the headings in `row`."""
    headings = [text_of(cell) for cell in grid[row]]
    is_announced = "\\" in headings[0] or plain(headings[0]) in names.TIME
    parse = period_label if is_announced else parse_label
    periods = [column for column, heading in enumerate(headings) if parse(heading)]
    if len(periods) < (1 if is_announced else 2):
        return None
    others = sorted(set(range(len(headings))) - set(periods))
    body = [cells for cells in grid[row + 1 :] if any(_is_entry(cells[at]) for at in periods)]
    if not body or any(is_number(headings[column]) for column in others):
        return None
    if _is_title(grid[row + 1 :], periods, others):
        return None
    # Eurostat's workbooks name the label columns one row further down.
    below = grid[row + 1]
    is_named_below = plain(headings[0]) == "time" and not any(text_of(below[at]) for at in periods)
    titles = list(map(text_of, below)) if is_named_below else headings
    labels, unnamed, mistyped = {}, [], []
    for column in others:
        title = titles[column] or headings[column]
        is_text = _holds_text(title, [cells[column] for cells in body])
        if headings[column][:1].isdigit() or (
            title and periods[0] < column < periods[-1] and not is_text
        ):
            mistyped.append(column)
        elif title or (is_text and column < periods[0]):
            labels[column] = title or f"column {column + 1}"
        elif not _numbers_rows(title, [cells[column] for cells in body]):
            unnamed.append(column)
    if not any(_holds_text("", [cells[column] for cells in body]) for column in labels):
        return None
    start = row + (2 if is_named_below else 1)
    layout = Layout(row, start, sorted(periods + mistyped), labels, unnamed=unnamed)
    for column in [column for column, name in labels.items() if "\\" in name][:1]:
        dimensions = layout.labels.pop(column).split("\\")[0]
        layout.packed, layout.packed_in = [name.strip() for name in dimensions.split(",")], column
    return layout


def _is_title(below: Grid, periods: list[int], others: list[int]) -> bool:
    """Whether periods only describe a sample: headings follow, and then periods that run down."""
    first = next(at for at, cells in enumerate(below) if any(_is_entry(cells[i]) for i in periods))
    has_headings = any(text_of(cells[column]) for cells in below[:first] for column in periods)
    return has_headings and any(parse_label(text_of(below[first][column])) for column in others)


def _is_entry(cell: Cell) -> bool:
    return is_number(cell) or (cell != "" and is_missing(cell))
