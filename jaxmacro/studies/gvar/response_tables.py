"""Responses, variance decompositions and forecasts, for countries and regions."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import ndtri

from jaxmacro.data.periods import periods_between
from jaxmacro.errors import InputError
from jaxmacro.gvar.point import summarise
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.summaries import BAND, band_table, bands, long_table
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks
from jaxmacro.studies.gvar.world import World


class Targets(NamedTuple):
    """The series that are reported: units' variables, and the averages of groups."""

    labels: pd.DataFrame
    matrix: np.ndarray

    @classmethod
    def of(
        cls, world: World, places: Iterable[str], variables: Iterable[str] | None = None
    ) -> "Targets":
        pairs = [(place, v) for place in places for v in variables or world.variables]
        rows = {pair: row for pair in pairs if (row := world.combination(*pair)) is not None}
        matrix = np.reshape(list(rows.values()), (len(rows), len(world.positions)))
        return cls(pd.DataFrame(list(rows), columns=["country", "variable"]), matrix)

    def labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """Replace the column `target`, of positions, by their labels."""
        labels = self.labels.iloc[table["target"]].reset_index(drop=True)
        return pd.concat([labels, table.drop(columns="target")], axis=1)

    @property
    def axis(self) -> dict[str, range]:
        return {"target": range(len(self.matrix))}


def scale_factors(impact: Any, shocks: Shocks) -> np.ndarray:
    """By draw and shock, what brings impacts of (draw, variable, shock) to the sizes asked for."""
    factors = np.ones((len(impact), len(shocks.names)))
    for name, (row, size) in shocks.scales.items():
        own = impact[..., shocks.names.index(name)]
        if (abs(own @ row) < 1e-12 * abs(own).max(axis=1)).any():
            raise InputError(
                f"shocks.scale.{name}: the shock does not move that variable on impact. Choose "
                "another."
            )
        factors[:, shocks.names.index(name)] = size / (own @ row)
    return factors


def response_table(
    paths: np.ndarray, targets: Targets, shocks: Shocks
) -> tuple[pd.DataFrame, np.ndarray]:
    """The bands, and the draws by target, shock, horizon and draw."""
    draws = np.tensordot(targets.matrix, paths.transpose(2, 3, 1, 0), axes=1)
    labels = targets.axis | {"shock": shocks.names, "horizon": range(paths.shape[1])}
    return targets.labelled(band_table(labels, bands(draws))), draws


def response_draws(draws: np.ndarray, targets: Targets, world: World, shocks: Shocks) -> xr.Dataset:
    """NaN marks a variable that a country does not have."""
    _, count, horizons, size = draws.shape
    values = np.full((size, len(world.names), len(world.variables), count, horizons), np.nan)
    units = pd.Index(world.names).get_indexer(targets.labels["country"])
    variables = pd.Index(world.variables).get_indexer(targets.labels["variable"])
    values[:, units, variables] = np.moveaxis(draws, -1, 0)
    coords = {"chain": [0], "draw": np.arange(size), "country": world.names}
    coords |= {"variable": world.variables, "shock": shocks.names, "horizon": np.arange(horizons)}
    return xr.Dataset({"irf": (tuple(coords), values[None])}, coords)


def point_tables(
    fit: Fit, shocks: Shocks, errors: np.ndarray, *, horizon: int, periods: int
) -> dict[str, pd.DataFrame]:
    """What is computed at the point estimate only. Regions appear under `country`."""
    world, solution = fit.world, fit.point.solution
    targets = Targets.of(world, world.places)
    arrays = shocks.correlated(fit.model), errors, targets.matrix, world.series.to_numpy()
    found = run(summarise, fit.point, *arrays, horizon=horizon, periods=periods)
    paths, shares, sources, expected, variance = map(np.asarray, found)
    paths = paths * scale_factors((solution.multiplier @ errors)[None], shocks)
    labels = targets.axis | {"shock": shocks.names, "horizon": range(horizon + 1)}
    by_unit = sources @ np.eye(len(world.names))[fit.model.unit_of]
    future = periods_between(world.series.index[-1] + 1, world.series.index[-1] + periods)
    width = ndtri(BAND["upper"]) * np.sqrt(variance.T)
    forecasts = {"value": expected.T, "lower": expected.T - width, "upper": expected.T + width}
    history = targets.axis | {"period": world.series.index}
    tables = {
        "irf_point": long_table(labels, value=np.moveaxis(paths, 0, -1)),
        "fevd": long_table(labels, share=np.moveaxis(shares, 0, -1)),
        "fevd_sources": long_table(targets.axis | {"source": world.names}, share=by_unit),
        "forecast": long_table(targets.axis | {"period": future}, **forecasts),
        "series": long_table(history, value=targets.matrix @ world.series.to_numpy().T),
    }
    return {name: targets.labelled(table) for name, table in tables.items()}
