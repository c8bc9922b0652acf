"""Read the table [shocks]: generalised, orthogonal, or identified by signs."""

from itertools import product
from typing import NamedTuple

import numpy as np

from jaxmacro.errors import InputError, suggest
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.shocks import Origin
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.options import EXPANSIONS, MOST_ROTATIONS, ROTATIONS, SCALINGS
from jaxmacro.studies.gvar.selection import count_or_word
from jaxmacro.studies.gvar.world import World, names_in, resolved
from jaxmacro.var.restrictions import LONG_RUN, Scheme, parse_restrictions

_KEYS = {
    "generalised": ("equations",),
    "orthogonal": ("origin", "order", "expansion"),
    "signs": ("origin", "order", "expansion", "restrictions", "on_growth", "rotations"),
}


class Shocks(NamedTuple):
    method: str
    names: list[str]
    source: Origin | np.ndarray
    block_diagonal: bool
    """Whether the errors of different units count as uncorrelated."""
    scales: dict[str, tuple[np.ndarray, float]]
    """For some shocks, a combination of variables and the size of its response on impact."""
    scaling: str
    """Whether `each` replication has that size, or their `median`."""
    origin: str | None = None
    scheme: Scheme | None = None
    on_growth: np.ndarray | None = None
    rotations: int = 0

    def correlated(self, model: Model) -> np.ndarray:
        """The covariances that are kept."""
        return model.same_unit | (not self.block_diagonal)


def _combination(spec: Spec, key: str, text: str, world: World) -> np.ndarray:
    """The weights behind a name such as US.rate or asia.gdp."""
    name, _, variable = text.rpartition(".")
    row = world.combination(resolved(name, world.places), variable)
    if row is None:
        pairs = product(world.places, world.variables)
        valid = [".".join(pair) for pair in pairs if world.combination(*pair) is not None]
        raise spec.error(key, f"names '{text}', which the model lacks. {suggest(text, valid)}")
    return row


def _origin(spec: Spec, world: World) -> tuple[str, list[str], Origin]:
    """Its Cholesky order is unit by unit, with the origin's own variables first."""
    places = world.places
    name = resolved(spec.get("origin", str), places)
    if name not in places:
        raise spec.error("origin", f"is '{name}', which the model lacks. {suggest(name, places)}")
    rows = {v: row for v in world.variables if (row := world.combination(name, v)) is not None}
    own = [variable for unit, variable in world.positions if unit == name]
    order = names_in(spec, "order", rows, [*own, *(v for v in rows if v not in own)])
    if not order:
        raise spec.error("order", "is empty. Name the variables, first to last.")
    aggregation, labels = np.stack([rows[variable] for variable in order]), list(world.positions)
    block = sorted(
        np.flatnonzero(aggregation.any(axis=0)),
        key=lambda k: (labels[k][0] != name, places.index(labels[k][0]), order.index(labels[k][1])),
    )
    origin = Origin.of(aggregation, np.array(block))
    if spec.choice("expansion", EXPANSIONS, "inverse") == "orthonormal":
        origin = origin._replace(
            expansion=origin.expansion / np.linalg.norm(origin.expansion, axis=0)
        )
    return name, order, origin


def _scheme(spec: Spec, order: list[str]) -> Scheme:
    restrictions = spec.get("restrictions", dict)
    try:
        scheme = parse_restrictions(restrictions, order)
    except InputError as error:
        raise InputError(spec.name(str(error))) from None
    for item in scheme.restrictions:
        if not item.sign or item.horizon == LONG_RUN:
            raise spec.error(
                "restrictions",
                f"asks that {scheme.describe(item)}, but a global VAR takes only signs at finite "
                'horizons. Remove it, or for zeros use method = "orthogonal".',
            )
    signed = {item.shock for item in scheme.signs}
    if not scheme.shocks or len(signed) < len(scheme.shocks):
        raise spec.error("restrictions", "must give each shock at least one sign. Add one.")
    return scheme


def _scales(spec: Spec, names: list[str], world: World) -> dict[str, tuple[np.ndarray, float]]:
    table, scales = spec.table("scale").allow(names), {}
    for shock in table:
        own = table.table(shock).allow(("variable", "size"))
        if not 0 < abs(size := own.get("size", float)) < np.inf:
            raise own.error("size", f"is {size}. Give the response on impact, such as 0.25.")
        scales[shock] = _combination(own, "variable", own.get("variable", str), world), size
    return scales


def read_shocks(spec: Spec, world: World) -> Shocks:
    """By default, a generalised shock to each variable of the first country."""
    method = spec.choice("method", _KEYS, "generalised")
    spec.allow(("method", "covariance", "scale", "scaling", *_KEYS[method]))
    usual = "full" if method == "generalised" else "block_diagonal"
    is_block = spec.choice("covariance", ("full", "block_diagonal"), usual) != "full"
    scaling = spec.choice("scaling", SCALINGS, "each")
    if method == "generalised":
        of_first = [f"{world.names[0]}.{variable}" for variable in world.parts[0].variables]
        names = spec.list_of("equations", str, default=of_first)
        if not names or len(set(names)) < len(names):
            raise spec.error("equations", 'must name each shock once, as in ["US.gdp"].')
        rows = np.stack([_combination(spec, "equations", name, world) for name in names])
        return Shocks(method, list(names), rows, is_block, _scales(spec, names, world), scaling)

    name, order, origin = _origin(spec, world)
    if not is_block and len(origin.block) >= len(world.series) - 2:
        raise spec.error(
            "covariance",
            f'is "full", but {name} has {len(origin.block)} variables and the sample only '
            f'{len(world.series)} periods. Use "block_diagonal".',
        )
    if method == "orthogonal":
        return Shocks(method, order, origin, is_block, _scales(spec, order, world), scaling, name)
    scheme = _scheme(spec, order)
    names, on_growth = list(scheme.shocks), np.isin(order, names_in(spec, "on_growth", order, ()))
    rotations = count_or_word(spec, "rotations", ROTATIONS, MOST_ROTATIONS)
    scales = _scales(spec, names, world)
    return Shocks(
        method, names, origin, is_block, scales, scaling, name, scheme, on_growth, rotations
    )
