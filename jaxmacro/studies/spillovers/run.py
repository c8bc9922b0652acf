"""The spillovers of euro area monetary policy, from data to result."""

from dataclasses import replace

import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.analysis import Analysis, Problem
from jaxmacro.studies.gvar.findings import on_model
from jaxmacro.studies.gvar.inputs import dataset_or_simulated, read_world
from jaxmacro.studies.spillovers import paper
from jaxmacro.studies.spillovers.findings import on_spillovers
from jaxmacro.studies.spillovers.inputs import build_inputs
from jaxmacro.studies.spillovers.options import VARIANTS, SpilloversOptions


def read_problem(dataset: Dataset, options: SpilloversOptions) -> tuple[Problem, pd.DataFrame]:
    """The paper's model on these data, and the table of what stands in for what."""
    inputs = build_inputs(dataset, options)
    financial = dataset.has("financial_weights")
    spec = Spec(paper.specification(inputs.countries, options, financial=financial))
    world = read_world(spec, dataset, pandemic=options.pandemic or "stop", prepared=inputs.tables)
    return Problem.read(spec, dataset, world), inputs.stand_ins


def run(options: SpilloversOptions) -> Result:
    clock, variant = Clock(), options.variant
    dataset, problems, stand_ins = dataset_or_simulated(options.data), {}, {}
    for name in dict.fromkeys([variant, *(VARIANTS if options.robustness else ())]):
        problems[name], stand_ins[name] = read_problem(dataset, replace(options, variant=name))
    with clock.computing():
        runs = {
            name: Analysis.of(problem, options, f"Replications, {name}", tested=name == variant)
            for name, problem in problems.items()
        }
        tables, posterior = runs[variant].outputs()
    if options.robustness:
        regions = {
            name: own.region_table().query("shock == 'policy'") for name, own in runs.items()
        }
        counts = {name: own.counts() for name, own in runs.items()}
        for table, parts in {"robustness": regions, "replications": counts}.items():
            tables[table] = (
                pd.concat(parts, names=["variant"]).reset_index(level=0).reset_index(drop=True)
            )
    if len(notes := pd.concat(stand_ins).drop_duplicates(ignore_index=True)):
        tables["stand_ins"] = notes
    return Result(
        study="spillovers",
        title="Spillovers from euro area monetary policy"
        + ("" if variant == "baseline" else f": {VARIANTS[variant]}"),
        findings=on_spillovers(tables, options.horizon) + on_model(tables),
        tables=tables,
        draws=posterior,
        settings=runs[variant].settings(replace(options, pandemic=options.pandemic or "stop")),
        data=Provenance.of(dataset),
        warnings=[*runs[variant].warnings(), *dataset.log.warnings],
        seconds=clock.seconds,
    )
