"""Estimate the units, and lower their ranks until the solved model is stable."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import scipy.linalg

from jaxmacro.errors import InputError, listing
from jaxmacro.gvar import bayesian
from jaxmacro.gvar.dynamics import active_states, dynamics
from jaxmacro.gvar.estimation import Estimates, estimate
from jaxmacro.gvar.model import Model, Unit, build_model
from jaxmacro.gvar.solution import Solution, solve, stack
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar import selection
from jaxmacro.studies.gvar.links import Link
from jaxmacro.studies.gvar.world import MODEL_KEYS, World
from jaxmacro.var.priors import Minnesota

_KEYS = (*MODEL_KEYS, "foreign", "max_lags", "estimator", "prior", "stabilise", "max_root")


class Point(NamedTuple):
    estimates: Estimates
    solution: Solution
    transition: jax.Array
    posterior: bayesian.Posterior | None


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

    @property
    def link_matrix(self) -> np.ndarray:
        return np.stack([link.row for link in self.links])

    @property
    def foreign(self) -> np.ndarray:
        return np.column_stack([link.series for link in self.links])


@kernel("prior")
def _point(series: Any, foreign: Any, links: Any, model: Model, prior: Minnesota | None) -> Any:
    posterior = None if prior is None else bayesian.posterior(series, foreign, model, prior)
    if posterior is None:
        estimates = estimate(series, foreign, model)
    else:
        estimates = bayesian.posterior_mean(posterior, model)
    system = stack(estimates, links, model)
    every_state, no_shocks = jnp.arange(model.reaches.size), jnp.zeros((series.shape[1], 0))
    return Point(
        estimates, solve(system), dynamics(system, every_state, no_shocks).transition, posterior
    )


def _positive(spec: Spec, key: str, default: float) -> float:
    if not 0 < (value := spec.get(key, float, default=default)) < np.inf:
        raise spec.error(key, f"is {value}. Give a positive number.")
    return float(value)


def _read_prior(spec: Spec) -> Minnesota | None:
    if spec.choice("estimator", ("least_squares", "bayesian"), "least_squares") != "bayesian":
        if "prior" in spec.values:
            raise spec.error("prior", 'has no effect. Remove it, or set estimator = "bayesian".')
        return None
    table, usual = spec.table("prior").allow(("overall", "cross", "decay")), Minnesota()
    overall, cross, decay = (
        _positive(table, k, getattr(usual, k)) for k in ("overall", "cross", "decay")
    )
    return Minnesota(overall, cross, decay)


def _refuse_collinear(world: World, links: list[Link]) -> None:
    for part in world.parts:
        columns = {v: world.series[part.name, v].to_numpy() for v in part.variables}
        columns |= {f"foreign {k.variable}": k.series for k in links if k.unit == part.name}
        changes = np.diff(np.column_stack(list(columns.values())), axis=0)
        changes = (changes - changes.mean(axis=0)) / np.maximum(abs(changes).max(axis=0), 1e-300)
        _, strength, directions = np.linalg.svd(changes, full_matrices=False)
        if strength[-1] < 1e-6:
            names = [n for n, load in zip(columns, directions[-1], strict=True) if abs(load) > 1e-3]
            problem = (
                "move exactly together" if len(names) > 1 else "is constant or a straight line"
            )
            raise InputError(f"{part.name}: {listing(names)} {problem}. Leave that variable out.")


def _roots(point: Point, model: Model, names: list[str]) -> tuple[np.ndarray, pd.Series]:
    """The roots, and each unit's share in the largest: its participation factors, free of units."""
    if broken := [
        n for n, a in zip(names, point.estimates.alpha, strict=True) if np.isnan(a).any()
    ]:
        raise InputError(
            f"The regressors of {listing(broken)} are collinear. Use fewer lags or variables."
        )
    if not np.isfinite(point.transition).all():
        raise InputError(
            "The units' reactions within the period have no joint solution. Use fewer foreign "
            "variables."
        )
    if not len(states := active_states(model)):
        return np.zeros(0, complex), pd.Series(dtype=float)
    roots, left, right = scipy.linalg.eig(point.transition[np.ix_(states, states)], left=True)
    order = np.argsort(-abs(roots), kind="stable")
    parts = abs(left[:, order[0]] * right[:, order[0]])
    shares = np.bincount(model.unit_of[states % len(model.unit_of)], parts, len(names))
    return roots[order], pd.Series(shares / max(shares.sum(), 1e-300), names).sort_values(
        ascending=False
    )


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
    requests = selection.read_requests(spec, world, links)
    _refuse_collinear(world, links)
    names, series = [part.name for part in world.parts], world.series.to_numpy()
    foreign, matrix = np.column_stack([k.series for k in links]), np.stack([k.row for k in links])
    units, lag_table = selection.choose_lags(
        requests, world, foreign, spec.get("max_lags", int, default=2)
    )

    model = build_model(units)
    at_full_rank = _point(series, foreign, matrix, model, prior).estimates
    tests, tested = selection.rank_tests(
        world, units, at_full_rank.max_eigenvalue, at_full_rank.trace
    )
    asked = dict(zip(names, requests, strict=True))
    ranks = {
        n: min(tested[n], r.max_rank) if r.rank == "test" else int(r.rank) for n, r in asked.items()
    }
    steps: list[tuple[Any, ...]] = []
    while True:
        model = model._replace(rank=np.array(list(ranks.values())))
        point = _point(series, foreign, matrix, model, prior)
        roots, loadings = _roots(point, model, names)
        if (root := float(abs(roots).max(initial=0))) <= limit:
            break
        free = [n for n in loadings.index[loadings > 1e-6] if asked[n].rank == "test" and ranks[n]]
        if not (may_lower and free):
            raise _explosive(root, loadings, limit)
        ranks[free[0]] -= 1
        steps.append((len(steps) + 1, root, free[0], loadings[free[0]], ranks[free[0]]))

    units = [unit._replace(rank=rank) for unit, rank in zip(units, ranks.values(), strict=True)]
    tables = {"lag_selection": lag_table, "rank_tests": tests}
    if steps:
        columns = ["step", "largest_root", "country", "loading", "new_rank"]
        tables["stabilisation"] = pd.DataFrame(steps, columns=columns)
    return Fit(world, links, units, model, jax.tree.map(np.asarray, point), roots, limit, tables)
