"""The OCA study, from data to result."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.checks import warn_if_pandemic
from jaxmacro.data.countries import OCA_COUNTRIES
from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.periods import periods_per_year
from jaxmacro.data.sample import SAMPLE_NOTICE, annual_sample
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.oca import oca_tables
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_fit import Sampling, VarFit, fit_var
from jaxmacro.studies.common.var_output import by_chain, sampling_tables, var_draws
from jaxmacro.studies.common.var_prior import study_prior
from jaxmacro.studies.oca.comparison import comparable_run, with_comparison
from jaxmacro.studies.oca.country_tables import country_groups, country_tables
from jaxmacro.studies.oca.findings import findings
from jaxmacro.studies.oca.index_tables import dates_to_compare, index_tables
from jaxmacro.studies.oca.inputs import build_inputs, find_regions
from jaxmacro.studies.oca.models import MODELS, PAPER_PRIOR
from jaxmacro.studies.oca.shares import CountrySummary, compile_shares, summarise_country

SMOOTHING_YEARS = 4


def run(options: Any) -> Result:
    return _oca(**vars(options))


def _oca(
    data: Data | None = None,
    *,
    model: str = "baseline",
    countries: str | Iterable[str] | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    estimate_until: PeriodLike | None = None,
    lags: int | None = None,
    growth: str = "quarterly",
    seasonal: str = "stable",
    members: str | Iterable[str] | None = None,
    world: str | Iterable[str] | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
    between: str | Iterable[PeriodLike] | None = None,
    compare: Result | str | Path | None = None,
    sampler: str = "exact",
    prior: Assignments | None = None,
    draws: int = 1000,
    chains: int | None = None,
    budget: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """The optimum currency area index of Kunovac, Rodriguez Palenzuela and Sun (2022).

    Args:
        data: A data folder, or tables by series name. By default the bundled annual sample, or
            for the extended model a simulated economy.
        model: "baseline" (three variables) or "extended" (six).
        countries: Those to model, which need not be members; by default the paper's 15.
        start, end: The first and last period of the input levels; by default all.
        estimate_until: The last period of estimation. Later ones are decomposed with its draws.
        lags: By default 2 on quarterly data and 1 on annual data.
        growth: Decompose "quarterly" or "annual" growth.
        seasonal: Remove "stable" seasonal factors from the HICP, or drifting ones by "stl".
        members, world: The countries whose GDP sums to the union, and to the rest of the world.
        groups: Countries by group name, in place of the paper's groups.
        between: Two periods, for the probability that the index rose; by default its ends.
        compare: A run of the other model, or its folder, to set beside this one.
        sampler: "exact" (independent draws) or "gibbs".
        prior: "diffuse", or Minnesota hyperparameters such as `{"overall": 0.2}`. By default
            diffuse for exact draws, and the paper's for Gibbs sampling.
        draws: Admissible draws for each country, shared among the `chains`.
        budget: The proposals that a search may spend on each admissible draw.
    """
    clock = Clock()
    specification = MODELS[validate.choice(model, "--model", MODELS)]
    validate.choice(growth, "--growth", ("quarterly", "annual"))
    validate.choice(seasonal, "--seasonal", ("stable", "stl"))
    minnesota = study_prior(prior, PAPER_PRIOR, specification.variables, sampler)
    sampling = Sampling.checked(
        sampler=sampler, prior=minnesota, draws=draws, chains=chains, budget=budget, seed=seed
    )
    other_run = None if compare is None else comparable_run(compare, model)
    dataset = _default_dataset(model) if data is None else open_dataset(data)
    regions = find_regions(
        dataset,
        validate.country_list(OCA_COUNTRIES if countries is None else countries, "--countries"),
        None if members is None else validate.country_list(members, "--members"),
        None if world is None else validate.country_list(world, "--world"),
    )
    grouping = country_groups(groups, regions.countries)
    inputs = build_inputs(dataset, specification, regions, start, end, seasonal)

    sample = inputs.series[regions.countries[0]].index
    per_year = periods_per_year(sample)
    lags = min(per_year, 2) if lags is None else validate.whole_number(lags, "--lags")
    cutoff = sample[-1] if estimate_until is None else estimate_until
    cutoff = validate.period_within(cutoff, sample, "--estimate-until")
    remedy = "Use --estimate-until 2019Q4, as the paper does; later periods are still decomposed."
    warn_if_pandemic(sample[sample <= cutoff], log=dataset.log, remedy=remedy)
    periods, window = sample[lags:], SMOOTHING_YEARS * per_year
    no_index = _why_no_index(len(regions.countries), len(periods), window)
    dates = None if no_index else dates_to_compare(between, periods[window - 1 :])

    var_data = {country: VarData.with_constant(table) for country, table in inputs.series.items()}
    estimation = {country: own.until(cutoff) for country, own in var_data.items()}
    scheme, foreign = specification.scheme(), specification.foreign
    span = per_year if growth == "annual" else 1
    later = [partial(compile_shares, var_data[regions.countries[0]], lags, span)]
    with clock.computing():
        fit = fit_var(
            estimation, scheme, sampling, lags=lags, foreign=foreign, progress=progress, later=later
        )
        summaries = _decompose(fit, var_data, span, progress)

    tables = country_tables(summaries, periods, scheme, grouping)
    tables["weights"] = inputs.weights.rename_axis("country").reset_index(name="weight")
    share_draws = np.stack([summaries.pop(c).symmetric_draws for c in regions.countries])
    posterior = var_draws(fit)
    _add_draws(posterior, "symmetric_share", share_draws, ("country", "period"), periods)
    if dates:
        medians, weights = tables["symmetric_share"].set_index("period"), inputs.weights.to_numpy()
        with clock.computing():
            index, index_draws = index_tables(medians, share_draws, weights, window, dates)
        tables = index | tables
        for name, values in index_draws.items():
            _add_draws(posterior, name, values, ("index_period",), periods[window - 1 :])
    diagnostics, sampling_warnings = sampling_tables(fit)

    settings = {
        "model": model,
        "countries": regions.countries,
        "start": str(sample[0] - 1),
        "end": str(sample[-1]),
        "estimate_until": str(cutoff),
        "lags": lags,
        "growth": growth if per_year > 1 else "annual",
        "seasonal": seasonal,
        "smoothing_periods": window,
        "members": regions.members,
        "world": regions.world,
        "groups": grouping,
    }
    result = Result(
        study="oca",
        title=f"Optimum currency area index, {model} model",
        findings=findings(tables),
        tables=tables | diagnostics,
        draws=posterior,
        settings=settings | sampling.settings(),
        data=Provenance.of(dataset, SAMPLE_NOTICE if data is None else ""),
        warnings=[*sampling_warnings, *no_index, *dataset.log.warnings],
        seconds=clock.seconds,
    )
    return result if other_run is None else with_comparison(result, other_run)


def _default_dataset(model: str) -> Dataset:
    return annual_sample() if model == "baseline" else simulated_dataset(oca_tables())


def _why_no_index(countries: int, periods: int, window: int) -> list[str]:
    if countries < 2:
        return ["There is no index, as dispersion needs two countries. Add one to --countries."]
    if periods < window:
        return [f"There is no index: smoothing needs {window} periods, and there are {periods}."]
    return []


def _decompose(
    fit: VarFit, data: Mapping[str, VarData], span: int, progress: bool
) -> dict[str, CountrySummary]:
    with progress_bar("Decompositions", len(data), show=progress) as advance:

        def summarise(country: str) -> CountrySummary:
            summary = summarise_country(fit.searches[country], data[country], fit.layout.lags, span)
            advance(1)
            return summary

        return dict(zip(data, map_in_threads(summarise, data), strict=True))


def _add_draws(
    posterior: xr.Dataset, name: str, draws: np.ndarray, dims: tuple[str, ...], periods: pd.Index
) -> None:
    """Add draws whose last axes are period and draw."""
    posterior.coords[dims[-1]] = [str(period) for period in periods]
    values = by_chain(np.moveaxis(draws, -1, 0), posterior.sizes["chain"])
    posterior[name] = (("chain", "draw", *dims), values)
