"""The user's own global VAR, from a specification to a result."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.gvar import gvar_tables
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.spec import open_spec
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.gvar import findings
from jaxmacro.studies.gvar.analysis import Analysis, Problem
from jaxmacro.studies.gvar.inputs import read_world

_KEYS = (
    *("title", "data", "start", "end", "horizon", "forecast", "countries", "sizes", "variables"),
    *("weights", "model", "country", "common", "dominant", "regions", "shocks", "transmission"),
    "exogeneity",
)


def dataset_or_simulated(data: Data | None) -> Dataset:
    return simulated_dataset(gvar_tables()) if data is None else open_dataset(data)


@study
def gvar(
    spec: str | Path | Mapping[str, Any],
    *,
    data: Data | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    draws: int = 400,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """Estimate, test and solve a global VAR, and trace its shocks.

    Args:
        spec: A TOML file, or a mapping with the same keys; docs/gvar.md lists them. In a mapping,
            a matrix of weights may be a DataFrame.
        data: A data folder, or tables by series name, in place of the specification's `data`.
            Without either, a simulated economy.
        start, end: The first and last period of the input levels, in place of the specification's.
        draws: The bootstrap replications, or posterior draws, to keep.
    """
    clock = Clock()
    given = open_spec(spec).allow(_KEYS)
    draws = validate.whole_number(draws, "--draws")
    seed = validate.whole_number(seed, "--seed", least=0)
    title = given.get("title", str, default="Global VAR")
    if data is None and "data" in given.values:
        data = given.path(given.get("data", str))
    dataset = dataset_or_simulated(data)
    start = given.get("start", str, int, default=None) if start is None else start
    end = given.get("end", str, int, default=None) if end is None else end
    problem = Problem.read(given, dataset, read_world(given, dataset, start, end))
    with clock.computing():
        analysis = Analysis.of(problem, draws=draws, seed=seed, progress=progress)
        tables, posterior = analysis.outputs()
    return Result(
        study="gvar",
        title=title,
        findings=findings.on_model(tables)
        + findings.on_largest_responses(tables, problem.world.variables[0]),
        tables=tables,
        draws=posterior,
        settings=analysis.settings() | {"draws": draws, "seed": seed},
        data=Provenance.of(dataset),
        warnings=[*analysis.warnings(), *dataset.log.warnings],
        seconds=clock.seconds,
    )
