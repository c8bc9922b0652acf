"""Gather the study's tables, diagnostics and draws."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.factor.model import FactorState
from jaxmacro.results.diagnostics import MINIMUM_CHAIN_LENGTH, convergence_warnings
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.var_fit import VarFit
from jaxmacro.studies.common.var_output import by_chain, var_draws
from jaxmacro.studies.passthrough.components import Inflation
from jaxmacro.studies.passthrough.movement import movement_table
from jaxmacro.studies.passthrough.variants import Rows


class Tables:
    """Tables to which each model adds its rows."""

    def __init__(self) -> None:
        self._rows: dict[str, list[pd.DataFrame]] = defaultdict(list)

    def add(self, **tables: pd.DataFrame | list[pd.DataFrame]) -> None:
        for name, rows in tables.items():
            self._rows[name] += [p for p in (rows if isinstance(rows, list) else [rows]) if len(p)]

    def add_each(
        self,
        tabulate: Callable[[Inflation, Any], Rows],
        inflation: Mapping[str, Inflation],
        draws: Mapping[str, Any],
    ) -> None:
        """Add the rows of each component, which are made side by side."""
        for rows in map_in_threads(lambda name: tabulate(inflation[name], draws[name]), draws):
            self.add(**rows)

    def joined(self) -> dict[str, pd.DataFrame]:
        tables = {n: pd.concat(rows, ignore_index=True) for n, rows in self._rows.items() if rows}
        tables["movement_shares"] = movement_table(tables["decomposition"])
        models = tables["shocks"]["model"].unique()
        if len(models) > 1:
            series = tables["shocks"].pivot(index="period", columns="model", values="median")
            correlation = series[models].corr().rename_axis(columns=None)
            tables["shock_correlation"] = correlation.reset_index()
        return tables


def chain_warnings(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    if "diagnostics" in tables:
        return convergence_warnings(tables["diagnostics"], by="model")
    return [
        f"The chains are too short to tell whether they have converged, which takes "
        f"{MINIMUM_CHAIN_LENGTH} draws from each. Raise --draws."
    ]


def posterior(
    fit: VarFit,
    shocks: np.ndarray,
    inflation: Mapping[str, Inflation],
    factors: Mapping[str, FactorState],
) -> xr.Dataset:
    """The SVAR-X's draws and the factor models', whose paths are kept in single precision."""

    def stacked(name: str, *dims: str) -> tuple[tuple[str, ...], np.ndarray]:
        values = [getattr(draws, name).astype(np.float32) for draws in factors.values()]
        return ("chain", "draw", "component", *dims), np.stack(values, axis=2)

    rates = next(iter(inflation.values())).rates
    dataset = var_draws(fit).squeeze("country", drop=True)
    dataset = dataset.assign_coords(
        component=list(factors),
        period=[str(period) for period in rates.index],
        country=list(rates),
        coefficient=["persistence", "common_part"],
        inflation_sd=(("component", "country"), [own.deviations for own in inflation.values()]),
    )
    return dataset.assign(
        exchange_rate_shock=(("chain", "draw", "period"), by_chain(shocks.T, fit.sampling.chains)),
        factor=stacked("factor", "period"),
        country_part=stacked("loadings", "period", "country"),
        common_part=stacked("sensitivity", "period"),
        persistence=stacked("persistence", "period"),
        noise_variance=stacked("noise_variance", "country"),
        loading_drift=stacked("loading_drift", "country"),
        coefficient_drift=stacked("coefficient_drift", "coefficient"),
    )
