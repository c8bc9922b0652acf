"""Where a table lies among a file's first rows, and what each of its columns holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from jaxmacro.data.reading import limits
from jaxmacro.data.reading.names import Cell, Row, text_of
from jaxmacro.data.reading.options import Reading

_HEAD_ROWS, _HEAD_CELLS = 200, 1_000_000
Grid = Sequence[Sequence[Cell]]


class Block(NamedTuple):
    """Series beside their own column of dates. Names lead to positions."""

    time: list[int]
    values: list[tuple[str, int]]
    labels: dict[str, int]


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
    blocks: list[Block] = field(default_factory=list)  # if there are several columns of dates
    unused_dates: list[int] = field(default_factory=list)  # columns that might start a block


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


def grid_of(head: Sequence[Row]) -> list[list[Cell]]:
    """The cells, with every row at full width."""
    width = max((len(cells) for _, cells in head), default=0)
    return [padded(cells, width) for _, cells in head]


def padded(cells: Sequence[Cell], width: int) -> list[Cell]:
    return [*cells, *[""] * (width - len(cells))]
