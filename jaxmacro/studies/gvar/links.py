"""Each unit's foreign variables, as weights on the global vector (the paper's Table 4)."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from jaxmacro.errors import InputError
from jaxmacro.gvar.model import foreign_variables
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.weights import Weights
from jaxmacro.studies.gvar.world import Part, World, countries_in, names_in


class Link(NamedTuple):
    """One foreign variable of one unit."""

    unit: str
    variable: str
    row: np.ndarray
    """Its weights on the global vector in the solved model."""
    series: np.ndarray
    """Its values in estimation."""
    weights: str | None = None
    """The name of the bilateral weights behind it, if any."""
    per_weight: np.ndarray | None = None
    """By partner and variable: `row` is the unit's bilateral weights times this."""


def _direct(world: World, unit: str, variable: str, row: np.ndarray) -> Link:
    return Link(unit, variable, row, world.series.to_numpy() @ row)


def _bilateral(
    world: World, country: str, variable: str, name: str, weights: Weights
) -> Link | None:
    """The mean over the partners that have the variable, or None if none with a weight has."""
    reporter, series = world.countries.index(country), world.series.to_numpy()
    holds = np.zeros((len(world.countries), series.shape[1]))
    for partner, other in enumerate(world.countries):
        if (position := world.holder(other, variable)) is not None:
            holds[partner, position] = 1
    row = weights.fixed[reporter] @ holds
    path = row[None] if weights.path is None else weights.path[:, reporter] @ holds
    if not (row.any() and path.any(axis=1).all()):
        return None
    fixed, path = row / row.sum(), path / path.sum(axis=1, keepdims=True)
    if weights.path is None:
        values = series @ fixed
    else:
        chain_to = fixed[None] if weights.chained else None
        values = foreign_variables(series, path[:, None], chain_to=chain_to)[:, 0]
    return Link(country, variable, fixed, np.asarray(values), name, holds / row.sum())


def country_links(
    world: World, part: Part, variables: list[str], spec: Spec, weights: dict[str, Weights]
) -> Iterator[Link]:
    for variable in variables:
        block = world.block_of(part.name, variable)
        if block and variable not in names_in(block.spec, "weighted", block.variables, ()):
            row = np.eye(1, len(world.positions), world.positions[block.name, variable])[0]
            yield _direct(world, part.name, variable, row)
            continue
        own = spec.table("variables").table(variable)
        name = own.choice("weights", weights, next(iter(weights)))
        if link := _bilateral(world, part.name, variable, name, weights[name]):
            yield link
        # A variable may be one country's alone, as oil is in some models of the US.
        elif "foreign" in part.spec.values or world.units_with(variable) != [part.name]:
            raise InputError(
                f"{part.name} takes the foreign average of {variable}, but no partner with a "
                f"{name} weight has that variable. Add it for a partner, or list the others as "
                f"foreign under [country.{part.name}]."
            )


def _block_links(world: World, block: Part) -> Iterator[Link]:
    """Averages over the members or the countries given; else over whoever has the variable."""
    over: dict[str, Collection[str]]
    if isinstance(block.spec.get("feedback", list, dict, default=[]), list | tuple):
        over = dict.fromkeys(names_in(block.spec, "feedback", world.variables, ()), block.members)
    else:
        table = block.spec.table("feedback").allow(world.variables)
        over = {variable: countries_in(table, variable, world.countries) for variable in table}
    for variable, countries in over.items():
        row = world.average(countries, variable)
        if row is None and len(holders := world.units_with(variable)) == 1:
            row = world.combination(holders[0], variable)
        own = world.positions.get((block.name, variable))
        if row is None or (own is not None and row[own] > 1 - 1e-12):
            raise block.spec.error(
                "feedback",
                f"has {variable}, which no partner of {block.name} has. Remove it, or name the "
                f'countries to average, as in feedback = {{ {variable} = ["US"] }}.',
            )
        yield _direct(world, block.name, variable, row)


def build_links(spec: Spec, world: World, weights: dict[str, Weights]) -> list[Link]:
    links: list[Link] = []
    default = names_in(spec.table("model"), "foreign", world.variables, world.variables)
    for part in world.parts:
        if part.kind == "country":
            variables = names_in(part.spec, "foreign", world.variables, default)
            links += country_links(world, part, variables, spec, weights)
        else:
            links += _block_links(world, part)
    if not links:
        raise spec.error(
            "model.foreign", "is empty, so nothing links the countries. Name a variable."
        )
    return links
