"""Find the columns that date a table's rows: one, or a year with its quarter, month and day."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, takewhile

from jaxmacro.data.calendar_words import ROMAN
from jaxmacro.data.period_labels import YEAR, Label, parse_label
from jaxmacro.data.reading import names
from jaxmacro.data.reading.decimal_years import decimal_labels
from jaxmacro.data.reading.layout import Grid
from jaxmacro.data.reading.names import Cell, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_number
from jaxmacro.data.reading.timeline import period_label

_LONGEST_STEP = {"Q": 1, "M": 3, "D": 92}  # between numbers that stand for successive periods


def time_text(cells: Sequence[Cell], time: list[int], join: str) -> str:
    """A row's period label."""
    if len(time) == 1:
        return text_of(cells[time[0]])
    year, part, *day = (text_of(cells[column]) for column in time)
    year = year.removesuffix(".0")  # as pandas writes a column with gaps
    if day:
        return f"{year}-{part}-{day[0]}" if part.isdigit() else f"{day[0]} {part} {year}"
    is_count = part.isdigit() or (join == "Q" and part.lower() in ROMAN)
    return f"{year} {join if is_count else ''}{part or '?'}"


def is_year(cell: Cell) -> bool:
    return bool(re.fullmatch(YEAR, text_of(cell).removesuffix(".0")))


def part_of_year(cell: Cell) -> Label | None:
    """The quarter or month that a cell names without its year, as in Q1, März or 1. Quartal."""
    text = text_of(cell)
    label = parse_label(f"2000 {text}") if re.search(r"[^\W\d]", text[:30]) else None
    return label if label and label.frequency in "QM" else None


def named_time_columns(cells: Sequence[Cell]) -> Iterator[tuple[list[int], str]]:
    """The columns that these headings announce as time, best first, each with its `join`."""
    headings = [plain(cell) for cell in cells]

    def find(words: Sequence[str]) -> list[int]:
        return [headings.index(word) for word in words if word in headings]

    for year in find(names.YEAR)[:1]:
        yield from (([year, m, d], "") for m in find(names.MONTH) for d in find(names.DAY))
        for join, words in names.PARTS.items():
            yield from (([year, part], join) for part in find(words))
    yield from (([column], "") for column in find(names.TIME))
    if names.is_time(text_of(cells[0])) and headings[0] not in names.TIME:
        yield [0], ""


def with_part_in_words(grid: Grid, start: int, time: list[int]) -> list[int]:
    """A column of years, and with it any column that spells out months or quarters."""
    if len(time) > 1 or not is_year(grid[start][time[0]]):
        return time
    body = [cells for cells in grid[start:] if is_year(cells[time[0]])]
    for column in range(len(grid[0])):
        cells = (text_of(row[column]) for row in body)
        # Under a heading, M1 may be money and I investment.
        if all(part_of_year(cell) and re.search(r"[^\W\d]{3}", cell) for cell in cells):
            return [*time, column]
    return time


def unnamed_time_columns(grid: Grid, row: int) -> list[int]:
    """The periods that reach down from `row`, which has the first number."""
    found, above = [], [text_of(cell) for cell in grid[row - 1]]
    for column, cell in enumerate(grid[row]):
        if not period_label(text_of(cell)):
            continue
        below = [text_of(cells[column]) for cells in grid[row : row + 5]]
        beside = [text for cells in grid[row : row + 4] for text in cells[column + 1 :][:1] if text]
        if is_year(cell) and len(set(beside)) > 1 and all(map(part_of_year, beside)):
            return [column, column + 1]
        if is_number(cell):
            is_first = not is_number(above[column]) or parse_label(above[column])
            if is_first and count_periods(below):
                found.append((True, column))
        elif sum(parse_label(text) is not None for text in below) > len(below) / 2:
            found.append((False, column))
    return [min(found)[1]] if found else []


def count_periods(texts: Sequence[str]) -> bool:
    """Whether numbers run like 2000, 200001 or 2000.25, and are not just values near these."""
    years = [int(text[:4]) for text in takewhile(is_year, texts)]
    if len(years) > 1:
        return abs(years[0] - years[-1]) < len(years)
    texts = list(takewhile(period_label, texts))
    labels = decimal_labels(texts) if len(texts) > 3 else None
    labels = labels or [*filter(None, takewhile(bool, map(parse_label, texts)))]
    if len(labels) < 3:
        return False
    steps = [later.ordinal() - earlier.ordinal() for earlier, later in pairwise(labels)]
    longest = _LONGEST_STEP.get(labels[0].frequency, 1)
    return all(0 < step <= longest for step in steps) or all(0 < -step <= longest for step in steps)


def with_years_filled(rows: Iterable[Row], time: list[int]) -> Iterator[Row]:
    """Printed tables give the year only beside its first month or quarter."""
    year: Cell = ""
    for line, cells in rows:
        if len(cells) > max(time):
            part = cells[time[1]]
            if text_of(cells[time[0]]):
                year = cells[time[0]] if is_year(cells[time[0]]) else ""
            elif year and (is_number(part) or part_of_year(part)):
                cells = [*cells[: time[0]], year, *cells[time[0] + 1 :]]
        yield line, cells
