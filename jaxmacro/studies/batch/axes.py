"""One key of a grid's file as an axis: its values, each with a label."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from jaxmacro.data.periods import parse_period
from jaxmacro.errors import suggest
from jaxmacro.studies.common.spec import Spec

MOST_VARIANTS = 100_000

Label = int | float | str


class Axis(NamedTuple):
    name: str
    points: dict[Label, dict[str, Any]]
    """By label, the options that it sets."""

    @property
    def options(self) -> set[str]:
        return {option for point in self.points.values() for option in point}


def label_of(value: Any) -> str:
    if isinstance(value, Path):
        return value.name
    if isinstance(value, pd.DataFrame | pd.Series):
        return f"a table of {len(value)} rows"
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={label_of(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ",".join(map(label_of, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _range(grid: Spec, name: str) -> list[Any]:
    bounds = grid.table(name).allow(("from", "to", "step"))
    first, last = (bounds.get(key, int, str) for key in ("from", "to"))
    step = bounds.get("step", int, default=1)
    if step < 1:
        raise bounds.error("step", f"is {step}. Give at least 1.")
    values: Sequence[Any]
    if isinstance(first, int) and isinstance(last, int):
        values = range(first, min(last, first + step * MOST_VARIANTS) + 1, step)
    else:
        start, end = (parse_period(x, what=f"{grid.prefix}{name}") for x in (first, last))
        if start.freq != end.freq:
            raise grid.error(name, f"runs from {start} to {end}. Give periods of one frequency.")
        values = [str(period) for period in pd.period_range(start, end)[::step]]
    if not values:
        raise grid.error(name, f"runs from {first} back to {last}. Put the earlier one first.")
    return list(values)


def _labelled(grid: Spec, name: str) -> dict[Label, Any]:
    given = grid.values[name]
    if isinstance(given, Mapping) and not {"from", "to"} & set(given):
        return {str(label): value for label, value in given.items()}
    if isinstance(given, Mapping):
        given = _range(grid, name)
    if not isinstance(given, list | tuple | range):
        raise grid.error(
            name, f"is {given!r}. Give a list of values, or move a single one to [settings]."
        )
    are_numbers = all(type(value) in (int, float) for value in given)
    labels: list[Label] = list(given) if are_numbers else [label_of(value) for value in given]
    if len(set(labels)) < len(labels):
        twice = next(label for label in labels if labels.count(label) > 1)
        raise grid.error(name, f"has {twice} twice. Give each value once.")
    return dict(zip(labels, given, strict=True))


def read_axis(grid: Spec, name: str, options: Collection[str]) -> Axis:
    """An option's values; or under any other name, tables of options that move together."""
    values = _labelled(grid, name)
    if not values:
        raise grid.error(name, "has no values. Add some, or remove it.")
    if name in options:
        return Axis(name, {label: {name: value} for label, value in values.items()})
    if not all(isinstance(value, Mapping) for value in values.values()):
        raise grid.error(name, f"is not an option of this study. {suggest(name, options)}")
    for value in values.values():
        Spec(value, grid.file, f"{grid.prefix}{name}.").allow(options)
    return Axis(name, {label or "default": dict(value) for label, value in values.items()})
