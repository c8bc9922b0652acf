"""The OCA study, from data to result."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import periods_per_year
from jaxmacro.data.sample import SAMPLE_NOTICE, annual_sample
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.oca import oca_tables
from jaxmacro.oca.blocks import HORIZON, Country, Union
from jaxmacro.oca.models import MODELS, PAPER_PRIOR
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.threads import thread_count
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.common.validate import period_within
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_fit import Sampling, VarFit, VarProblem
from jaxmacro.studies.common.var_output import by_chain, sampling_tables, var_draws
from jaxmacro.studies.common.var_prior import study_prior
from jaxmacro.studies.oca import findings
from jaxmacro.studies.oca.comparison import comparable_run, with_comparison
from jaxmacro.studies.oca.country_tables import country_groups, country_tables
from jaxmacro.studies.oca.index_tables import dates_to_compare, joint_tables, paper_tables
from jaxmacro.studies.oca.inputs import Inputs, build_inputs, find_regions
from jaxmacro.studies.oca.options import OcaOptions
from jaxmacro.studies.oca.paper import beside_the_paper, has_papers_sample
from jaxmacro.studies.oca.posteriors import Posteriors
from jaxmacro.var.posterior import ALL_BUT_FLAT

SMOOTHING_YEARS = 4


def run(options: OcaOptions) -> Result:
    clock, model = Clock(), MODELS[options.model]
    other_run = None if options.compare is None else comparable_run(options.compare, options.model)
    dataset = (
        _default_dataset(options.model) if options.data is None else open_dataset(options.data)
    )
    regions = find_regions(dataset, options)
    grouping = country_groups(options.groups, regions.countries)
    inputs = build_inputs(dataset, model, regions, options.start, options.end, options.seasonal)
    posteriors, resolved = posteriors_of(options, inputs, dataset.log)

    sample, window = inputs.periods, resolved["smoothing_periods"]
    periods = sample[resolved["lags"] + posteriors.span - 1 :]
    warnings = findings.why_no_index(len(regions.countries), len(periods), window)
    dates = None if warnings else dates_to_compare(options.between, periods[window - 1 :])
    inputs_accepted(dataset, sample)
    weightings = {"equal": np.ones(len(inputs.weights)), "gdp": inputs.weights.to_numpy()}
    with clock.computing():
        if dates:
            posteriors.compile_both()
        fit, countries = posteriors.separate()
        union = posteriors.joint(list(weightings.values()), window) if dates else None

    tables = country_tables(countries, periods, fit.scheme, grouping)
    tables["weights"] = inputs.weights.rename_axis("country").reset_index(name="weight")
    if dates:
        tables = paper_tables(tables["symmetric_share"], weightings, window) | tables
        if union:
            tables = joint_tables(tables, union, dates)
        warnings += findings.limits_of_the_band(union, regions.countries)
    diagnostics, sampling_warnings = sampling_tables(fit)
    resolved |= {"countries": regions.countries, "members": regions.members, "world": regions.world}
    if has_papers_sample(resolved) and dates and not dataset.simulated:
        tables["paper"] = beside_the_paper(tables)
    result = Result(
        study="oca",
        title=f"Optimum currency area index, {options.model} model",
        findings=findings.findings(tables, resolved["estimate_until"]),
        tables=tables | diagnostics,
        draws=_draws(fit, countries, union, periods),
        settings=options.settings(**resolved, groups=grouping, **fit.sampling.settings()),
        data=Provenance.of(dataset, SAMPLE_NOTICE if options.data is None else ""),
        warnings=[*sampling_warnings, *warnings, *dataset.log.warnings],
        seconds=clock.seconds,
    )
    return result if other_run is None else with_comparison(result, other_run)


def _default_dataset(model: str) -> Dataset:
    return annual_sample() if model == "baseline" else simulated_dataset(oca_tables())


def posteriors_of(options: OcaOptions, inputs: Inputs, log: DataLog) -> tuple[Posteriors, dict]:
    """What to draw, and the settings that follow from the data."""
    model, sample = MODELS[options.model], inputs.periods
    per_year, until = periods_per_year(sample), options.estimate_until
    lags, pandemic = options.lags or min(per_year, 2), options.pandemic
    last = sample[-1] if until is None else period_within(until, sample, "--estimate-until")
    pandemic = pandemic or ("stop" if until is None else "keep")
    data = {
        country: with_pandemic_treated(
            VarData.with_constant(table).until(last), pandemic, lags=lags, log=log
        )
        for country, table in inputs.series.items()
    }
    prior = study_prior(options.prior, PAPER_PRIOR, model.variables, options.sampler)
    shared = {
        name: getattr(options, name) for name in ("sampler", "draws", "chains", "budget", "seed")
    }
    how = replace(Sampling.checked(prior=prior, **shared), whole_blocks=True)
    n = len(model.variables)
    kept = len(data) * (6 * len(sample) + 4 * n * n * (lags + 1))
    in_work = 3 * thread_count() * (5 * len(sample) + (HORIZON + 1) * n * n)
    refuse_if_too_large(how.draws * (kept + in_work), "--draws")
    problem = VarProblem.of(data, model.scheme(), how, lags, model.foreign)
    posteriors = Posteriors(
        problem=problem,
        data=data,
        model=options.model,
        span=per_year if options.growth == "annual" else 1,
        joint_prior=None if prior in (PAPER_PRIOR, ALL_BUT_FLAT) else prior,  # these are diffuse
        progress=options.progress,
    )
    return posteriors, {
        "start": str(sample[0] - 1),
        "end": str(sample[-1]),
        "estimate_until": str(sample[next(iter(data.values())).row_weights() > 0][-1]),
        "pandemic": pandemic,
        "lags": lags,
        "growth": options.growth if per_year > 1 else "annual",
        "smoothing_periods": SMOOTHING_YEARS * per_year,
    }


def _draws(
    fit: VarFit, countries: dict[str, Country], union: Union | None, periods: pd.Index
) -> xr.Dataset:
    posterior = var_draws(fit)

    def add(name: str, draws: np.ndarray, *dims: str) -> None:
        posterior.coords[dims[-1]] = [str(period) for period in periods[-draws.shape[-1] :]]
        posterior[name] = ("chain", "draw", *dims), by_chain(draws, fit.sampling.chains)

    separate = np.array([own.symmetric for own in countries.values()])
    add("symmetric_share", np.moveaxis(separate, -1, 0), "country", "period")
    if union:
        add("joint_symmetric_share", np.moveaxis(union.symmetric, -1, 0), "country", "period")
        for name, draws in zip(("snr", "snr_weighted"), union.indices, strict=True):
            add(name, np.asarray(draws), "index_period")
    return posterior
