"""The eurozone study, from data to result."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from jaxmacro.dsge import eurozone
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.threads import map_in_threads, thread_count
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.regimes import comparison, optimal, paper
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.findings import findings, note_cautions
from jaxmacro.studies.regimes.fits import TABLE_1, find_fits
from jaxmacro.studies.regimes.inference import infer
from jaxmacro.studies.regimes.inputs import sample_of
from jaxmacro.studies.regimes.options import PARAMS, RegimesOptions
from jaxmacro.studies.regimes.policy_tables import objective_of, policy_tables
from jaxmacro.studies.regimes.ranking import ranking_tables
from jaxmacro.studies.regimes.shocks import shock_tables, terminal_tables

_VALUES_A_QUARTER = 100  # that one sample of a bootstrap holds, with its gradient


def run(options: RegimesOptions) -> Result:
    clock, (dataset, sample, tables) = Clock(), sample_of(options)
    inputs_accepted(dataset, sample.index)
    refuse_if_too_large(_VALUES_A_QUARTER * len(sample) * options.draws * thread_count(), "--draws")
    economy, key = Economy.of(sample, options.auxiliary), item_key(options.seed, "bootstrap")
    dataset.log.step("Each series enters the model less its own constant and linear trend.")

    with clock.computing():
        fits = find_fits(key, economy, options, dataset.log)
        params, history = fits.chosen, economy.at(fits.chosen)
        regimes = comparison.determinate_regimes(economy, params, options)
        objective = objective_of(history, options)
        # Side by side, since each compiles programs of its own.
        jobs: list[Callable[[], Any]] = [
            partial(infer, key, economy, params, options),
            *[partial(optimal.sensitivity_tables, objective, regimes)] * options.optimise,
            partial(ranking_tables, economy, fits.params, options.output_weight),
            partial(shock_tables, economy, history),
            partial(terminal_tables, params, history),
        ]
        inference, *parts = map_in_threads(lambda job: job(), jobs)
        outcomes = comparison.replay(key, economy, regimes, history, options.draws)
        if options.optimise:
            parts.append(policy_tables(economy, inference, objective, regimes, options))
    tables = comparison.comparison_tables(outcomes, params) | tables
    for part in (inference.tables, fits.tables, *parts):
        tables |= part
    tables["data_variances"] = comparison.data_variances(economy.deviations, params)
    tables["observables"] = sample.reset_index()
    start, end = str(sample.index[0] - 1), str(sample.index[-1])
    if options.data is not None and (start, end) == paper.SAMPLE:
        tables["paper"] = paper.beside_paper(tables)
    note_cautions(tables, options, dataset.log)

    variances = np.stack([found.variances for found in outcomes.values()], axis=1)
    return Result(
        study="regimes",
        title=f"Policy regimes for the eurozone, at {PARAMS[options.params]}",
        findings=findings(tables, options.params),
        tables=tables,
        draws=xr.Dataset(
            {
                "variance": (("chain", "draw", "regime", "region", "measure"), variances[None]),
                "wald": (("chain", "draw"), inference.test.distribution[None]),
            },
            {"chain": [0], "draw": range(options.draws), "regime": list(outcomes)}
            | {"region": comparison.AREAS, "measure": comparison.MEASURES},
        ),
        settings=options.settings(
            start=start,
            end=end,
            regimes=list(eurozone.REGIMES),
            volatility_penalties=dict(optimal.VOLATILITY_PENALTIES),
            **({} if options.params in TABLE_1 else options.search),
        ),
        data=Provenance.of(dataset),
        warnings=list(dataset.log.warnings),
        seconds=clock.seconds,
    )
