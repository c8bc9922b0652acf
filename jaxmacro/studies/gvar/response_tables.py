"""The replications' responses, for countries and regions."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.errors import InputError
from jaxmacro.studies.common.summaries import band_table, bands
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
        moved = own @ row if shocks.scaling == "each" else np.median(own @ row)
        factors[:, shocks.names.index(name)] = size / moved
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
