"""Responses, variance decompositions and forecasts at the point estimate."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from jaxmacro.data.periods import periods_between
from jaxmacro.errors import InputError
from jaxmacro.gvar import Signs
from jaxmacro.gvar.point import Summary, summarise
from jaxmacro.gvar.pooling import pooled_shocks
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.summaries import BAND, bands, long_table
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks
from jaxmacro.studies.gvar.options import ROTATIONS
from jaxmacro.studies.gvar.response_tables import Targets, scale_factors

_BUDGET = 1000  # times the rotations of one replication
_IN_BANDS = 500


class PointShocks(NamedTuple):
    """`basis @ columns[i]` for each admissible rotation i, all equally likely."""

    basis: np.ndarray
    columns: np.ndarray

    @classmethod
    def of(cls, fit: Fit, shocks: Shocks, stream: int = 0) -> "PointShocks":
        """Their averages are integrals over the rotations, so a run's seed does not enter."""
        estimates, signs = fit.point.estimates, None
        estimates = estimates._replace(
            covariance=estimates.covariance * shocks.correlated(fit.model)
        )
        if shocks.scheme and shocks.on_growth is not None:
            budget = _BUDGET * max(shocks.rotations, ROTATIONS)
            signs = Signs(shocks.scheme, shocks.on_growth, budget)
        arrays = item_key(stream, "pool"), estimates, fit.link_matrix, fit.model, shocks.source
        pool = run(pooled_shocks, *arrays, signs=signs, max_root=fit.max_root)
        if not pool.stable:
            raise InputError(
                "The model has a root too near one, or shocks without variance. Use lower ranks."
            )
        if not pool.weights.any():
            raise InputError(
                f"None of {pool.tried:,} rotations of the estimated model meets the signs. Loosen "
                "them, allow more lags, or raise shocks.rotations (--rotations)."
            )
        return cls(np.asarray(pool.basis), np.repeat(pool.columns, pool.weights, axis=0))

    @property
    def mean(self) -> np.ndarray:
        """The mean shocks. They meet the signs, and whatever is linear in them is a mean too."""
        return self.basis @ self.columns.mean(axis=0)


def _shock_values(
    found: Summary, at_point: PointShocks, multiplier: np.ndarray, shocks: Shocks
) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
    """Responses and variance shares by target, shock and horizon, over the rotations."""
    paths, variance = np.asarray(found.responses), np.asarray(found.variance).T[:, None]
    columns, some = at_point.columns, at_point.columns[:_IN_BANDS]
    mean = columns.mean(axis=0) * scale_factors((multiplier @ at_point.mean)[None], shocks)
    moments = np.einsum("ras,rbs->sab", columns, columns) / len(columns)
    explained = np.einsum("hta,sab,htb->tsh", paths, moments, paths).cumsum(axis=2)
    responses = {"value": np.einsum("hta,as->tsh", paths, mean)}
    shares = {"share": explained / variance}
    if shocks.scheme:
        each = np.swapaxes(paths, 0, 1)[:, None] @ some.T
        scales = scale_factors(multiplier @ at_point.basis @ some, shocks).T[:, None]
        _, responses["lower"], responses["upper"] = bands(each * scales)
        _, shares["lower"], shares["upper"] = bands((each**2).cumsum(axis=2)) / variance
    return responses, shares


def point_tables(
    fit: Fit, shocks: Shocks, at_point: PointShocks, *, horizon: int, periods: int
) -> dict[str, pd.DataFrame]:
    """Regions appear under `country`."""
    world, multiplier = fit.world, np.asarray(fit.point.solution.multiplier)
    targets = Targets.of(world, world.places)
    arrays = shocks.correlated(fit.model), at_point.basis, targets.matrix, world.series.to_numpy()
    found = run(summarise, fit.point, *arrays, horizon=horizon, periods=periods)
    responses, shares = _shock_values(found, at_point, multiplier, shocks)
    sources, expected, variance = map(np.asarray, found[2:])
    labels = targets.axis | {"shock": shocks.names, "horizon": range(horizon + 1)}
    by_unit = sources @ np.eye(len(world.names))[fit.model.unit_of]
    future = periods_between(world.series.index[-1] + 1, world.series.index[-1] + periods)
    width = ndtri(BAND["upper"]) * np.sqrt(variance.T)
    forecasts = {"value": expected.T, "lower": expected.T - width, "upper": expected.T + width}
    history = targets.axis | {"period": world.series.index}
    tables = {
        "irf_point": long_table(labels, **responses),
        "fevd": long_table(labels, **shares),
        "fevd_sources": long_table(targets.axis | {"source": world.names}, share=by_unit),
        "forecast": long_table(targets.axis | {"period": future}, **forecasts),
        "series": long_table(history, value=targets.matrix @ world.series.to_numpy().T),
    }
    return {name: targets.labelled(table) for name, table in tables.items()}
