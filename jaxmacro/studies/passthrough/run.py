"""The pass-through study, from data to result."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.passthrough import passthrough_tables
from jaxmacro.errors import EstimationError
from jaxmacro.factor.model import FactorModel
from jaxmacro.factor.regressions import regressions_of
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.paper import paper_table
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.common.var_data import checked_sample
from jaxmacro.studies.common.var_fit import Sampling
from jaxmacro.studies.common.var_output import sampling_tables
from jaxmacro.studies.common.var_prior import study_prior
from jaxmacro.studies.passthrough import drifting_svar, exchange_rate, output, paper, sensitivity
from jaxmacro.studies.passthrough.chains import MODELS, Chains
from jaxmacro.studies.passthrough.comovement import loading_warnings
from jaxmacro.studies.passthrough.components import Inflation, read_inflation
from jaxmacro.studies.passthrough.exchange_rate import OWN_SHOCK, UNION, Specification
from jaxmacro.studies.passthrough.findings import findings
from jaxmacro.studies.passthrough.inputs import for_lags, svar_data
from jaxmacro.studies.passthrough.options import COMPONENTS, PassthroughOptions
from jaxmacro.studies.passthrough.pandemic import (
    DEFAULT,
    for_drifting_svar,
    inflation_periods,
    pandemic_treated,
)
from jaxmacro.studies.passthrough.robustness import with_marks
from jaxmacro.studies.passthrough.schemes import IN_LEVELS, VARIABLES
from jaxmacro.studies.passthrough.subsamples import subsample_tables
from jaxmacro.studies.passthrough.variants import POOL, lag_name, variant_tables
from jaxmacro.var.priors import Minnesota

GIBBS_PRIOR = Minnesota(own_lag_mean=tuple(float(name in IN_LEVELS) for name in VARIABLES))


def run(options: PassthroughOptions) -> Result:
    clock, lags, pandemic = Clock(), options.lags, options.pandemic or DEFAULT
    names, codes = options.components or COMPONENTS, list(options.countries or paper.COUNTRIES)
    how = Sampling.checked(
        sampler=options.sampler,
        prior=study_prior(options.prior, GIBBS_PRIOR, VARIABLES, options.sampler),
        draws=options.draws,
        chains=options.chains,
        budget=options.budget,
        seed=options.seed,
    )
    runs = Chains(how.chains, how.draws // how.chains, options.thin, how.seed, options.progress)

    data = options.data
    dataset = simulated_dataset(passthrough_tables()) if data is None else open_dataset(data)
    union = svar_data(dataset, options.start, options.end)
    checked_sample(UNION, for_lags(union, lags), lags)
    main = Specification(
        pandemic_treated(union, pandemic, lags, dataset.log), options.scheme, lags, how
    )
    sample, periods = union.series.index, main.periods
    used = inflation_periods(periods, pandemic, dataset.log)
    levels = pd.period_range(sample[0] - 1, used[-1], name="period")
    inflation = {
        name: read_inflation(dataset, name, codes, levels, used, options.growth).over(periods)
        for name in names
    }
    split = _split(options.split, used)
    inputs_accepted(dataset, sample)
    _refuse_if_too_large(options, len(periods), len(inflation), len(codes))

    tables, warnings = output.Tables(), []
    with clock.computing():
        fit = main.fit("SVAR-X", options.progress)
        search = fit.searches[UNION]
        shocks = main.history(search).shocks[:, OWN_SHOCK]
        models_of = partial(
            sensitivity.chain_models,
            shocks=shocks,
            chains=how.chains,
            uncertain=options.shock_uncertainty,
        )
        factors = runs.run("factor model", {name: models_of(x) for name, x in inflation.items()})
        tables.add_each(partial(sensitivity.factor_tables, split=split), inflation, factors)
        tables.add(
            irf=exchange_rate.response_table(search, lags),
            decomposition=exchange_rate.decomposition_table(main, search),
            variance_shares=exchange_rate.variance_shares(lag_name(lags), search, lags),
            shocks=exchange_rate.shock_table("SVAR-X", periods, shocks),
        )
        if options.robustness:
            _add_inflation_checks(tables, inflation, models_of, runs, split)
            drifting = main._replace(data=for_drifting_svar(union, pandemic, dataset.log))
            warnings = _add_shock_checks(tables, main, drifting, runs)
    svar_tables, svar_warnings = sampling_tables(fit)
    tables.add(**{f"svar_{name}": table for name, table in svar_tables.items()})
    joined = tables.joined()

    sampled = MODELS if options.robustness else ["factor model"]
    settings = options.settings(
        components={name: own.measure for name, own in inflation.items()},
        countries=codes,
        start=str(levels[0]),
        end=str(sample[-1]),
        split=str(split),
        pandemic=pandemic,
        sweeps_per_chain={model: runs.schedule(model).sweeps for model in sampled},
        **how.settings(),
    )
    found = findings(joined, options.scheme, str(split))
    limits = output.chain_warnings(joined) + loading_warnings(joined["country_part"])
    result = Result(
        study="passthrough",
        title="Exchange rate shocks and inflation comovement",
        findings=list(found.values()),
        tables=joined,
        draws=output.posterior(fit, shocks, inflation, factors),
        settings=settings,
        data=Provenance.of(dataset),
        warnings=[*limits, *svar_warnings, *warnings, *dataset.log.warnings],
        seconds=clock.seconds,
    )
    if paper.has_papers_sample(result):
        result = replace(result, tables=joined | {"paper": paper_table(paper.headlines(result))})
    return with_marks(result, list(found)) if options.robustness else result


def _refuse_if_too_large(
    options: PassthroughOptions, periods: int, components: int, countries: int
) -> None:
    """Count a draw's paths, and the copies that tables and the saved draws make of them."""
    values = periods * (countries + 3) * (2 * components + 3)
    if options.robustness:
        n = len(VARIABLES)
        one_var = n * (n * options.lags + n + 3)
        values += 2 * periods * countries * components + 2 * one_var * max(periods, 3 * POOL)
    refuse_if_too_large(options.draws * values, "--draws, or model fewer --components")


def _split(given: PeriodLike | None, periods: pd.PeriodIndex) -> pd.Period:
    """The paper's date, unless that leaves under two years on one side: then the middle."""
    if given is not None:
        return validate.period_within(given, periods[1:], "--split")
    usual = pd.Period(paper.SPLIT)
    return usual if usual in periods[8:-7] else periods[len(periods) // 2]


def _add_inflation_checks(
    tables: output.Tables,
    inflation: Mapping[str, Inflation],
    models_of: Callable[[Inflation], list[FactorModel]],
    runs: Chains,
    split: pd.Period,
) -> None:
    tables.add(**subsample_tables(inflation, models_of, runs, split))
    models = {name: list(map(regressions_of, models_of(own))) for name, own in inflation.items()}
    draws = runs.run("regressions", models)
    tables.add_each(partial(sensitivity.regression_tables, split=split), inflation, draws)


def _add_shock_checks(
    tables: output.Tables, main: Specification, drifting: Specification, runs: Chains
) -> list[str]:
    """Returns a warning for each check that is left out."""
    variants, warnings = variant_tables(main, runs.progress)
    for rows in variants:
        tables.add(**rows)
    try:
        tables.add(**drifting_svar.drifting_svar(drifting, runs))
    except EstimationError as error:
        return [*warnings, f"The {drifting_svar.NAME} is left out. {error}"]
    return warnings
