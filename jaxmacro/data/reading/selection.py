"""The filter `where`."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache

from jaxmacro.data.countries import find_country
from jaxmacro.data.periods import parse_label
from jaxmacro.data.reading import names
from jaxmacro.data.reading.headings import COLUMN
from jaxmacro.data.reading.names import Cell, Row, cells_at, code_of, plain, text_of
from jaxmacro.data.reading.options import Reading, shown
from jaxmacro.errors import InputError, listing, suggest


def find_dimension(name: str, dimensions: Sequence[str], reading: Reading) -> str:
    """The file's own name for a dimension. "country" stands for whatever it calls countries."""
    found = [dimension for dimension in dimensions if dimension == name]
    found += [dimension for dimension in dimensions if plain(dimension) == plain(name)]
    if plain(name) in ("country", "geo"):
        found += [dimension for dimension in dimensions if plain(dimension) in names.COUNTRY]
        found += [COLUMN] if COLUMN in dimensions else []
    if not found:
        raise reading.error(f"there is no dimension {shown(name)}. {suggest(name, dimensions)}")
    return found[0]


class Selection:
    """The filter, applied to dimensions in rows (by position) and in headings (by value)."""

    def __init__(
        self, in_rows: Mapping[str, int], in_headings: Mapping[str, list[str]], reading: Reading
    ) -> None:
        self.in_rows, self.in_headings, self.reading = in_rows, in_headings, reading
        self.filters = {
            find_dimension(name, [*in_rows, *in_headings], reading): accepted
            for name, accepted in reading.options.filters().items()
        }

    def columns(self, count: int) -> list[int]:
        """Which of the value columns are selected."""
        kept = list(range(count))
        for name, accepted in self.filters.items():
            if headings := self.in_headings.get(name):
                self._require_matches(name, headings)
                loose = [wanted for wanted in accepted if wanted not in headings]
                chosen = {own for own in headings if own in accepted or _accepts(loose, own, name)}
                kept = [at for at in kept if headings[at] in chosen]
        if not kept:
            raise self._nothing_selected()
        return kept

    def rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        """The selected rows. Each combination of values is judged once."""
        dimensions = [name for name in self.filters if name in self.in_rows]
        if not dimensions:
            yield from rows
            return
        filtered_cells = cells_at([self.in_rows[name] for name in dimensions])
        accepts = cache(lambda name, cell: _accepts(self.filters[name], text_of(cell), name))
        verdicts: dict[tuple[Cell, ...], bool] = {}
        for row in rows:
            cells = filtered_cells(row[1])
            if (verdict := verdicts.get(cells)) is None:
                verdict = verdicts[cells] = all(map(accepts, dimensions, cells))
            if verdict:
                yield row
        for at, name in enumerate(dimensions):
            self._require_matches(name, dict.fromkeys(text_of(cells[at]) for cells in verdicts))
        if not any(verdicts.values()):
            raise self._nothing_selected()

    def _require_matches(self, dimension: str, values: Collection[str]) -> None:
        """Refuse a filter value that occurs nowhere, as it is probably mistyped."""
        for wanted in self.filters[dimension]:
            if not any(_accepts([wanted], value, dimension) for value in values):
                choices = (code_of(value) for value in values if value)
                raise self.reading.error(
                    f"{dimension} is never {shown(wanted)}. {suggest(wanted, choices)}"
                )

    def _nothing_selected(self) -> InputError:
        conditions = " and ".join(f"{name}={listing(one)}" for name, one in self.filters.items())
        return self.reading.error(f"no series has {conditions}. Change or drop one of them.")


def _accepts(accepted: Collection[str], value: str, dimension: str) -> bool:
    """Whether a value is accepted, in any letter case and any spelling of a period or country."""
    if value in accepted or (plain(dimension) in names.OWN_NAME and not parse_label(value)):
        return value in accepted or code_of(value) in accepted
    spellings = {value.casefold(), code_of(value).casefold()}
    if any(wanted.strip().casefold() in spellings for wanted in accepted):
        return True
    if period := parse_label(value):
        return period in map(parse_label, accepted)
    if plain(dimension) in names.COUNTRY or dimension.startswith((COLUMN, "key")):
        return (code := find_country(value)) is not None and code in map(find_country, accepted)
    return False
