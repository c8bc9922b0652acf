"""A file's or a sheet's rows, searched for a table and then read."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from jaxmacro.data.periods import EXAMPLES
from jaxmacro.data.reading import publishers
from jaxmacro.data.reading.across import across, with_period_headings_joined
from jaxmacro.data.reading.body import Body
from jaxmacro.data.reading.down import under_time_heading, without_time_heading
from jaxmacro.data.reading.layout import Layout, grid_of, take_head
from jaxmacro.data.reading.names import Row, text_of
from jaxmacro.data.reading.numbers import is_number
from jaxmacro.data.reading.observations import Collector, Observations
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.data.reading.stacking import stacked
from jaxmacro.data.reading.time_columns import with_years_filled
from jaxmacro.data.reading.undated import Undated, find_undated, numbered, refuse_stacked_series
from jaxmacro.errors import InputError


def find_layout(head: Sequence[Row], filtered: Collection[str] = ()) -> Layout | None:
    """The layout of the first table in `head`. Columns named in `filtered` are labels."""
    grid = grid_of(head)
    for row in range(len(grid)):
        if layout := (
            under_time_heading(grid, row, filtered)
            or across(grid, row)
            or without_time_heading(grid, row, filtered)
        ):
            widths = [len(cells) for _, cells in head[layout.start :][:5]]
            layout.usual_width = max(widths, key=widths.count, default=0)
            return layout
    return None


class Table:
    """Rows whose head has been searched for a layout with periods."""

    def __init__(self, rows: Iterator[Row], reading: Reading) -> None:
        self.rows, self.reading = rows, reading
        self.head = with_period_headings_joined(take_head(rows, reading))
        self.layout = self._layout(self.head)
        self.undated: Undated | None = None
        if self.layout is None and self.head and sum(map(bool, map(text_of, self.head[0][1]))) == 2:
            self._name_lone_series()

    def _layout(self, head: list[Row]) -> Layout | None:
        return find_layout(head, self.reading.options.filters())

    def _name_lone_series(self) -> None:
        """Periods and one column of numbers need no headings, as the file has a name."""
        headed: list[Row] = [(0, ["", self.reading.stem()]), *self.head]
        if (layout := self._layout(headed)) and (layout.start, layout.time) == (1, [0]):
            self.head, self.layout = headed, layout

    def mentions(self, names: Collection[str]) -> bool:
        return any(cell in names for _, cells in self.head for cell in cells)

    def number_rows(self, *, is_exact: bool = False) -> bool:
        """Take the rows for successive periods, if that is allowed and they can be."""
        reading = self.reading
        is_allowed = reading.options.dates == "none" or not reading.needs_dates
        if is_allowed and (found := find_undated(self.head, reading)):
            self.rows = numbered(self.head, self.rows, found, reading, is_exact=is_exact)
            self.head = take_head(self.rows, reading)
            self.layout, self.undated = self._layout(self.head), found
        return self.layout is not None

    def read(self, *, point_is_usual: bool, is_delimited: bool = False) -> Observations:
        layout, reading = self.layout, self.reading
        if layout is None:
            raise self.no_table()
        if self.undated:
            reading.note("there are no dates, so the rows are taken for periods 1, 2, 3 and so on.")
        elif reading.options.dates == "none":
            raise reading.error("there are periods. Leave out the option dates.")
        header, between = self.head[layout.header], self.head[layout.header + 1 : layout.start]
        rows = publishers.with_usual_signs(
            self.head, chain(self.head[layout.start :], self.rows), reading
        )
        if layout.blocks:
            (header, *long), layout = stacked(rows, layout, reading)
            rows, between = iter(long), []
        elif len(layout.time) > 1:
            rows = with_years_filled(rows, layout.time)
        for column in layout.unused_dates:
            reading.warn(
                f"{shown(header[1][column])} holds dates, but every series is dated by "
                f"column {layout.time[0] + 1}. If the series to its right have these dates, "
                "give it the heading date."
            )
        body = Body(layout, header, reading, is_delimited)
        body.notes += [line for line, cells in between if any(map(is_number, cells))]
        found = Collector(body).collect(rows, point_is_usual=point_is_usual or bool(layout.packed))
        if self.undated and self.undated.counter is None:
            refuse_stacked_series(found, reading)
        return found

    def no_table(self) -> InputError:
        if len(self.head) < 2:
            return self.reading.error("there are no rows of data. Download or export it again.")
        first, second = (shown(", ".join(map(text_of, cells))) for _, cells in self.head[:2])
        reading, remedy = self.reading, ""
        if reading.options.dates != "none" and (not reading.series or not reading.needs_dates):
            remedy = f" If there are no dates, add {reading.option('dates', 'none')}."
        return reading.error(
            f"no table of periods and numbers was found; it begins {first}, then {second}. It "
            f"needs a row of headings, and periods in a column or in that row, like {EXAMPLES}."
            + remedy
        )
