"""Turn series that each have their own dates into one long table."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from jaxmacro.data.periods import EXAMPLES, period_index
from jaxmacro.data.reading import limits, names
from jaxmacro.data.reading.headings import COLUMN
from jaxmacro.data.reading.layout import Block, Layout, padded
from jaxmacro.data.reading.names import Cell, Row, plain
from jaxmacro.data.reading.numbers import is_number
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.data.reading.time_columns import time_text
from jaxmacro.data.reading.timeline import period_label, resolve_periods
from jaxmacro.errors import listing


def stacked(rows: Iterable[Row], layout: Layout, reading: Reading) -> tuple[list[Row], Layout]:
    """The blocks as one long table under a row of headings, each with its frequency settled."""
    width = 1 + max(map(_last_column, layout.blocks))
    kept: list[Row] = []
    for line, cells in rows:
        kept.append((line, padded(cells, width)))
        if len(kept) * width > limits.KEPT_CELLS:
            raise reading.error(
                f"there are more than the limit of {limits.KEPT_CELLS:,} cells. {limits.REMEDY}"
            )
    keys = list(layout.blocks[0].labels)
    long: list[Row] = [(0, ["period", "value", COLUMN, *keys])]
    for block in layout.blocks:
        dated = list(_dated_rows(kept, block, layout.join, reading))
        for name, at in block.values:
            if not name:
                raise reading.error(f"column {at + 1} has numbers but no heading. Name it.")
            for line, period, cells in dated:
                labels = (cells[block.labels[key]] for key in keys)
                long.append((line, [period, cells[at], name, *labels]))
    starts = listing(block.time[0] + 1 for block in layout.blocks)
    reading.note(f"each series has the dates that stand beside it (columns {starts}).")
    return long, Layout(0, 1, [1], dict(enumerate([COLUMN, *keys], 2)), [0])


def _last_column(block: Block) -> int:
    return max(*block.time, *(at for _, at in block.values), *block.labels.values())


def _dated_rows(
    rows: list[Row], block: Block, join: str, reading: Reading
) -> Iterator[tuple[int, str, list[Cell]]]:
    """The rows that have a period in this block, with its standard spelling."""
    found, labels = [], []
    for line, cells in rows:
        text = time_text(cells, block.time, join)
        if label := period_label(text):
            found.append((line, cells))
            labels.append((text, label))
        elif {plain(text), plain(cells[0])} & {*names.SUMMARY}:
            reading.note(f"totals are left out (row {line}).")
        elif any(is_number(cells[at]) for _, at in block.values):
            cause = f"{shown(text)} is not a period" if text else "there are numbers but no period"
            raise reading.error(
                f"in column {block.time[0] + 1}, {cause}. Write it like {EXAMPLES}.", line
            )
    if found:
        # The option frequency chooses among the blocks, once each has its own.
        own = replace(reading, options=replace(reading.options, frequency=None))
        frequency, ordinals = resolve_periods(labels, np.arange(len(labels)), own)
        for (line, cells), period in zip(found, period_index(ordinals, frequency), strict=True):
            yield line, str(period), cells
