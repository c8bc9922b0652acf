"""The pass-through study, from data to result."""

from collections.abc import Iterable, Mapping

import pandas as pd

from jaxmacro.data.checks import warn_if_pandemic
from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.passthrough import passthrough_tables
from jaxmacro.errors import InputError, StorageError
from jaxmacro.factor.model import FactorModel
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.common.var_data import checked_sample
from jaxmacro.studies.common.var_fit import Sampling
from jaxmacro.studies.common.var_output import sampling_tables
from jaxmacro.studies.common.var_prior import study_prior
from jaxmacro.studies.passthrough import drifting_svar, exchange_rate, output, sensitivity
from jaxmacro.studies.passthrough.chains import Chains, diagnostics
from jaxmacro.studies.passthrough.components import Inflation, component_list, read_inflation
from jaxmacro.studies.passthrough.exchange_rate import OWN_SHOCK, UNION, Specification
from jaxmacro.studies.passthrough.findings import findings
from jaxmacro.studies.passthrough.inputs import for_lags, svar_data
from jaxmacro.studies.passthrough.schemes import IN_LEVELS, SCHEMES, VARIABLES
from jaxmacro.studies.passthrough.sensitivity import Component
from jaxmacro.studies.passthrough.variants import lag_name, variant_tables
from jaxmacro.var.priors import Minnesota

COUNTRIES = tuple(code for code in EURO_AREA_19 if code != "SK")
PAPER_SPLIT = "2010Q1"
GIBBS_PRIOR = Minnesota(own_lag_mean=tuple(float(name in IN_LEVELS) for name in VARIABLES))


