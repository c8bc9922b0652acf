"""The pass-through study, from data to result."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.data.countries import EURO_AREA_19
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
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.common.var_data import checked_sample
from jaxmacro.studies.common.var_fit import Sampling
from jaxmacro.studies.common.var_output import sampling_tables
from jaxmacro.studies.common.var_prior import study_prior
from jaxmacro.studies.passthrough import drifting_svar, exchange_rate, output, sensitivity
from jaxmacro.studies.passthrough.chains import MODELS, Chains, diagnostics
from jaxmacro.studies.passthrough.components import Inflation, read_inflation
from jaxmacro.studies.passthrough.exchange_rate import OWN_SHOCK, UNION, Specification
from jaxmacro.studies.passthrough.findings import findings
from jaxmacro.studies.passthrough.inputs import for_lags, pandemic_treated, svar_data
from jaxmacro.studies.passthrough.options import COMPONENTS, PassthroughOptions
from jaxmacro.studies.passthrough.schemes import IN_LEVELS, VARIABLES
from jaxmacro.studies.passthrough.variants import POOL, lag_name, variant_tables
from jaxmacro.var.priors import Minnesota

COUNTRIES = tuple(code for code in EURO_AREA_19 if code != "SK")
PAPER_SPLIT = "2010Q1"
GIBBS_PRIOR = Minnesota(own_lag_mean=tuple(float(name in IN_LEVELS) for name in VARIABLES))


def run(options: PassthroughOptions) -> Result:
    clock, lags, pandemic = Clock(), options.lags, options.pandemic or "keep"
    names, codes = options.components or COMPONENTS, list(options.countries or COUNTRIES)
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
    levels = pd.period_range(sample[0] - 1, sample[-1], name="period")
    inflation = {
        name: read_inflation(dataset, name, codes, levels, periods, options.growth)
        for name in names
    }
    split = _split(options.split, periods)
    inputs_accepted(dataset, sample)
    _refuse_if_too_large(options, len(periods), len(inflation), len(codes))

    tables, warnings = output.Tables(), []
    with clock.computing():
        fit = main.fit("SVAR-X", options.progress)
        search = fit.searches[UNION]
        shocks = main.history(search).shocks[:, OWN_SHOCK]
        models = {
            name: sensitivity.chain_models(own, shocks, how.chains, options.shock_uncertainty)
            for name, own in inflation.items()
        }
        factors = runs.run("factor model", models)
        for name, own in factors.items():
            monitored = sensitivity.monitored_factors(inflation[name], own)
            tables.add(**sensitivity.factor_tables(inflation[name], own, split))
            tables.add(diagnostics=diagnostics(f"{name} factor model", monitored))
        tables.add(
            irf=exchange_rate.response_table(search, lags),
            decomposition=exchange_rate.decomposition_table(main, search),
            variance_shares=exchange_rate.variance_shares(lag_name(lags), search, lags),
            shocks=exchange_rate.shock_table("SVAR-X", periods, shocks),
        )
        if options.robustness:
            warnings = _add_robustness(tables, main, inflation, models, runs)
    svar_tables, svar_warnings = sampling_tables(fit)
    tables.add(**{f"svar_{name}": table for name, table in svar_tables.items()})
    joined = tables.joined()

    sampled = MODELS if options.robustness else ["factor model"]
    settings = options.settings(
        components={name: own.measure for name, own in inflation.items()},
        countries=codes,
        start=str(levels[0]),
        end=str(levels[-1]),
        split=str(split),
        pandemic=pandemic,
        sweeps_per_chain={model: runs.schedule(model).sweeps for model in sampled},
        **how.settings(),
    )
    return Result(
        study="passthrough",
        title="Exchange rate shocks and inflation comovement",
        findings=findings(joined, options.scheme, str(split)),
        tables=joined,
        draws=output.posterior(fit, shocks, inflation, factors),
        settings=settings,
        data=Provenance.of(dataset),
        warnings=[*output.chain_warnings(joined), *svar_warnings, *warnings, *dataset.log.warnings],
        seconds=clock.seconds,
    )


def _refuse_if_too_large(
    options: PassthroughOptions, periods: int, components: int, countries: int
) -> None:
    """Count a draw's paths, and the copies that tables and the saved draws make of them."""
    values = periods * (countries + 3) * (2 * components + 3)
    if options.robustness:
        n = len(VARIABLES)
        one_var = n * (n * options.lags + n + 3)
        values += periods * countries * components + 2 * one_var * max(periods, 3 * POOL)
    refuse_if_too_large(options.draws * values, "--draws, or model fewer --components")


def _split(given: PeriodLike | None, periods: pd.PeriodIndex) -> pd.Period:
    """The paper's date, unless that leaves under two years on one side: then the middle."""
    if given is not None:
        return validate.period_within(given, periods[1:], "--split")
    paper = pd.Period(PAPER_SPLIT)
    return paper if paper in periods[8:-7] else periods[len(periods) // 2]


def _add_robustness(
    tables: output.Tables,
    main: Specification,
    inflation: Mapping[str, Inflation],
    models: Mapping[str, list[FactorModel]],
    runs: Chains,
) -> list[str]:
    """Add the tables of the paper's checks. Returns a warning for each that is left out."""
    regressions = {name: list(map(regressions_of, own)) for name, own in models.items()}
    for name, draws in runs.run("regressions", regressions).items():
        monitored = sensitivity.monitored_regressions(inflation[name], draws)
        tables.add(
            univariate_sensitivity=sensitivity.regression_table(inflation[name], draws),
            diagnostics=diagnostics(f"{name} regressions", monitored),
        )
    variants, warnings = variant_tables(main, runs.progress)
    for rows in variants:
        tables.add(**rows)
    try:
        tables.add(**drifting_svar.drifting_svar(main, runs))
    except EstimationError as error:
        return [*warnings, f"The {drifting_svar.NAME} is left out. {error}"]
    return warnings
