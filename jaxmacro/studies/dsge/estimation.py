"""The study with data: the posterior, and what the model implies at its centre."""

from dataclasses import replace
from typing import Any

from jaxmacro.dsge.posterior import estimate
from jaxmacro.results import Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.studies.dsge import posterior_tables
from jaxmacro.studies.dsge.findings import posterior_findings, solution_findings
from jaxmacro.studies.dsge.observations import observed_sample, simulated_sample
from jaxmacro.studies.dsge.options import DsgeOptions
from jaxmacro.studies.dsge.solution_tables import solution_tables
from jaxmacro.studies.dsge.specification import Specification


def estimated(
    spec: Specification, options: DsgeOptions, settings: dict[str, Any], clock: Clock
) -> Result:
    assert spec.measurement is not None
    if options.simulate is None:
        sample = observed_sample(spec, options.data, options.start, options.end)
    else:
        sample = simulated_sample(spec, options.simulate, options.seed)
    chains, shown, periods = settings["chains"], settings["variables"], sample.table.index
    kept = list(dict.fromkeys([*sample.table, *shown]))
    posterior_tables.refuse_too_many_draws(spec, options.draws, len(kept), len(periods))
    with clock.computing():
        transitions = chains * options.warmup + options.draws
        with progress_bar("Posterior", transitions, show=options.progress) as advance:
            posterior = estimate(
                spec.model,
                spec.priors,
                sample.table.to_numpy(),
                observed=spec.measurement,
                start=spec.start,
                draws=options.draws // chains,
                chains=chains,
                warmup=options.warmup,
                acceptance=options.acceptance,
                seed=options.seed,
                advance=advance,
            )
        settings["evaluated_at"], centre = posterior_tables.central_estimate(spec.model, posterior)
        tables, warnings = solution_tables(spec, centre)
        tables["irf_bands"], irf = posterior_tables.response_draws(spec, posterior, centre, kept)
        tables |= posterior_tables.history_tables(spec, centre, sample.table, kept)
    estimates, sampling_warnings = posterior_tables.parameter_tables(spec, posterior)
    warnings += posterior_tables.level_warnings(spec, tables, sample.table) + sampling_warnings
    return Result(
        study="dsge",
        title=f"Bayesian estimation of {spec.name}",
        findings=posterior_findings(posterior, estimates, len(periods))
        + solution_findings(spec, tables, shown),
        tables=estimates | tables,
        draws=posterior_tables.as_dataset(posterior, irf),
        settings=options.settings(**settings, start=str(periods[0]), end=str(periods[-1])),
        data=replace(sample.provenance, inputs=spec.inputs + sample.provenance.inputs),
        warnings=[*spec.warnings, *sample.warnings, *warnings],
        seconds=clock.seconds,
    )