@study
def passthrough(
    data: Data | None = None,
    *,
    components: str | Iterable[str] | None = None,
    countries: str | Iterable[str] | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    split: PeriodLike | None = None,
    scheme: str = "baseline",
    lags: int = 2,
    growth: str = "quarterly",
    shock_uncertainty: bool = False,
    robustness: bool = True,
    sampler: str = "exact",
    prior: Assignments | None = None,
    draws: int = 2000,
    chains: int | None = None,
    thin: int = 60,
    budget: int | None = None,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """Exchange rate shocks and inflation comovement: Leiva-Leon, Martínez-Martín and Ortega (2020).

    Args:
        data: A data folder, or tables by series name. By default a simulated economy.
        components: Any of "headline", "core", "food" and "energy"; by default all.
        countries: Those whose inflation is modelled; by default the paper's 18.
        start, end: The first and last period of the input levels; by default all.
        split: Compare sensitivity before this period and from it on; by default 2010Q1.
        scheme: The signs that identify the shock: "baseline" or "alternative".
        lags: Those of the SVAR-X.
        growth: The countries' inflation, "quarterly" or "annual".
        shock_uncertainty: Use the shock's posterior draws, not its median as if it were data.
        robustness: Also run the SVAR's variants, the TVP-SVAR and the univariate regressions.
        sampler: For the SVAR-X, "exact" (independent draws) or "gibbs".
        prior: For the SVAR-X, "diffuse" or Minnesota hyperparameters such as `{"overall": 0.2}`.
            By default diffuse for exact draws, and a Minnesota prior for Gibbs sampling.
        draws: Draws to keep of each model, shared among the `chains`.
        thin: The factor model's sweeps for each draw. A burn-in as long again comes first.
        budget: The proposals that a search may spend on each admissible draw.
    """
    clock = Clock()
    names = component_list(components)
    codes = validate.country_list(COUNTRIES if countries is None else countries, "--countries")
    if len(codes) < 2:
        raise InputError("--countries needs at least two countries, to have a common factor.")
    validate.choice(scheme, "--scheme", SCHEMES)
    validate.choice(growth, "--growth", ("quarterly", "annual"))
    lags, thin = validate.whole_number(lags, "--lags"), validate.whole_number(thin, "--thin")
    minnesota = study_prior(prior, GIBBS_PRIOR, VARIABLES, sampler)
    how = Sampling.checked(
        sampler=sampler, prior=minnesota, draws=draws, chains=chains, budget=budget, seed=seed
    )
    runs = Chains(how.chains, how.draws // how.chains, thin, how.seed, progress)

    dataset = simulated_dataset(passthrough_tables()) if data is None else open_dataset(data)
    main = Specification(svar_data(dataset, start, end), scheme, lags, how)
    checked_sample(UNION, for_lags(main.data, lags), lags)
    sample, periods = main.data.series.index, main.periods
    levels = pd.period_range(sample[0] - 1, sample[-1], name="period")
    inflation = {n: read_inflation(dataset, n, codes, levels, periods, growth) for n in names}
    split = _split(split, periods)
    warn_if_pandemic(sample, log=dataset.log, remedy="Use --end 2019Q2, as the paper does.")

    tables, warnings = output.Tables(), []
    with clock.computing():
        fit = main.fit("SVAR-X", progress)
        search = fit.searches[UNION]
        shocks = main.history(search).shocks[:, OWN_SHOCK]
        models = {
            name: sensitivity.chain_models(own, shocks, how.chains, shock_uncertainty)
            for name, own in inflation.items()
        }
        factors = sensitivity.fit_factors(models, runs)
        for name, own in factors.items():
            component = Component(name, inflation[name])
            monitored = sensitivity.monitored_factors(component, own)
            tables.add(**sensitivity.factor_tables(component, own, split))
            tables.add(diagnostics=diagnostics(f"{name} factor model", monitored))
        tables.add(
            irf=exchange_rate.response_table(search, lags),
            decomposition=exchange_rate.decomposition_table(main, search),
            variance_shares=exchange_rate.variance_shares(lag_name(lags), search, lags),
            shocks=exchange_rate.shock_table("SVAR-X", periods, shocks),
        )
        if robustness:
            warnings = _add_robustness(tables, main, inflation, models, runs)
    svar_tables, svar_warnings = sampling_tables(fit)
    tables.add(**{f"svar_{name}": table for name, table in svar_tables.items()})
    joined = tables.joined()

    sweeps = {"factor model": runs.schedule().sweeps}
    if robustness:
        sweeps["regressions"] = sensitivity.regression_schedule(runs).sweeps
        sweeps[drifting_svar.NAME] = drifting_svar.drifting_schedule(runs).sweeps
    settings = {
        "components": {name: own.measure for name, own in inflation.items()},
        "countries": codes,
        "start": str(levels[0]),
        "end": str(levels[-1]),
        "split": str(split),
        "scheme": scheme,
        "lags": lags,
        "growth": growth,
        "shock_uncertainty": bool(shock_uncertainty),
        "robustness": bool(robustness),
        "thin": thin,
        "sweeps_per_chain": sweeps,
    }
    return Result(
        study="passthrough",
        title="Exchange rate shocks and inflation comovement",
        findings=findings(joined, scheme, str(split)),
        tables=joined,
        draws=output.posterior(fit, shocks, inflation, factors),
        settings=settings | how.settings(),
        data=Provenance.of(dataset),
        warnings=[*output.chain_warnings(joined), *svar_warnings, *warnings, *dataset.log.warnings],
        seconds=clock.seconds,
    )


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
    for name, draws in sensitivity.fit_regressions(models, runs).items():
        component = Component(name, inflation[name])
        monitored = sensitivity.monitored_regressions(component, draws)
        tables.add(
            univariate_sensitivity=sensitivity.regression_table(component, draws),
            diagnostics=diagnostics(f"{name} regressions", monitored),
        )
    variants, warnings = variant_tables(main, runs.progress)
    tables.add(**variants)
    try:
        drifting = drifting_svar.drifting_svar(main, runs)
    except StorageError:
        raise
    except InputError as error:
        return [*warnings, f"The {drifting_svar.NAME} is left out. {error}"]
    tables.add(**drifting.tables, diagnostics=diagnostics(drifting_svar.NAME, drifting.monitored))
    return warnings
