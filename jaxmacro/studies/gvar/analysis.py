"""The steps that both studies share, from a specification to tables and draws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar import diagnostics
from jaxmacro.studies.gvar.fit import Fit, fit_world
from jaxmacro.studies.gvar.identification import Shocks, read_shocks
from jaxmacro.studies.gvar.links import Link, build_links
from jaxmacro.studies.gvar.model_tables import model_tables
from jaxmacro.studies.gvar.options import HORIZON, MOST_HORIZON, GvarOptions
from jaxmacro.studies.gvar.point_tables import PointShocks, point_tables
from jaxmacro.studies.gvar.replications import Replications, Replicator
from jaxmacro.studies.gvar.response_tables import (
    Targets,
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
from jaxmacro.studies.spillovers.options import SpilloversOptions

FORECAST = 8
_FEW_POOLED = 1000
Options = GvarOptions | SpilloversOptions


def _side_by_side(*steps: Callable[[], Any]) -> list[Any]:
    """So that they compile on several cores."""
    return map_in_threads(lambda step: step(), steps)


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
        controls = diagnostics.read_controls(spec, world, links, weights)
        transmission = read_transmission(spec, world, links, weights, shocks)
        horizon = count_or_word(spec, "horizon", HORIZON, MOST_HORIZON)
        forecast = count_or_word(spec, "forecast", FORECAST, MOST_HORIZON)
        return cls(spec, world, weights, links, shocks, controls, transmission, horizon, forecast)

    def values_held(self, draws: int) -> float:
        """About the most at once: copies of the draws, and the arrays of a search for rotations."""
        world, shocks = self.world, self.shocks
        series = 5 * len(world.positions) + len(world.parts) * len(world.variables)
        searched = len(shocks.scheme.variables) ** 2 * shocks.rotations if shocks.scheme else 0
        return draws * (self.horizon + 1) * len(shocks.names) * series + 6 * searched


@dataclass(frozen=True)
class Analysis:
    problem: Problem
    fit: Fit
    found: Replications
    at_point: PointShocks
    tests: dict[str, pd.DataFrame]

    @classmethod
    def of(cls, problem: Problem, options: Options, label: str, tested: bool = True) -> "Analysis":
        refuse_if_too_large(problem.values_held(options.draws), "--draws, horizon or rotations")
        fit = fit_world(problem.spec.table("model"), problem.world, problem.links)
        cut = problem.transmission.cut_links if problem.transmission else None
        replicator = Replicator(fit, problem.shocks, problem.horizon, options.seed, cut)
        with progress_bar(label, options.draws, show=options.progress) as advance:
            _, at_point, tests = _side_by_side(
                replicator.compile,
                lambda: PointShocks.of(fit, problem.shocks),
                lambda: diagnostics.diagnostic_tables(fit, problem.controls) if tested else {},
            )
            return cls(problem, fit, replicator.usable(options.draws, advance), at_point, tests)

    def responses(self, places: list[str]) -> tuple[Targets, pd.DataFrame, np.ndarray]:
        paths, shocks = self.found.responses, self.problem.shocks
        targets = Targets.of(self.problem.world, places)
        scaled = paths * scale_factors(paths[:, 0], shocks)[:, None, None]
        return targets, *response_table(scaled, targets, shocks)

    def region_table(self) -> pd.DataFrame:
        _, table, _ = self.responses(list(self.problem.world.regions))
        return table.rename(columns={"country": "region"})

    def unscaled_table(self) -> pd.DataFrame:
        """The origin's and regions' responses to one standard deviation of the scaled shocks."""
        world, shocks = self.problem.world, self.problem.shocks
        places = dict.fromkeys([shocks.origin or world.names[0], *world.regions])
        table, _ = response_table(self.found.responses, Targets.of(world, places), shocks)
        return table[table["shock"].isin(shocks.scales)].reset_index(drop=True)

    def counts(self) -> pd.DataFrame:
        found = self.found
        tried, unstable, kept = found.tried, found.unstable, len(found.responses)
        counts = {"tried": tried, "unstable": unstable, "no_rotation": tried - unstable - kept}
        counts["kept"] = kept
        if self.problem.shocks.scheme:
            counts["median_admissible"] = int(np.median(found.rotations))
        return pd.DataFrame([counts])

    def indirect_table(self) -> pd.DataFrame:
        assert self.problem.transmission
        return indirect_table(self.problem.transmission, self.problem.shocks, self.found)

    def _channels(self) -> dict[str, pd.DataFrame]:
        problem = self.problem
        if not (asked := problem.transmission):
            return {}
        links = link_table(asked, self.fit, problem.shocks, self.at_point.mean, problem.horizon)
        return {"indirect": self.indirect_table(), "links": links}

    def outputs(self) -> tuple[dict[str, pd.DataFrame], xr.Dataset]:
        problem, world = self.problem, self.problem.world
        targets, table, draws = self.responses(world.names)
        tables = {"irf": table} | ({"region_irf": self.region_table()} if world.regions else {})
        lengths = {"horizon": problem.horizon, "periods": problem.forecast}
        at_point, channels = _side_by_side(
            lambda: point_tables(self.fit, problem.shocks, self.at_point, **lengths),
            self._channels,
        )
        tables |= at_point | channels | model_tables(self.fit) | self.tests
        tables |= {"irf_unscaled": self.unscaled_table(), "replications": self.counts()}
        tables = {name: table for name, table in tables.items() if len(table)}
        return tables, response_draws(draws, targets, world, self.problem.shocks)

    def settings(self, options: Options) -> dict[str, Any]:
        problem, world, shocks = self.problem, self.problem.world, self.problem.shocks
        scales = problem.spec.table("shocks").table("scale").values
        settings = {
            "countries": world.countries,
            "variables": world.variables,
            "regions": world.regions or None,
            "start": str(world.series.index[0]),
            "end": str(world.series.index[-1]),
            "pandemic": options.pandemic or "keep",
            "model": dict(problem.spec.table("model").values) or None,
            "estimator": "least_squares" if self.fit.point.posterior is None else "bayesian",
            "max_root": self.fit.max_root,
            "identification": shocks.method,
            "origin": shocks.origin,
            "shocks": shocks.names,
            "scale": {name: dict(own) for name, own in scales.items()} or None,
            "scaling": shocks.scaling if scales else None,
            "covariance": "block_diagonal" if shocks.block_diagonal else "full",
            "horizon": problem.horizon,
        }
        if scheme := shocks.scheme:
            settings["restrictions"] = [scheme.describe(item) for item in scheme.signs]
            settings["on_growth"] = np.array(scheme.variables)[shocks.on_growth].tolist() or None
            settings["rotations"] = shocks.rotations
            settings["pooled_rotations"] = len(self.at_point.columns)
        if asked := problem.transmission:
            settings["transmission"] = {"shock": asked.shock, "senders": asked.senders}
        return options.settings(**settings)

    def warnings(self) -> list[str]:
        found, texts = self.found, []
        if found.tried > 2 * len(found.responses):
            texts.append(
                f"Only {len(found.responses):,} of {found.tried:,} replications were kept, so the "
                "bands describe a selected part of the uncertainty."
            )
        if self.problem.shocks.scheme and (pooled := len(self.at_point.columns)) < _FEW_POOLED:
            texts.append(
                f"Only {pooled:,} rotations meet the signs at the point estimate, so its "
                "responses, variance shares and link gradients are imprecise. Raise "
                "shocks.rotations (--rotations)."
            )
        if (root := abs(self.fit.roots).max(initial=0)) > 1:
            texts.append(f"The largest root is {root:.3f}, so long-run responses explode.")
        return texts
