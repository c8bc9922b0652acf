"""Tables without dates, whose rows are successive periods."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from jaxmacro.data.countries import look_like_countries
from jaxmacro.data.reading import names
from jaxmacro.data.reading.columns import holds_text
from jaxmacro.data.reading.layout import Grid, grid_of
from jaxmacro.data.reading.names import Cell, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.timeline import ROW_LABEL
from jaxmacro.errors import listing


class Undated(NamedTuple):
    header: int  # the row of headings, as a position in the head
    start: int  # likewise, the first row of data
    counter: int | None  # the column that numbers the rows, if there is one


def find_undated(head: Sequence[Row], reading: Reading) -> Undated | None:
    """Names above numbers. Unless the user said so, nothing may look like unrecognised dates."""
    grid = grid_of(head)
    start = next((row for row in range(1, len(grid)) if _starts_data(grid, row)), None)
    if start is None:
        return None
    header = _header(grid, start, reading)
    headings = [text_of(cell) for cell in grid[header]]
    body = [cells for cells in grid[start:] if any(map(is_number, cells))]
    columns = list(zip(*body, strict=True))
    unknown = [at for at, name in enumerate(headings) if name not in reading.variables]
    times = [at for at in unknown if names.is_time(headings[at])]
    candidates = [*times, *([0] if headings[0] in names.NO_HEADING else [])]
    counter = next((at for at in candidates if _counts(columns[at])), None)
    starts_with_text = holds_text("", columns[0]) and plain(headings[0]) not in names.DIMENSION
    may_be_dated = counter is None and (times or starts_with_text)
    if may_be_dated and reading.options.dates != "none":
        return None
    return Undated(header, start, counter)


def _header(grid: Grid, start: int, reading: Reading) -> int:
    """The row above the data, unless it gives units, or the one above it has a model's names."""
    upper, lower = ([*filter(None, map(text_of, grid[row]))] for row in (start - 2, start - 1))
    gives_way = all(map(names.is_unit, lower)) or (
        any(name in upper for name in reading.observed) and not set(lower) & {*reading.observed}
    )
    return start - 2 if start > 1 and len(upper) >= len(lower) and gives_way else start - 1


def _starts_data(grid: Grid, row: int) -> bool:
    above, cells = grid[row - 1], grid[row]
    if any(map(is_number, above)) or all(map(is_missing, above)):
        return False
    first = next((below for below in grid[row:] if not all(map(is_missing, below))), cells)
    numbers = [at for at, cell in enumerate(first) if is_number(cell)]
    return bool(numbers) and all(text_of(above[at]) for at in numbers if at or not numbers[1:])


def _counts(cells: Sequence[Cell]) -> bool:
    texts = [text_of(cell) for cell in cells]
    if not all(text.isascii() and text.isdigit() and len(text) < 8 for text in texts):
        return False
    first = list(dict.fromkeys(map(int, texts)))[:3]
    return first in ([0, 1, 2], [1, 2, 3])


def numbered(
    head: Sequence[Row], rows: Iterable[Row], found: Undated, reading: Reading, *, is_exact: bool
) -> Iterator[Row]:
    """The rows with a first column of labels that `period_label` takes.

    An empty row is a missing observation only in a source that `is_exact`, or in a single column.
    """
    for at, (line, cells) in enumerate(head[: found.start]):
        corner = names.TIME[0] if at == found.header else ""
        yield line, [corner, *_without(cells, found.counter)]
    header_line, header = head[found.start - 1][0], head[found.header][1]
    is_exact = is_exact or sum(map(bool, map(text_of, header))) == 1
    previous = header_line if is_exact else head[found.start][0] - 1
    offset = previous if found.counter is None else None
    for line, cells in chain(head[found.start :], rows):
        if not any(map(text_of, cells)):
            continue
        if not any(map(is_number, cells)) and not all(map(is_missing, cells)):
            yield line, ["", *_without(cells, found.counter)]  # a note, or the next table
            previous = line
            continue
        if found.counter is None:
            if line > previous + 1 and not is_exact:
                raise reading.error(
                    "the row is empty. Remove it, or write NaN where values lack.", previous + 1
                )
            count = line
        elif (text := "".join(map(text_of, cells[found.counter :][:1]))).isdecimal():
            count = int(text)
        else:
            raise reading.error("the row has no number. Give it one, or remove it.", line)
        previous, offset = line, count - 1 if offset is None else offset
        yield line, [f"{ROW_LABEL}{count - offset}", *_without(cells, found.counter)]


def refuse_stacked_series(observed: Observations, reading: Reading) -> None:
    """Where only their order dates the rows, nothing aligns one country's with another's."""
    for name, labels in observed.series.items():
        distinct = list(dict.fromkeys(labels))
        is_key = plain(name) in names.DIMENSION or look_like_countries(distinct)
        if name not in observed.from_headings and len(distinct) > 1 and is_key:
            raise reading.error(
                f"{name} is {listing(distinct)}, and there are no periods. Add a column period "
                f"that counts from 1 for each, or choose with {reading.where({name: distinct[0]})}."
            )


def _without(cells: list[Cell], column: int | None) -> list[Cell]:
    return cells if column is None else [*cells[:column], *cells[column + 1 :]]
