"""The eurozone study, from data to result."""

import numpy as np
import xarray as xr

from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.dsge import eurozone
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.threads import thread_count
from jaxmacro.studies.regimes import comparison, optimal
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.findings import cautions, findings
from jaxmacro.studies.regimes.inference import infer
from jaxmacro.studies.regimes.observables import build_observables
from jaxmacro.studies.regimes.options import PARAMS, RegimesOptions
from jaxmacro.studies.regimes.policy_tables import policy_tables
from jaxmacro.studies.regimes.shocks import shock_tables, terminal_tables
from jaxmacro.studies.regimes.simulated import simulated_series

_VALUES_A_QUARTER = 100  # that one sample of a bootstrap holds, with its gradient


def run(options: RegimesOptions) -> Result:
    clock, span = Clock(), (options.start, options.end, options.tax_shocks)
    if options.data is None:
        with clock.computing():
            sample = simulated_series(*span)
        dataset, tables = simulated_dataset({}), {}
        dataset.log.step(
            f"{len(sample)} quarters were drawn from the model at {PARAMS['published']}."
        )
    else:
        dataset = open_dataset(options.data)
        sample, coverage = build_observables(dataset, *span)
        tables = {"coverage": coverage}
    refuse_if_too_large(_VALUES_A_QUARTER * len(sample) * options.draws * thread_count(), "--draws")
    economy, key = Economy.of(sample, options.auxiliary), item_key(options.seed, "bootstrap")
    dataset.log.step("Each series enters the model less its own constant and linear trend.")

    with clock.computing():
        inference = infer(key, economy, options)
        history = economy.at(inference.params)
        regimes, outcomes = comparison.replay(key, economy, inference.params, history, options)
        tables |= inference.tables | shock_tables(economy, history)
        tables |= terminal_tables(inference.params, history)
        if options.optimise:
            tables |= policy_tables(economy, inference, history, regimes, options)
    tables = comparison.comparison_tables(outcomes, inference.params) | tables
    tables["data_variances"] = comparison.data_variances(economy.deviations, inference.params)
    tables["observables"] = sample.reset_index()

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
            start=str(sample.index[0] - 1),
            end=str(sample.index[-1]),
            regimes=list(eurozone.REGIMES),
            volatility_penalties=dict(optimal.VOLATILITY_PENALTIES),
            **(options.search if options.params == "estimate" else {}),
        ),
        data=Provenance.of(dataset),
        warnings=[*inference.warnings, *cautions(tables, options), *dataset.log.warnings],
        seconds=clock.seconds,
    )
