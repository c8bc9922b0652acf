"""One pass over the rows, which keeps only what the filter selects."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from jaxmacro.data.period_labels import Label
from jaxmacro.data.reading import limits, names
from jaxmacro.data.reading.body import Body
from jaxmacro.data.reading.headings import COLUMN
from jaxmacro.data.reading.names import Cell, Row, cells_at, plain, text_of
from jaxmacro.data.reading.numbers import parse_numbers
from jaxmacro.data.reading.options import shown
from jaxmacro.data.reading.selection import Selection
from jaxmacro.data.reading.time_columns import time_text
from jaxmacro.data.reading.timeline import period_label
from jaxmacro.errors import InputError


@dataclass(frozen=True)
class Observations:
    """Every value of a file, whatever its layout. The last four fields have an entry a value."""

    series: dict[str, np.ndarray]  # for each dimension, the label of each series
    from_headings: list[str]  # the dimensions that the headings of value columns form
    periods: list[tuple[str, Label]]  # as written, and taken apart
    series_id: np.ndarray
    period_id: np.ndarray
    value: np.ndarray
    line: np.ndarray

    def part(self, positions: np.ndarray) -> "Observations":
        """The values at these positions, and only their series."""
        used, series_id = np.unique(self.series_id[positions], return_inverse=True)
        return replace(
            self,
            series={name: labels[used] for name, labels in self.series.items()},
            series_id=series_id,
            period_id=self.period_id[positions],
            value=self.value[positions],
            line=self.line[positions],
        )


class Collector:
    """Gathers the selected rows of one table."""

    def __init__(self, body: Body) -> None:
        layout, reading = body.layout, body.reading
        self.body, self.layout, self.reading = body, layout, reading
        self.positions = {name: at - len(layout.packed) for at, name in enumerate(layout.packed)}
        for column, name in layout.labels.items():
            is_taken = name in self.positions or name in layout.series
            self.positions[f"{name} {column + 1}" if is_taken else name] = column
        self.dimensions = [name for name in self.positions if not names.is_attribute(name)]
        if not layout.time:
            self.dimensions = self.dimensions or list(self.positions)
        elif not layout.join:
            self.positions.setdefault("period", layout.time[0])
        self.selection = Selection(self.positions, layout.series, reading)
        self.kept = self.selection.columns(len(layout.values))
        self.columns = [layout.values[at] for at in self.kept]
        self.periods: list[tuple[str, Label]] = []
        self.keys: dict[tuple[Cell, ...], int] = {}
        self.key_ids, self.period_ids, self.lines = array("q"), array("q"), array("q")
        self.cells: list[Cell] = []

    def collect(self, rows: Iterable[Row], *, point_is_usual: bool) -> Observations:
        if not self.layout.time:
            self._read_period_headings()
        self._gather(self.selection.rows(self.body.shaped(rows)))
        self.body.record_notes()
        numbers = parse_numbers(
            self.cells, self.reading, self._cell_error, point_is_usual=point_is_usual
        )
        present = np.flatnonzero(~np.isnan(numbers))
        if not len(present):
            raise self.reading.error("every value is missing. Check the download and the filter.")
        row, column = np.divmod(present, len(self.columns))
        series_id, period_id = np.asarray(self.key_ids)[row], column
        if self.layout.time:
            series_id = series_id * len(self.columns) + column
            period_id = np.asarray(self.period_ids)[row]
        return Observations(
            self._series(),
            list(self.layout.series),
            self.periods,
            series_id,
            period_id,
            numbers[present],
            np.asarray(self.lines)[row],
        )

    def _series(self) -> dict[str, np.ndarray]:
        """Each key is a series, or where periods run down, each value column under each key."""
        per_key = len(self.columns) if self.layout.time else 1
        series = {
            name: np.array([text_of(key[at]) for key in self.keys], object).repeat(per_key)
            for at, name in enumerate(self.dimensions)
        }
        for name, headings in self.layout.series.items():
            series[name] = np.tile(np.array(headings, object)[self.kept], len(self.keys))
        return series

    def _read_period_headings(self) -> None:
        for text in (text_of(self.body.header[column]) for column in self.columns):
            if not (label := period_label(text)):
                raise self.body.not_a_period(text, self.body.header_line)
            self.periods.append((text, label))

    def _gather(self, rows: Iterable[Row]) -> None:
        layout, body, keys, kept_cells = self.layout, self.body, self.keys, self.cells
        key_cells = cells_at([self.positions[name] for name in self.dimensions])
        time_cells, value_cells = cells_at(layout.time), cells_at(self.columns)
        known_periods: dict[tuple[Cell, ...], int] = {}
        for line, cells in rows:
            period_id = known_periods.get(time_cells(cells))
            if period_id is None:
                text = time_text(cells, layout.time or [0], layout.join)
                period_id = len(self.periods)
                if layout.time and (label := period_label(text)):
                    known_periods[time_cells(cells)] = period_id
                    self.periods.append((text, label))
                elif not body.holds_data(line, cells, text):
                    continue
            if body.interruption or layout.unnamed:
                body.check_data(line, cells)
            self.key_ids.append(keys.setdefault(key_cells(cells), len(keys)))
            self.period_ids.append(period_id)
            self.lines.append(line)
            kept_cells += value_cells(cells)
            if len(kept_cells) > limits.KEPT_CELLS:
                raise self._too_much()

    def _cell_error(self, position: int, cause: str) -> InputError:
        row, column = divmod(position, len(self.columns))
        heading = self.body.header[self.columns[column]]
        if COLUMN in self.dimensions:  # stacked from columns with their own dates
            heading = list(self.keys)[self.key_ids[row]][self.dimensions.index(COLUMN)]
        return self.reading.error(f"in column {shown(text_of(heading))}, {cause}", self.lines[row])

    def _too_much(self) -> InputError:
        first = zip(self.dimensions, next(iter(self.keys)), strict=True)
        example = {name: text_of(cell) for name, cell in first if plain(name) not in names.COUNTRY}
        remedy = f"Select fewer, as in {self.reading.where(example)}." if example else limits.REMEDY
        return self.reading.error(
            f"more than the limit of {limits.KEPT_CELLS:,} values are selected. {remedy}"
        )
