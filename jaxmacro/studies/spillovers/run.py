"""The spillovers of euro area monetary policy, from data to result."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.errors import InputError, StorageError
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.analysis import Analysis, Problem
from jaxmacro.studies.gvar.findings import on_model
from jaxmacro.studies.gvar.inputs import dataset_or_simulated, read_world
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.findings import doubts, on_spillovers
from jaxmacro.studies.spillovers.headlines import beside_the_paper
from jaxmacro.studies.spillovers.inputs import build_inputs
from jaxmacro.studies.spillovers.options import VARIANTS, SpilloversOptions
from jaxmacro.studies.spillovers.robustness import LABELS


def read_problem(dataset: Dataset, options: SpilloversOptions) -> tuple[Problem, pd.DataFrame]:
    """The paper's model on these data, and the table of what stands in for what."""
    inputs = build_inputs(dataset, options)
    financial = dataset.has("financial_weights")
    spec = Spec(paper.specification(inputs.countries, options, financial=financial))
    world = read_world(spec, dataset, pandemic=options.pandemic or "stop", prepared=inputs.tables)
    return Problem.read(spec, dataset, world), inputs.stand_ins


def _other_variants(
    dataset: Dataset, options: SpilloversOptions
) -> Iterator[tuple[str, Analysis, pd.DataFrame]]:
    for name in (name for name in VARIANTS if name != options.variant):
        try:
            problem, stand_ins = read_problem(dataset, replace(options, variant=name))
            yield name, Analysis.of(problem, options, f"Replications, {name}", False), stand_ins
        except StorageError:
            raise
        except InputError as error:
            dataset.log.warn(f"The findings could not be checked with {LABELS[name]}: {error}")


def _by_variant(runs: dict[str, Analysis]) -> dict[str, pd.DataFrame]:
    tables = {
        "robustness": [own.region_table().query("shock == 'policy'") for own in runs.values()],
        "robustness_indirect": [own.indirect_table() for own in runs.values()],
        "replications": [own.counts() for own in runs.values()],
    }
    return {
        name: pd.concat(parts, keys=runs, names=["variant"]).reset_index(0).reset_index(drop=True)
        for name, parts in tables.items()
    }


def run(options: SpilloversOptions) -> Result:
    clock, variant, dataset = Clock(), options.variant, dataset_or_simulated(options.data)
    problem, stand_ins = read_problem(dataset, options)
    inputs_accepted(dataset, problem.world.series.index)
    with clock.computing():
        analysis = Analysis.of(problem, options, f"Replications, {variant}")
        tables, posterior = analysis.outputs()
        if options.robustness:
            others = list(_other_variants(dataset, options))
            tables |= _by_variant({variant: analysis} | {name: own for name, own, _ in others})
            stand_ins = pd.concat([stand_ins, *(notes for *_, notes in others)])
    if len(stand_ins):
        tables["stand_ins"] = stand_ins.drop_duplicates(ignore_index=True)
    settings = analysis.settings(replace(options, pandemic=options.pandemic or "stop"))
    if (settings["start"], settings["end"]) == paper.SAMPLE and not dataset.simulated:
        tables["paper"] = beside_the_paper(tables, options.horizon)
    return Result(
        study="spillovers",
        title="Spillovers from euro area monetary policy"
        + ("" if variant == "baseline" else f": {VARIANTS[variant]}"),
        findings=on_spillovers(tables, options.horizon, options.scaling) + on_model(tables),
        tables=tables,
        draws=posterior,
        settings=settings,
        data=Provenance.of(dataset),
        warnings=[*doubts(tables, options.horizon), *analysis.warnings(), *dataset.log.warnings],
        seconds=clock.seconds,
    )
