"""Estimate the units, and lower their ranks until the solved model is stable."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError, listing
from jaxmacro.gvar.model import Model, Unit, build_model
from jaxmacro.gvar.point import Point, fit_point, roots
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.validate import number
from jaxmacro.studies.gvar import selection
from jaxmacro.studies.gvar.links import Link
from jaxmacro.studies.gvar.options import MOST_LAGS
from jaxmacro.studies.gvar.world import MODEL_KEYS, World
from jaxmacro.var.priors import Minnesota

_KEYS = (*MODEL_KEYS, "foreign", "max_lags", "estimator", "prior", "stabilise", "max_root")


@dataclass(frozen=True)
class Fit:
    world: World
    links: list[Link]
    units: list[Unit]
    model: Model
    point: Point
    roots: np.ndarray
    """Apart from the unit roots of the common trends, largest first."""
    max_root: float
    tables: dict[str, pd.DataFrame]
    link_matrix: np.ndarray
    foreign: np.ndarray


def _positive(spec: Spec, key: str, default: float) -> float:
    return number(spec.get(key, float, default=default), spec.name(key), strict=True)


def _read_prior(spec: Spec) -> Minnesota | None:
    if spec.choice("estimator", ("least_squares", "bayesian"), "least_squares") != "bayesian":
        if "prior" in spec.values:
            raise spec.error("prior", 'has no effect. Remove it, or set estimator = "bayesian".')
        return None
    usual = {key: getattr(Minnesota(), key) for key in ("overall", "cross", "decay")}
    table = spec.table("prior").allow(usual)
    return Minnesota()._replace(**{key: _positive(table, key, usual[key]) for key in usual})


def _refuse_collinear(world: World, links: list[Link]) -> None:
    fitted = world.period_weights > 0
    for part in world.parts:
        columns = {v: world.series[part.name, v].to_numpy() for v in part.variables}
        columns |= {f"foreign {k.variable}": k.series for k in links if k.unit == part.name}
        changes = np.diff(np.column_stack(list(columns.values())), axis=0)[fitted[1:]]
        changes = (changes - changes.mean(axis=0)) / np.maximum(abs(changes).max(axis=0), 1e-300)
        _, strength, directions = np.linalg.svd(changes, full_matrices=False)
        if strength[-1] < 1e-6:
            names = list(compress(columns, abs(directions[-1]) > 1e-3))
            problem = (
                "move exactly together" if len(names) > 1 else "is constant or a straight line"
            )
            raise InputError(f"{part.name}: {listing(names)} {problem}. Leave that variable out.")


def _roots(point: Point, model: Model, names: list[str]) -> tuple[np.ndarray, pd.Series]:
    """The roots, and each unit's share in the largest."""
    if broken := list(compress(names, (np.isnan(own).any() for own in point.estimates.alpha))):
        raise InputError(
            f"The regressors of {listing(broken)} are collinear. Use fewer lags or variables."
        )
    if not np.isfinite(point.transition).all():
        raise InputError(
            "The units' reactions within the period have no joint solution. Use fewer foreign "
            "variables."
        )
    values, shares = roots(point, model)
    return values, pd.Series(shares, names).sort_values(ascending=False)


def _explosive(root: float, loadings: pd.Series, limit: float) -> InputError:
    leaders = listing(
        f"{name} ({share:.0%})" for name, share in loadings[loadings > 0.02].head(4).items()
    )
    return InputError(
        f"The model is explosive: its largest root is {root:.3f}, above {limit:g}, and loads on "
        f"{leaders or loadings.index[0]}. Try a lower rank or fewer lags for them, the "
        'bayesian estimator, or rank = "test" (--rank test) with stabilise = true, which lowers '
        "ranks until the model is stable."
    )


def fit_world(spec: Spec, world: World, links: list[Link]) -> Fit:
    """`spec` is the table [model]."""
    spec.allow(_KEYS)
    prior, limit = _read_prior(spec), _positive(spec, "max_root", 1.0)
    may_lower = spec.get("stabilise", bool, default=True)
    most = selection.count_or_word(spec, "max_lags", 2, MOST_LAGS)
    requests = selection.read_requests(spec, world, links, most)
    _refuse_collinear(world, links)
    names, series = world.names, world.series.to_numpy()
    foreign, matrix = np.column_stack([k.series for k in links]), np.stack([k.row for k in links])
    units, lag_table = selection.choose_lags(requests, world, foreign, most)

    def fitted() -> tuple[Model, Point]:
        model = build_model(units, period_weights=world.period_weights)
        any_ranks = model._replace(states=model.states[:0])  # has one shape, so compiles once
        return model, run(fit_point, series, foreign, matrix, any_ranks, prior)

    _, at_full_rank = fitted()
    tables = {"lag_selection": lag_table, "rank_tests": selection.rank_table(world, at_full_rank)}
    units = [
        unit._replace(rank=int(min(tested, own.max_rank) if own.rank == "test" else own.rank))
        for unit, own, tested in zip(units, requests, at_full_rank.tested.rank, strict=True)
    ]
    steps: list[tuple[Any, ...]] = []
    while True:
        model, point = fitted()
        values, loadings = _roots(point, model, names)
        if (root := float(abs(values).max(initial=0))) <= limit:
            break
        loaded = map(names.index, loadings.index[loadings > 1e-6])
        place = next((n for n in loaded if requests[n].rank == "test" and model.rank[n]), None)
        if place is None or not may_lower:
            raise _explosive(root, loadings, limit)
        name, rank = names[place], int(model.rank[place]) - 1
        units[place] = units[place]._replace(rank=rank)
        steps.append((len(steps) + 1, root, name, loadings[name], rank))
    if steps:
        columns = ["step", "largest_root", "country", "loading", "new_rank"]
        tables["stabilisation"] = pd.DataFrame(steps, columns=columns)
    return Fit(world, links, units, model, point, values, limit, tables, matrix, foreign)
