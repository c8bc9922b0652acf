"""The units of a global VAR and their series, from a specification and a dataset."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from jaxmacro.data.countries import find_country
from jaxmacro.data.dataset import spelled_as
from jaxmacro.errors import listing, suggest
from jaxmacro.studies.common.spec import Spec

MODEL_KEYS = ("lags", "foreign_lags", "rank", "max_rank", "deterministic")
_BLOCK_KEYS = (*MODEL_KEYS, "variables", "members", "feedback")


@dataclass(frozen=True)
class Part:
    """A unit by name: a country, a common block or a dominant unit."""

    name: str
    kind: str
    variables: list[str]
    spec: Spec
    members: Sequence[str] = ()


@dataclass(frozen=True)
class World:
    parts: list[Part]
    series: pd.DataFrame
    """The global vector by period. Its columns are pairs of unit and variable."""
    variables: list[str]
    sizes: pd.Series
    """By country; empty if the specification needs none."""
    regions: dict[str, list[str]]
    period_weights: np.ndarray
    """In estimation: one, unless the pandemic is treated."""

    @cached_property
    def names(self) -> list[str]:
        return [part.name for part in self.parts]

    @cached_property
    def places(self) -> list[str]:
        """The units, and then the regions."""
        return [*self.names, *self.regions]

    @cached_property
    def countries(self) -> list[str]:
        return [part.name for part in self.parts if part.kind == "country"]

    @cached_property
    def groups(self) -> dict[str, Sequence[str]]:
        """The members of each region, and of each block that names its members."""
        return {p.name: p.members for p in self.parts if "members" in p.spec.values} | self.regions

    @cached_property
    def positions(self) -> dict[tuple[str, str], int]:
        return {label: position for position, label in enumerate(self.series.columns)}

    def block_of(self, country: str, variable: str) -> Part | None:
        """The block that holds a variable for one of its members."""
        blocks = self.parts[len(self.countries) :]
        return next((b for b in blocks if variable in b.variables and country in b.members), None)

    def holder(self, country: str, variable: str) -> int | None:
        """The position of the series that partners see as this country's."""
        block = self.block_of(country, variable)
        owner = block.name if block and block.kind == "common" else country
        return self.positions.get((owner, variable))

    def units_with(self, variable: str) -> list[str]:
        return [unit for unit, held in self.positions if held == variable]

    def average(self, countries: Iterable[str], variable: str) -> np.ndarray | None:
        """Weights on the global vector for a mean by size, over the countries with the variable."""
        weights = np.zeros(len(self.positions))
        for country in countries:
            if (position := self.holder(country, variable)) is not None:
                weights[position] += self.sizes.get(country, 1.0)
        return weights / weights.sum() if weights.any() else None

    def combination(self, name: str, variable: str) -> np.ndarray | None:
        """A unit's own variable, or else a group's average of it."""
        if (name, variable) in self.positions:
            return np.eye(1, len(self.positions), self.positions[name, variable])[0]
        return self.average(self.groups.get(name, ()), variable)


def resolved(name: str, valid: Collection[str]) -> str:
    """A name as the data spell it, which for countries may be another spelling."""
    name = spelled_as(name, valid)
    # EURO is the GVAR Toolbox's name for the euro area.
    return name if name in valid else find_country({"EURO": "EA"}.get(name, name)) or name


def names_in(
    spec: Spec, key: str, valid: Collection[str], default: Iterable[str] | None = None
) -> list[str]:
    """A list of distinct names from among `valid`. Without a default it is required."""
    if key not in spec.values and default is not None:
        return list(default)
    names = [resolved(name, valid) for name in spec.list_of(key, str)]
    for name in names:
        if name not in valid:
            raise spec.error(key, f"names '{name}', which the model lacks. {suggest(name, valid)}")
        if names.count(name) > 1:
            raise spec.error(key, f"names '{name}' twice. Give it once.")
    return names


def countries_in(
    spec: Spec, key: str, countries: list[str], default: Iterable[str] | None = None
) -> list[str]:
    if not (names := names_in(spec, key, countries, default)):
        raise spec.error(key, "is empty. Name at least one country.")
    return names


def read_blocks(spec: Spec, countries: list[str], variables: list[str]) -> list[Part]:
    """The common blocks, then the dominant units."""
    blocks: list[Part] = []
    kinds = [("common", ("weighted",), None), ("dominant", (), countries)]
    for kind, more_keys, usual_members in kinds:
        for name in (tables := spec.table(kind)):
            own = tables.table(name).allow((*_BLOCK_KEYS, *more_keys))
            if name in countries or name in [block.name for block in blocks]:
                raise tables.error(name, "has the name of another unit. Rename it.")
            members = countries_in(own, "members", countries, usual_members)
            if not (held := names_in(own, "variables", variables)):
                raise own.error("variables", "is empty. Name at least one.")
            for other in blocks:
                twice = [country for country in members if country in other.members]
                if twice and (shared := set(held) & set(other.variables)):
                    raise own.error(
                        "members",
                        f"has {listing(twice)}, whose {listing(sorted(shared))} belongs to "
                        f"{other.name} already. Keep each country in one of them.",
                    )
            blocks.append(Part(name, kind, held, own, members))
    return blocks


def read_regions(spec: Spec, countries: list[str], units: Collection[str]) -> dict[str, list[str]]:
    table = spec.table("regions")
    for name in table:
        if name in units:
            raise table.error(name, "has the name of a unit. Rename the region.")
    return {name: countries_in(table, name, countries) for name in table}
