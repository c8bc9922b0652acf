"""The user's own structural VAR, from data and a specification to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.data.checks import warn_if_pandemic
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.spec import Spec, read_spec
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.common.var_fit import fit_var
from jaxmacro.studies.common.var_output import by_chain, sampling_tables, var_draws
from jaxmacro.studies.svar import analysis, findings, forecasts, weighting
from jaxmacro.studies.svar.plan import Plan, data_in, read_plan
from jaxmacro.var.admission import Search


@study
def svar(
    data: str | Path | pd.DataFrame | Mapping[str, str | Path | pd.DataFrame] | None = None,
    *,
    spec: str | Path | None = None,
    title: str | None = None,
    countries: str | Sequence[str] | None = None,
    variables: Sequence[str] | Mapping[str, Mapping[str, Any]] | None = None,
    exogenous: Sequence[str] | Mapping[str, Mapping[str, Any]] | None = None,
    exogenous_block: Sequence[str] | None = None,
    lags: int | None = None,
    constant: bool | None = None,
    frequency: str | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    identification: str | None = None,
    restrictions: Mapping[str, Mapping[str, Any]] | None = None,
    shocks: Sequence[str] | None = None,
    importance_weights: bool | None = None,
    prior: str | Mapping[str, Any] | None = None,
    horizon: int | None = None,
    cumulative: Sequence[str] | None = None,
    forecast: int | None = None,
    paths: Mapping[str, Any] | None = None,
    read: Mapping[str, Any] | None = None,
    simulated: bool | None = None,
    sampler: str | None = None,
    draws: int | None = None,
    chains: int | None = None,
    budget: int | None = None,
    seed: int | None = None,
    progress: bool = False,
) -> Result:
    """Estimate and identify a Bayesian VAR, for one country or for many.

    Every option is also a key of the TOML file `spec`, and overrides it. Only the data, `lags`
    and the identification have no default.

    Args:
        data: A table or file of variables; one for each country; or a data folder.
        countries: The countries to take from a data folder or a long table.
        variables: Names, or for each name its `series`, `column`, `transform` and
            `seasonally_adjust`. By default every column that is not exogenous.
        exogenous: The same for exogenous series, which may also have `lags`.
        exogenous_block: Variables whose equations leave out the lags of all others.
        identification: "restrictions" (the default), "recursive" or "long_run".
        restrictions: Signs and zeros, by shock and variable.
        shocks: Names for the shocks of a recursive or long-run identification.
        importance_weights: By default used where zeros leave a rotation to draw.
        prior: "diffuse" (the default), or Minnesota hyperparameters with `own_lag_mean`.
        horizon: The last horizon of the responses; by default 20.
        cumulative: Growth rates whose responses are summed, to show those of the level.
        forecast: Periods to forecast.
        paths: Future values: assumptions for exogenous series, conditions for variables.
        read: Options of `jaxmacro.data.read`.
        simulated: Marks every output as coming from simulated data.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    clock = Clock()
    file = Spec({}) if given.pop("spec", None) is None else read_spec(str(spec))
    del given["progress"]
    other_data = {} if data is None else {"simulated": False}  # the file's mark is of its own data
    plan = read_plan(replace(file, values={**file.values, **data_in(file), **other_data, **given}))
    dataset, lags = plan.sources.dataset, plan.design.lags
    var_data = {country: own.var for country, own in plan.data.items()}
    for own in var_data.values():
        warn_if_pandemic(own.series.index, log=dataset.log, remedy="Consider --end 2019Q4.")

    with clock.computing():
        fit = fit_var(
            var_data, plan.scheme, plan.sampling, lags=lags, foreign=plan.foreign, progress=progress
        )
        searches, effective = _reweighted(fit.searches, plan)
        tables, responses = _analyse(searches, plan, progress)
    diagnostics, warnings = sampling_tables(fit)
    if effective:
        diagnostics["acceptance"]["effective_draws"] = list(effective.values())
        warnings += weighting.weight_warnings(effective)

    posterior = var_draws(replace(fit, searches=searches))
    # Only the named shocks have responses; the others stay in `impact`, to make it invertible.
    posterior = posterior.rename(shock="all_shocks").assign_coords(
        shock=list(plan.scheme.shocks), horizon=np.arange(plan.analysis.horizon + 1)
    )
    dimensions = "chain", "draw", "country", "variable", "shock", "horizon"
    posterior["irf"] = dimensions, by_chain(np.moveaxis(responses, -1, 0), plan.sampling.chains)
    warnings += plan.warnings + findings.stability_warnings(searches, plan.scheme, lags)
    return Result(
        study="svar",
        title=plan.title,
        findings=findings.findings(tables),
        tables=tables | diagnostics,
        draws=posterior,
        settings=plan.settings(),
        data=Provenance.of(dataset),
        warnings=warnings + dataset.log.warnings,
        seconds=clock.seconds,
    )


def _reweighted(
    searches: dict[str, Search], plan: Plan
) -> tuple[dict[str, Search], dict[str, float]]:
    """The draws after any importance weights, and then the weights' effective sample sizes."""
    if not plan.weighted:
        return searches, {}

    def resample(country: str) -> tuple[Search, float]:
        key = item_key(plan.sampling.seed, country)
        return weighting.resampled(key, searches[country], plan.scheme, plan.design.lags)

    draws, effective = zip(*map_in_threads(resample, searches), strict=True)
    return dict(zip(searches, draws, strict=True)), dict(zip(searches, effective, strict=True))


def _analyse(
    searches: Mapping[str, Search], plan: Plan, progress: bool
) -> tuple[analysis.Tables, np.ndarray]:
    """Every table with its column `country`, and the responses' draws, country first."""

    def analyse(country: str) -> tuple[analysis.Tables, np.ndarray]:
        search, data = searches[country], plan.data[country]
        tables, responses = analysis.response_tables(country, search, plan.analysis)
        tables |= analysis.history_tables(search, data.var, plan.analysis)
        if future := plan.futures.get(country):
            key = item_key(plan.sampling.seed, country, "forecast")
            paths = forecasts.predictive_draws(key, search, data, future, plan.design.lags)
            tables["forecast"] = analysis.forecast_table(
                paths, future.periods, plan.scheme.variables
            )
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
