"""The spillovers of euro area monetary policy, from data to result."""

import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.errors import InputError
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.gvar import findings
from jaxmacro.studies.gvar.analysis import HORIZON, Analysis, Problem
from jaxmacro.studies.gvar.identification import ROTATIONS
from jaxmacro.studies.gvar.inputs import read_world
from jaxmacro.studies.gvar.run import dataset_or_simulated
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.paper_inputs import build_inputs


def _count_or_word(value: int | str, option: str, words: tuple[str, ...], least: int) -> int | str:
    if isinstance(value, str) and not value.strip().lstrip("-").isdecimal():
        if value not in words:
            raise InputError(
                f"{option} cannot be '{value}'. Give {' or '.join(words)}, or a whole number."
            )
        return value
    return validate.whole_number(
        int(value) if isinstance(value, str) else value, option, least=least
    )


def read_problem(
    dataset: Dataset, chosen: paper.Options, start: PeriodLike | None, end: PeriodLike | None
) -> tuple[Problem, pd.DataFrame]:
    """The paper's model on these data, and the table of what stands in for what."""
    inputs = build_inputs(dataset, chosen.variant, start, end)
    financial = dataset.has("financial_weights")
    spec = Spec(paper.specification(inputs.countries, chosen, financial=financial))
    world = read_world(spec, dataset, prepared=inputs.tables)
    return Problem.read(spec, dataset, world), inputs.stand_ins


@study
def spillovers(
    data: Data | None = None,
    *,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    variant: str = "baseline",
    robustness: bool = False,
    lags: int | str = "aic",
    rank: int | str = "test",
    max_rank: int = 1,
    estimator: str = "least_squares",
    signs: str = "growth",
    rotations: int = ROTATIONS,
    horizon: int = HORIZON,
    draws: int = 400,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """The global VAR of Benecká, Fadejeva and Feldkircher (2018), and its policy shock.

    Args:
        data: A data folder, or tables by series name. By default a simulated economy.
        start, end: The first and last quarter; by default all that the data cover.
        variant: "baseline", "wu-xia" (other shadow rates) or "dominant" (the euro's rate and
            exchange rate in the dominant unit, and oil in the US model).
        robustness: Also run the other two variants, and set their regional responses beside.
        lags: Of own and foreign variables: a number, or up to two by "aic" or "bic".
        rank: "test" (the trace test's, at most `max_rank`, and lowered until the model is
            stable), "full" (least squares in levels), or a number.
        estimator: "least_squares" with a bootstrap, or "bayesian".
        signs: Whether those on output, prices and the exchange rate bind "growth" or "levels".
        rotations: The candidates that are tried in each replication.
        horizon: The last quarter of the responses, at which indirect effects are measured.
        draws: The replications to keep.
    """
    clock = Clock()
    draws = validate.whole_number(draws, "--draws")
    seed = validate.whole_number(seed, "--seed", least=0)
    chosen = paper.Options(
        variant=validate.choice(variant, "--variant", paper.VARIANTS),
        lags=_count_or_word(lags, "--lags", ("aic", "bic"), 1),
        rank=_count_or_word(rank, "--rank", ("test", "full"), 0),
        max_rank=validate.whole_number(max_rank, "--max-rank", least=0),
        estimator=validate.choice(estimator, "--estimator", ("least_squares", "bayesian")),
        signs=validate.choice(signs, "--signs", ("growth", "levels")),
        rotations=validate.whole_number(rotations, "--rotations"),
        horizon=validate.whole_number(horizon, "--horizon"),
    )
    dataset, problems, stand_ins = dataset_or_simulated(data), {}, {}
    for name in dict.fromkeys([variant, *(paper.VARIANTS if robustness else ())]):
        problems[name], stand_ins[name] = read_problem(
            dataset, chosen._replace(variant=name), start, end
        )

    with clock.computing():
        runs = {
            name: Analysis.of(
                problem, draws=draws, seed=seed, progress=progress, label=f"Replications, {name}"
            )
            for name, problem in problems.items()
        }
        tables, posterior = runs[variant].outputs()
    if robustness:
        regions = {
            name: run.region_table().query("shock == 'policy'") for name, run in runs.items()
        }
        counts = {name: run.counts() for name, run in runs.items()}
        for table, parts in {"robustness": regions, "replications": counts}.items():
            tables[table] = (
                pd.concat(parts, names=["variant"]).reset_index(level=0).reset_index(drop=True)
            )
    if len(notes := pd.concat(stand_ins).drop_duplicates(ignore_index=True)):
        tables["stand_ins"] = notes
    return Result(
        study="spillovers",
        title="Spillovers from euro area monetary policy"
        + ("" if variant == "baseline" else f": {paper.VARIANTS[variant]}"),
        findings=findings.on_spillovers(tables, horizon) + findings.on_model(tables),
        tables=tables,
        draws=posterior,
        settings={"variant": variant} | runs[variant].settings() | {"draws": draws, "seed": seed},
        data=Provenance.of(dataset),
        warnings=[*runs[variant].warnings(), *dataset.log.warnings],
        seconds=clock.seconds,
    )
