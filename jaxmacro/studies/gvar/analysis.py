"""The steps that both studies share, from a specification to tables and draws."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar import diagnostics
from jaxmacro.studies.gvar.fit import Fit, fit_world
from jaxmacro.studies.gvar.identification import Shocks, read_shocks
from jaxmacro.studies.gvar.links import Link, build_links
from jaxmacro.studies.gvar.model_tables import model_tables
from jaxmacro.studies.gvar.replications import Replications, replicate
from jaxmacro.studies.gvar.response_tables import (
    Targets,
    point_tables,
    response_draws,
    response_table,
    scale_factors,
)
from jaxmacro.studies.gvar.selection import count_or_word
from jaxmacro.studies.gvar.transmission import (
    Transmission,
    indirect_table,
    link_table,
    read_transmission,
)
from jaxmacro.studies.gvar.weights import Weights, read_weights
from jaxmacro.studies.gvar.world import World
from jaxmacro.var.restrictions import MAX_HORIZON

HORIZON, FORECAST = 20, 8


@dataclass(frozen=True)
class Problem:
    """A specification that has been read and checked against its data."""

    spec: Spec
    world: World
    weights: dict[str, Weights]
    links: list[Link]
    shocks: Shocks
    controls: diagnostics.Controls
    transmission: Transmission | None
    horizon: int
    forecast: int

    @classmethod
    def read(cls, spec: Spec, dataset: Dataset, world: World) -> "Problem":
        weights = read_weights(spec, dataset, world)
        links, shocks = build_links(spec, world, weights), read_shocks(spec.table("shocks"), world)
        controls, transmission = diagnostics.read_controls(spec, world, links, weights), None
        if "transmission" in spec.values:
            transmission = read_transmission(
                spec.table("transmission"), world, links, weights, shocks
            )
        lengths = {
            key: count_or_word(spec, key, (), n)
            for key, n in [("horizon", HORIZON), ("forecast", FORECAST)]
        }
        for key, length in lengths.items():
            if length > MAX_HORIZON:
                raise spec.error(key, f"is {length}. Give at most {MAX_HORIZON} periods.")
        return cls(spec, world, weights, links, shocks, controls, transmission, **lengths)


@dataclass(frozen=True)
class Analysis:
    problem: Problem
    fit: Fit
    found: Replications

    @classmethod
    def of(
        cls, problem: Problem, *, draws: int, seed: int, progress: bool, label: str = "Replications"
    ) -> "Analysis":
        fit = fit_world(problem.spec.table("model"), problem.world, problem.links)
        cut = problem.transmission.cut_links if problem.transmission else None
        with progress_bar(label, draws, show=progress) as advance:
            found = replicate(
                fit,
                problem.shocks,
                draws=draws,
                horizon=problem.horizon,
                seed=seed,
                cut_links=cut,
                advance=advance,
            )
        return cls(problem, fit, found)

    def responses(self, places: list[str]) -> tuple[Targets, pd.DataFrame, np.ndarray]:
        paths, shocks = self.found.responses, self.problem.shocks
        targets = Targets.of(self.problem.world, places)
        scaled = paths * scale_factors(paths[:, 0], shocks)[:, None, None]
        return targets, *response_table(scaled, targets, shocks)

    def region_table(self) -> pd.DataFrame:
        return self.responses(list(self.problem.world.regions))[1].rename(
            columns={"country": "region"}
        )

    def counts(self) -> pd.DataFrame:
        found = self.found
        counts = {
            "tried": found.tried,
            "unstable": found.unstable,
            "no_rotation": found.unidentified,
        }
        counts |= {"kept": len(found.responses)}
        if self.problem.shocks.scheme:
            counts["median_admissible"] = int(np.median(found.rotations))
        return pd.DataFrame([counts])

    def _tests(self) -> dict[str, pd.DataFrame]:
        tables = {"weak_exogeneity": diagnostics.exogeneity_table(self.fit, self.problem.controls)}
        if len(self.problem.world.series) >= diagnostics.LEAST_PERIODS:
            tables["unit_roots"] = diagnostics.unit_root_table(self.fit)
        return tables

    def _at_point(self) -> dict[str, pd.DataFrame]:
        problem, errors = self.problem, self.found.point_errors
        shocks, horizon = problem.shocks, problem.horizon
        tables = point_tables(self.fit, shocks, errors, horizon=horizon, periods=problem.forecast)
        if transmission := problem.transmission:
            tables["indirect"] = indirect_table(transmission, shocks, self.found)
            tables["links"] = link_table(
                transmission, self.fit, problem.weights, shocks, errors, horizon
            )
        return tables

    def outputs(self) -> tuple[dict[str, pd.DataFrame], xr.Dataset]:
        world = self.problem.world
        targets, table, draws = self.responses([part.name for part in world.parts])
        tables = {"irf": table} | ({"region_irf": self.region_table()} if world.regions else {})
        at_point, tests = map_in_threads(lambda step: step(), [self._at_point, self._tests])
        tables |= at_point | model_tables(self.fit) | tests | {"replications": self.counts()}
        tables = {name: table for name, table in tables.items() if len(table)}
        return tables, response_draws(draws, targets, world, self.problem.shocks)

    def settings(self) -> dict[str, Any]:
        problem, world, shocks = self.problem, self.problem.world, self.problem.shocks
        settings = {
            "countries": world.countries,
            "variables": world.variables,
            "regions": world.regions or None,
            "start": str(world.series.index[0]),
            "end": str(world.series.index[-1]),
            "model": dict(problem.spec.table("model").values) or None,
            "estimator": "least_squares" if self.fit.point.posterior is None else "bayesian",
            "max_root": self.fit.max_root,
            "identification": shocks.method,
            "origin": shocks.origin,
            "shocks": shocks.names,
            "scale": {
                name: dict(own)
                for name, own in problem.spec.table("shocks").table("scale").values.items()
            }
            or None,
            "covariance": "block_diagonal" if shocks.block_diagonal else "full",
            "horizon": problem.horizon,
        }
        if scheme := shocks.scheme:
            settings["restrictions"] = [scheme.describe(item) for item in scheme.signs]
            settings["on_growth"] = np.array(scheme.variables)[shocks.on_growth].tolist() or None
            settings["rotations"] = shocks.rotations
        if transmission := problem.transmission:
            settings["transmission"] = {
                "shock": transmission.shock,
                "senders": transmission.senders,
            }
        return settings

    def warnings(self) -> list[str]:
        found, texts = self.found, []
        if found.tried > 2 * len(found.responses):
            texts.append(
                f"Only {len(found.responses):,} of {found.tried:,} replications were kept, so the "
                "bands describe a selected part of the uncertainty."
            )
        if (root := abs(self.fit.roots).max(initial=0)) > 1:
            texts.append(f"The largest root is {root:.3f}, so long-run responses explode.")
        return texts
