"""A grid's file: the study, its fixed settings, and every combination of what varies."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import MISSING, dataclass, fields
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from jaxmacro.data.periods import parse_period
from jaxmacro.errors import InputError
from jaxmacro.studies.batch.axes import MOST_VARIANTS, Axis, Label, read_axis
from jaxmacro.studies.common.ledger import takes_a_path
from jaxmacro.studies.common.registry import STUDIES, Comparison
from jaxmacro.studies.common.spec import Spec


class Variant(NamedTuple):
    number: int
    labels: dict[str, Label]
    options: dict[str, Any]

    def length_rank(self) -> tuple[float, float]:
        """Longest sample first, so that shorter ones can use its compiled code."""
        ordinals = {"end": math.inf, "start": -math.inf}
        for name in ordinals:
            with suppress(KeyError, InputError):  # the variant's own run reports a bad period
                ordinals[name] = parse_period(self.options[name]).asfreq("M", "end").ordinal
        return -ordinals["end"], ordinals["start"]


@dataclass(frozen=True, kw_only=True)
class Grid:
    study: str
    compared: Comparison
    title: str
    settings: dict[str, Any]
    axes: list[Axis]
    tables: list[str]
    """The study's main table, and any others to combine."""
    runs: Path | None
    """A folder in which to save each variant whole."""
    claims: Callable[[Any], list[Any]] = lambda result: []
    """What else to keep of each variant's result."""

    def variants(self) -> list[Variant]:
        variants = []
        for number, labels in enumerate(product(*(axis.points for axis in self.axes)), 1):
            pairs = list(zip(self.axes, labels, strict=True))
            varied = {key: x for axis, label in pairs for key, x in axis.points[label].items()}
            named = {axis.name: label for axis, label in pairs}
            variants.append(Variant(number, named, self.settings | varied))
        return variants


def _with_paths(spec: Spec, study: str, options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: spec.path(value) if isinstance(value, str) and takes_a_path(study, name) else value
        for name, value in options.items()
    }


def _read_axes(spec: Spec, study: str, options: list[str], fixed: Mapping[str, Any]) -> list[Axis]:
    varied, axes = spec.table("grid"), list[Axis]()
    if not varied.values:
        raise spec.error("grid", "is missing. Add [grid] with a line such as lags = [1, 2].")
    for name in varied:
        axis = read_axis(varied, name, options)
        if clash := sorted(axis.options & {*fixed, *(x for other in axes for x in other.options)}):
            raise varied.error(name, f"varies {clash[0]}, which is also set elsewhere. Keep one.")
        points = {label: _with_paths(spec, study, own) for label, own in axis.points.items()}
        axes.append(Axis(name, points))
    if (count := math.prod(len(axis.points) for axis in axes)) > MOST_VARIANTS:
        raise spec.error("grid", f"has {count:,} variants or more. Give at most {MOST_VARIANTS:,}.")
    return axes


def read_grid(spec: Spec, overrides: Mapping[str, Any]) -> Grid:
    spec.allow(("study", "title", "settings", "grid", "tables", "runs"))
    comparisons = {name: own.compared for name, own in STUDIES.items() if own.compared}
    study = spec.choice("study", comparisons)
    defaults = {x.name: x.default for x in fields(STUDIES[study].options) if x.name != "progress"}
    options = list(defaults)
    settings = _with_paths(spec, study, spec.table("settings").allow(options).values)
    settings |= overrides
    axes = _read_axes(spec, study, options, settings)
    given = {*settings, *(option for axis in axes for option in axis.options)}
    for name in options:
        if defaults[name] is MISSING and name not in given:
            raise spec.error(f"settings.{name}", f"is missing, and {study} needs it. Add it.")
    runs = spec.get("runs", str, default=None)
    return Grid(
        study=study,
        compared=comparisons[study],
        title=spec.get("title", str, default=f"Variants of {study}"),
        settings=settings,
        axes=axes,
        tables=list(dict.fromkeys([comparisons[study].table, *spec.list_of("tables", str, [])])),
        runs=None if runs is None else spec.path(runs),
    )
