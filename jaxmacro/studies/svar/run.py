"""The user's own structural VAR, from data and a specification to a result."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.var_fit import fit_var
from jaxmacro.studies.common.var_output import by_chain, sampling_tables, var_draws
from jaxmacro.studies.svar import analysis, findings, weighting
from jaxmacro.studies.svar.options import SvarOptions
from jaxmacro.studies.svar.plan import Plan, read_plan
from jaxmacro.var.search import Admissible


def run(options: SvarOptions) -> Result:
    clock, plan, progress = Clock(), read_plan(options), options.progress
    dataset, lags = plan.sources.dataset, plan.design.lags
    var_data = {
        country: with_pandemic_treated(own.var, plan.pandemic, lags=lags, log=dataset.log)
        for country, own in plan.data.items()
    }

    with clock.computing():
        fit = fit_var(
            var_data, plan.scheme, plan.sampling, lags=lags, foreign=plan.foreign, progress=progress
        )
        searches, effective = _reweighted(fit.searches, plan)
        tables, responses = _analyse(searches, plan, progress)
    diagnostics, warnings = sampling_tables(fit)
    if effective:
        diagnostics = weighting.after_weighting(diagnostics, effective, plan.sampling.draws)
        warnings += weighting.weight_warnings(effective)

    posterior = var_draws(replace(fit, searches=searches))
    # Only the named shocks have responses; the others stay in `impact`, to make it invertible.
    posterior = posterior.rename(shock="all_shocks").assign_coords(
        shock=list(plan.scheme.shocks), horizon=np.arange(plan.horizon + 1)
    )
    dimensions = "chain", "draw", "country", "variable", "shock", "horizon"
    posterior["irf"] = dimensions, by_chain(np.moveaxis(responses, -1, 0), plan.sampling.chains)
    warnings += plan.warnings + findings.stability_warnings(searches, plan.scheme, lags)
    return Result(
        study="svar",
        title=plan.title,
        findings=findings.findings(tables, plan.scheme),
        tables=tables | diagnostics,
        draws=posterior,
        settings=plan.settings(),
        data=Provenance.of(dataset),
        warnings=warnings + dataset.log.warnings,
        seconds=clock.seconds,
    )


def _reweighted(
    searches: dict[str, Admissible], plan: Plan
) -> tuple[dict[str, Admissible], dict[str, float]]:
    """The draws after any importance weights, and then the weights' effective sample sizes."""
    if not plan.weighted:
        return searches, {}

    def resample(country: str) -> tuple[Admissible, float]:
        key = item_key(plan.sampling.seed, country)
        return weighting.resampled(key, searches[country], plan.scheme, plan.design.lags)

    draws, effective = zip(*map_in_threads(resample, searches), strict=True)
    return dict(zip(searches, draws, strict=True)), dict(zip(searches, effective, strict=True))


def _analyse(
    searches: Mapping[str, Admissible], plan: Plan, progress: bool
) -> tuple[analysis.Tables, np.ndarray]:
    """Every table with its column `country`, and the responses' draws, country first."""

    def analyse(country: str) -> tuple[analysis.Tables, np.ndarray]:
        tables, responses = analysis.response_tables(country, searches[country], plan)
        tables |= analysis.history_tables(country, searches[country], plan)
        if plan.futures:
            tables["forecast"] = analysis.forecast_table(country, searches[country], plan)
        advance(1)
        return tables, responses

    with progress_bar("Decompositions", len(searches), show=progress) as advance:
        tables, responses = zip(*map_in_threads(analyse, searches), strict=True)
    joined = {
        name: pd.concat([own[name] for own in tables], keys=list(searches), names=["country"])
        for name in tables[0]
    }
    flat = {name: t.reset_index("country").reset_index(drop=True) for name, t in joined.items()}
    return flat, np.stack(responses)
