"""The sets of parameters that a run uses: Table 1's, or the ends of its searches."""

from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.dsge import indirect
from jaxmacro.dsge.eurozone import BOUNDS, CALIBRATED, PUBLISHED
from jaxmacro.dsge.indirect.estimation import Estimate
from jaxmacro.sampling.minimise import Box, Minimum
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.labels import parameter_name
from jaxmacro.studies.regimes.options import RegimesOptions

TABLE_1 = {"calibrated": CALIBRATED, "published": PUBLISHED}
_BOX = Box(*np.array(list(BOUNDS.values())).T)
_ALIKE = 0.05  # of the bounds' width: searches that end so near each other are one fit
_VAGUER = 1.25


class Fits(NamedTuple):
    params: dict[str, dict[str, float]]
    """By name, starting with the one that the study goes on with."""
    tables: dict[str, pd.DataFrame]

    @property
    def chosen(self) -> dict[str, float]:
        return next(iter(self.params.values()))


class _Search(NamedTuple):
    start: int
    end: Minimum
    score: float
    """Lower is better."""


def _named(point: np.ndarray) -> dict[str, float]:
    return dict(zip(BOUNDS, point.tolist(), strict=True))


def _at(point: np.ndarray) -> dict[str, float]:
    return {**CALIBRATED, **_named(point)}


def _ended(found: Estimate) -> list[_Search]:
    searches = (_Search(n, end, np.expm1(end.value)) for n, end in enumerate(found.searches, 1))
    return [search for search in searches if np.isfinite(search.score)]


def _in_two_rounds(estimate: partial, key: np.ndarray, economy: Economy) -> list[_Search]:
    """Each search goes on with the covariance at its own first estimates. Their objectives then
    differ, so the score is W + log det V: less twice the statistics' Gaussian log likelihood."""

    def again(first: _Search) -> _Search:
        (end,) = estimate(start=_named(first.end.point), starts=1).searches
        problem = key, economy.matching, economy.data, _at(end.point)
        test = indirect.wald_test(*problem, samples=estimate.keywords["samples"])
        return _Search(first.start, end, test.statistic + np.linalg.slogdet(test.covariance)[1])

    return map_in_threads(again, _ended(estimate()))


def distinct(points: list[np.ndarray]) -> list[int]:
    """For each point, the position of the first that is like it."""
    firsts: list[int] = []
    for place, point in enumerate(points):
        alike = (n for n in firsts if np.abs((point - points[n]) / _BOX.width).max() < _ALIKE)
        firsts.append(next(alike, place))
    return firsts


def _as_fits(searches: list[_Search]) -> Fits:
    """`searches` starts with the best."""
    firsts = distinct([search.end.point for search in searches])
    names = {place: f"fit {number}" for number, place in enumerate(dict.fromkeys(firsts), 1)}
    rows = [
        {
            "start": start,
            "objective": np.expm1(end.value),
            "steps": len(end.history) - 1,
            "evaluations": end.evaluations,
            "converged": end.converged,
            "score": score,
            "fit": names[first],
        }
        for (start, end, score), first in zip(searches, firsts, strict=True)
    ]
    params = {name: _at(searches[place].end.point) for place, name in names.items()}
    values = [(name, symbol, own[symbol]) for name, own in params.items() for symbol in BOUNDS]
    tables = {
        "searches": pd.DataFrame(rows).sort_values("start", ignore_index=True),
        "fits": pd.DataFrame(values, columns=["fit", "parameter", "value"]),
    }
    return Fits(params, tables)


def _note(best: Minimum, options: RegimesOptions, log: DataLog) -> None:
    if not best.converged:
        log.warn(
            f"The best search had not converged within {options.steps} steps, or met the edge of "
            "determinacy. Raise --steps."
        )
    if held := np.array(list(BOUNDS))[_BOX.at_bound(best.point)].tolist():
        log.step(f"These estimates lie on a bound: {'; '.join(map(parameter_name, held))}.")


def find_fits(key: np.ndarray, economy: Economy, options: RegimesOptions, log: DataLog) -> Fits:
    if options.params in TABLE_1:
        return Fits({name: dict(TABLE_1[name]) for name in (options.params, *TABLE_1)}, {})
    rounds = 2 if options.params == "fit" else 1
    with progress_bar("Estimation", rounds * options.starts, show=options.progress) as advance:
        problem = key, economy.matching, economy.data, BOUNDS, CALIBRATED
        estimate = partial(
            indirect.estimate, *problem, samples=options.draws, advance=advance, **options.search
        )
        if options.params == "fit":
            quicker = partial(estimate, mean_samples=options.mean_samples)
            searches = _in_two_rounds(quicker, key, economy)
        else:
            searches = _ended(found := estimate())
            if found.dispersion > _VAGUER and options.weighting == "simulated":
                log.warn(
                    f"The simulated statistics are {found.dispersion:.1f} times as dispersed as at "
                    "the calibration, so the Wald statistic fell partly because the model grew "
                    "vaguer. Compare with --weighting fixed."
                )
    searches.sort(key=lambda search: search.score)
    _note(searches[0].end, options, log)
    return _as_fits(searches)
