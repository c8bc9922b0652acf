"""A batch of variants, from a grid to one result."""

import time

import pandas as pd
import xarray as xr

from jaxmacro.data.once import reading_once
from jaxmacro.errors import InputError
from jaxmacro.results import Result
from jaxmacro.results.folder import check_destination
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.studies.batch import tables as joining
from jaxmacro.studies.batch.axes import label_of
from jaxmacro.studies.batch.comparison import real_time_table, spread_table
from jaxmacro.studies.batch.findings import findings
from jaxmacro.studies.batch.grid import Grid, Variant, read_grid
from jaxmacro.studies.batch.options import BatchOptions
from jaxmacro.studies.batch.outcome import Outcome, outcome_of
from jaxmacro.studies.common.spec import open_spec


def run(options: BatchOptions) -> Result:
    started = time.perf_counter()
    given = options.settings(data=options.data)
    plan = read_grid(open_spec(options.grid), {key: x for key, x in given.items() if x is not None})
    if plan.runs is not None:
        check_destination(plan.runs / "1")
    runs = run_all(plan, options.progress)
    finished = [(variant, outcome) for variant, outcome in runs if not outcome.failure]
    if not finished:
        raise InputError(f"All {len(runs):,} variants failed. The first: {runs[0][1].failure}")

    columns, warnings = joining.axis_columns(plan, finished), joining.variant_warnings(runs)
    tables = {"variants": joining.variant_table(runs, columns)}
    for name in plan.tables:
        if (table := joining.combined_table(name, finished, columns, warnings)) is not None:
            tables[name] = table
    compared, axes = plan.compared, list(columns.values())
    main = tables[compared.table]
    summaries = {"spread": spread_table(main, axes, compared)}
    if plan.study == "oca" and "end" in axes and isinstance(main["period"].dtype, pd.PeriodDtype):
        summaries["real_time"] = real_time_table(main, axes)
    tables |= {name: table for name, table in summaries.items() if len(table)}
    seconds = {x: sum(own.seconds[x] for _, own in runs) for x in ("compile", "compute")}
    return Result(
        study="batch",
        title=plan.title,
        findings=findings(tables, plan.study, compared.noun),
        tables=tables,
        draws=xr.Dataset(),
        settings={
            "study": plan.study,
            "fixed": {name: label_of(value) for name, value in plan.settings.items()},
            "grid": {columns[axis.name]: list(axis.points) for axis in plan.axes},
            "compared": compared._asdict(),
        },
        data=joining.provenance(finished),
        warnings=warnings,
        seconds=seconds | {"total": time.perf_counter() - started},
    )


def run_all(plan: Grid, progress: bool) -> list[tuple[Variant, Outcome]]:
    def run_share(variants: list[Variant]) -> list[Outcome]:
        outcomes = []
        with reading_once(), progress_bar("Variants", len(variants), show=progress) as advance:
            for variant in variants:
                outcomes.append(outcome_of(plan, variant))
                advance(1)
        return outcomes

    queue = sorted(plan.variants(), key=Variant.length_rank)
    outcomes = (Outcome(*fields) for fields in split_over_hosts(run_share, queue))
    return sorted(zip(queue, outcomes, strict=True), key=lambda run: run[0].number)
