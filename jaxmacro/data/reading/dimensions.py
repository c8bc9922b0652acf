"""What tells a file's series apart, and which of it becomes the columns."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jaxmacro.data.countries import find_country, look_like_countries
from jaxmacro.data.reading import names
from jaxmacro.data.reading.headings import COLUMN
from jaxmacro.data.reading.names import code_of, plain
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.publishers import area_of_shadow_rate
from jaxmacro.errors import InputError, listing


class Dimensions:
    """For each dimension its distinct `labels`, and in `codes` which one each series has."""

    def __init__(
        self, series: Mapping[str, np.ndarray], from_headings: Sequence[str], reading: Reading
    ) -> None:
        self.reading = reading
        self.labels: dict[str, list[str]] = {}
        self.codes: dict[str, np.ndarray] = {}
        recognised: dict[str, int] = {}
        for name, values in series.items():
            codes, written = _numbered(values.tolist())
            if name == COLUMN and reading.options.countries:
                written = [area_of_shadow_rate(label) or label for label in written]
            standard = written
            if self._holds_countries(name, standard):
                recognised[name] = sum(find_country(label) is not None for label in written)
                standard = [find_country(label) or label for label in written]
            elif plain(name) in names.MEASURE:
                spellings: dict[str, str] = {}
                standard = [spellings.setdefault(label.casefold(), label) for label in written]
            merged, self.labels[name] = _numbered(standard)
            self.codes[name] = merged[codes]
        # Of a country's code and its name, the one that is recognised more often comes first.
        self.countries = sorted(recognised, key=lambda name: -recognised[name])
        self.candidates = self._candidates(from_headings)

    def name_of(self, series: int) -> str:
        across = self.candidates[0]
        return self.labels[across][self.codes[across][series]] or "a series"

    def combined(self, *dimensions: str) -> np.ndarray:
        """A code for each series, the same for those that agree in all these dimensions."""
        codes = self.codes[dimensions[0]]
        for name in dimensions[1:]:
            if len(self.labels[name]) > 1:
                codes = _numbered((codes * len(self.labels[name]) + self.codes[name]).tolist())[0]
        return codes

    def choose_columns(self, series: np.ndarray, row: np.ndarray) -> str:
        """The first candidate that leaves one value in each cell, without mixing units."""
        for across in self.candidates:
            within = [name for name in self.codes if not self._determines(across, name)]
            if any(plain(name) in names.DIMENSION for name in within):
                continue
            cell = row * len(self.labels[across]) + self.codes[across][series]
            if not within or all_differ(cell):
                self._note_the_others(across, within)
                return across
        raise self._ambiguity(series)

    def _holds_countries(self, dimension: str, labels: list[str]) -> bool:
        stated = self.reading.options.countries
        if stated is False or plain(dimension) in names.MEASURE:  # CA and SA are adjustments too
            return False
        if plain(dimension) in names.COUNTRY:
            return True
        if stated and dimension.startswith(COLUMN):
            return any(map(find_country, labels))
        return look_like_countries(labels)

    def _candidates(self, from_headings: Sequence[str]) -> list[str]:
        """The dimensions that may become the columns, best first."""
        varying = [name for name, labels in self.labels.items() if len(labels) > 1]
        headings = sorted(from_headings, key=lambda name: name not in self.countries)
        required = self.countries if self.reading.options.countries else []
        in_both = [name for name in headings if name in required]
        for name in (*in_both, *required, *headings, *self.countries):
            if name in varying:
                return [name]
        only = [*self.countries, *headings, *reversed(self.labels)][0]
        return [only] if required else [only, *sorted(varying, key=_is_description)]

    def _determines(self, one: str, other: str) -> bool:
        if one == other or len(self.labels[other]) == 1:
            return True
        return self.combined(one, other).max() + 1 == len(self.labels[one])

    def _note_the_others(self, across: str, within: list[str]) -> None:
        others = [name for name in self.codes if name != across] if across == COLUMN else within
        filtered = set(map(plain, [*self.reading.options.filters(), *self.reading.groups]))
        if unused := [name for name in others if plain(name) not in filtered]:
            self.reading.note(f"the text in {listing(unused)} is not used.")
        for name, labels in self.labels.items():
            if across in self.countries and plain(name) in names.DIMENSION:
                if len(labels) == 1 or name in self.countries:
                    continue
                self.reading.warn(
                    f"the countries differ in {name} ({listing(labels)}). If they should not, "
                    f"choose one, as in {self.reading.where({name: code_of(labels[0])})}."
                )

    def _ambiguity(self, series: np.ndarray) -> InputError:
        """Name the dimensions still open, leaving out those that only repeat an earlier one."""
        left_open: list[str] = []
        for name in sorted(self.codes, key=_is_description):
            settled = [self.candidates[0], *left_open]
            is_needless = _is_description(name) and left_open
            if not is_needless and not any(self._determines(other, name) for other in settled):
                left_open.append(name)
        choice = self.combined(*left_open)
        fullest = (choice == np.bincount(choice[series]).argmax()).argmax()
        filters = self.reading.options.filters()
        example = {name: wanted[0] for name, wanted in filters.items() if len(wanted) == 1}
        for name in left_open:
            example[name] = code_of(self.labels[name][self.codes[name][fullest]])
        found = "; ".join(f"{name} is {listing(self.labels[name], most=30)}" for name in left_open)
        choices = self.reading.where(example)
        if self.candidates[0] == COLUMN and set(left_open) <= set(self.countries):
            one = {name: value for name, value in example.items() if name not in left_open}
            one[COLUMN] = self.labels[COLUMN][0]
            choices += f", or take one column for all countries with {self.reading.where(one)}"
        return self.reading.error(
            f"there is more than one series for a column: {found}. "
            f"Choose one of each, for example with {choices}."
        )


def all_differ(codes: np.ndarray) -> bool:
    ordered = np.sort(codes)
    return not (ordered[1:] == ordered[:-1]).any()


def _numbered(values: list[Any]) -> tuple[np.ndarray, list[Any]]:
    """`pandas.factorize`, without the cost of each call that a file of many small tables feels."""
    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return np.fromiter(map(numbers.__getitem__, values), int, len(values)), list(numbers)


def _is_description(dimension: str) -> bool:
    return plain(dimension) in names.DESCRIPTION
