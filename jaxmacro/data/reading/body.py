"""Tell a table's rows of data from its notes, and refuse rows that are malformed."""

from collections.abc import Iterable, Iterator

from jaxmacro.data.periods import EXAMPLES
from jaxmacro.data.reading import names
from jaxmacro.data.reading.layout import Layout
from jaxmacro.data.reading.names import Cell, Row, plain, text_of
from jaxmacro.data.reading.numbers import is_missing, is_number
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.data.reading.timeline import period_label
from jaxmacro.errors import InputError, listing


class Body:
    """The rows below the headings."""

    def __init__(self, layout: Layout, header: Row, reading: Reading, is_delimited: bool) -> None:
        self.layout, self.reading, self.is_delimited = layout, reading, is_delimited
        self.header_line, self.header = header
        essential = [at for at, name in layout.labels.items() if not names.is_attribute(name)]
        self.least_width = 1 + max(*layout.time, *layout.values, *essential, layout.packed_in)
        last_other = max([*layout.labels, *layout.unnamed], default=0)
        self.width = max(len(self.header), self.least_width, 1 + last_other)
        self.most_width = max(len(self.header), layout.usual_width) if is_delimited else self.width
        self.notes: list[int] = []
        self.interruption: Row | None = None

    def shaped(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The rows at full width, with Eurostat's packed dimensions added at the end."""
        width, packed = self.width, self.layout.packed
        for line, cells in rows:
            if not self.most_width >= len(cells) == width:
                if not any(map(text_of, cells)):
                    continue
                self._check_width(line, cells)
                cells = [*cells[:width], *[""] * (width - len(cells))]
            yield line, cells + self._unpacked(line, cells) if packed else cells

    def holds_data(self, line: int, cells: list[Cell], label: str) -> bool:
        """Judge a row without a period. `label` is its time cell, or else its first cell."""
        if cells[: len(self.header)] == self.header or not any(map(text_of, cells)):
            return False
        values = [cells[column] for column in self.layout.values]
        if not self.layout.time and label and label == text_of(self.header[0]):
            self.interruption = self.interruption or (line, cells)
        elif not self.layout.time:
            is_blank_series = all(map(is_missing, values)) and any(map(text_of, values))
            if is_blank_series or any(map(is_number, values)):
                return True
        elif {plain(label), plain(cells[0])} & {*names.SUMMARY}:
            values = []
        elif any(map(is_number, values)):
            raise self.not_a_period(label, line)
        if not all(map(is_missing, values)):
            self.interruption = self.interruption or (line, cells)
        self.notes.append(line)
        return False

    def check_data(self, line: int, cells: list[Cell]) -> None:
        if self.interruption:
            at, texts = self.interruption
            raise self.reading.error(
                f"{shown(' '.join(map(text_of, texts)))} interrupts the data, and may start "
                "another table. Remove the row, or keep one table in a file or sheet.",
                at,
            )
        for column in self.layout.unnamed:
            if cells[column] != "" and is_number(cells[column]):
                raise self._unnamed(line, column)

    def record_notes(self) -> None:
        if self.notes:
            self.reading.note(f"notes and totals are left out (row {listing(self.notes)}).")

    def not_a_period(self, text: str, line: int) -> InputError:
        cause = f"{shown(text)} is not a period" if text else "there are numbers but no period"
        return self.reading.error(f"{cause}. Write it like {EXAMPLES}, or remove it.", line)

    def _check_width(self, line: int, cells: list[Cell]) -> None:
        if not self.is_delimited:  # a spreadsheet's cells cannot slip sideways
            for column in range(self.width, len(cells)):
                if is_number(cells[column]):
                    raise self._unnamed(line, column)
            return
        is_ragged = len(cells) < self.least_width or len(cells) > self.most_width
        if is_ragged and any(is_number(cell) or period_label(text_of(cell)) for cell in cells):
            raise self.reading.error(
                f"there are {len(cells)} cells, but {len(self.header)} headings. Look for a "
                "cut-off line, or a separator inside a number or name that is not in quotes.",
                line,
            )

    def _unpacked(self, line: int, cells: list[Cell]) -> list[Cell]:
        parts: list[Cell] = [*str(cells[self.layout.packed_in]).split(",")]
        if len(parts) == len(self.layout.packed):
            return parts
        if any(is_number(cells[column]) for column in self.layout.values):
            raise self.reading.error(
                f"{shown(cells[self.layout.packed_in])} does not have the parts "
                f"{listing(self.layout.packed)}. Download the file again.",
                line,
            )
        return [""] * len(self.layout.packed)

    def _unnamed(self, line: int, column: int) -> InputError:
        return self.reading.error(
            f"column {column + 1} has numbers but no heading. Name it or remove it. If a decimal "
            "comma has split the numbers, export the file with semicolons between cells.",
            line,
        )
