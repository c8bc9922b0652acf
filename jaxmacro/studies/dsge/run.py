"""The study of a user's DSGE model, from file and data to result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.likelihood import Measurement
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.modfile.options import MAX_PERIODS
from jaxmacro.dsge.posterior import LEAST_WARMUP, estimate
from jaxmacro.errors import InputError
from jaxmacro.results import Provenance, Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.dsge import posterior_tables
from jaxmacro.studies.dsge.findings import posterior_findings, solution_findings
from jaxmacro.studies.dsge.observations import observed_sample, simulated_sample
from jaxmacro.studies.dsge.solution_tables import active_shocks, solution_tables
from jaxmacro.studies.dsge.specification import Specification, checked_numbers, specify

MOST_SHOWN = 9  # variables in figures, unless the user names them


@study
def dsge(
    model: str | Path | Model,
    *,
    defines: Mapping[str, Any] | None = None,
    parameters: Mapping[str, Any] | None = None,
    variables: str | Iterable[str] | None = None,
    horizon: int | None = None,
    data: Data | pd.DataFrame | None = None,
    simulate: int | None = None,
    priors: Mapping[str, Any] | None = None,
    observed: Sequence[str] | Measurement | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    draws: int = 1000,
    chains: int | None = None,
    warmup: int = 200,
    acceptance: float = 0.8,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """Solve a DSGE model to first order, and with data estimate it.

    Args:
        model: A Dynare .mod file, or a `jaxmacro.dsge.Model`.
        defines: Macro variables of the file.
        parameters: Values in place of the model's own.
        variables: Those to draw; by default the ones that the file lists, or the first nine.
        horizon: The last horizon of the responses; by default the file's, or 39.
        data: A file or table with a column for each observed variable, or a folder.
        simulate: In place of data, the number of periods to simulate from the model itself.
        priors, observed: Numpyro distributions by parameter, and the observed variables. For a
            file they replace estimated_params and varobs.
        start, end: The first and last period of the data; by default the file's, or all.
        draws: Posterior draws, shared among the `chains`.
        warmup: Transitions of each chain that tune the sampler, towards the rate `acceptance`.
    """
    clock = Clock()
    chains = validate.chain_count(validate.whole_number(draws, "--draws"), chains)
    validate.whole_number(warmup, "--warmup", least=LEAST_WARMUP)
    validate.whole_number(seed, "--seed", least=0)
    if data is not None and simulate is not None:
        raise InputError("--simulate takes the place of --data. Give one of them.")
    if data is None and (start is not None or end is not None):
        raise InputError("--start and --end choose periods of the data. Add --data.")
    estimating = data is not None or simulate is not None
    fixed = checked_numbers(parameters or {})
    spec = specify(model, defines or {}, fixed, priors, observed, estimate=estimating)
    if horizon is not None:
        spec = spec._replace(options=spec.options._replace(horizon=_periods(horizon, "--horizon")))
    shown = _shown(spec, variables)
    settings = {
        "model": spec.name,
        "defines": {name: str(value) for name, value in (defines or {}).items()},
        "set": fixed,
        "variables": shown,
        "shocks": list(spec.options.shocks),
        "names": {name: spec.descriptions[name] for name in shown if name in spec.descriptions},
        "horizon": spec.options.horizon,
        "hp_filter": spec.options.hp_filter,
        "loglinear": spec.options.loglinear,
        "evaluated_at": "calibration",
    }
    if not estimating:
        with clock.computing():
            tables, warnings = solution_tables(spec, {})
        return Result(
            study="dsge",
            title=f"Solution of {spec.name}",
            findings=solution_findings(spec, tables, shown),
            tables=tables,
            draws=xr.Dataset(),
            settings=settings,
            data=Provenance(label=f"the calibration of {spec.name}", inputs=spec.inputs),
            warnings=[*spec.warnings, *warnings],
            seconds=clock.seconds,
        )

    assert spec.measurement is not None
    if simulate is None:
        sample = observed_sample(spec, data, start, end)
    else:
        sample = simulated_sample(spec, _periods(simulate, "--simulate", least=10), seed)
    with clock.computing():
        with progress_bar("Posterior", chains * warmup + draws, show=progress) as advance:
            posterior = estimate(
                spec.model,
                spec.priors,
                sample.table.to_numpy(),
                observed=spec.measurement,
                start=spec.start,
                draws=draws // chains,
                chains=chains,
                warmup=warmup,
                acceptance=acceptance,
                seed=seed,
                advance=advance,
            )
        settings["evaluated_at"], centre = posterior_tables.central_estimate(spec.model, posterior)
        tables, warnings = solution_tables(spec, centre)
        active = active_shocks(checked_solution(spec.model, centre))
        kept = list(dict.fromkeys([*sample.table, *shown]))
        tables["irf_bands"], irf = posterior_tables.response_draws(spec, posterior, active, kept)
        tables |= posterior_tables.history_tables(spec, centre, sample.table, kept)
    estimates, sampling_warnings = posterior_tables.parameter_tables(spec, posterior)
    warnings += posterior_tables.level_warnings(spec, tables, sample.table) + sampling_warnings
    periods = sample.table.index
    settings |= {"start": str(periods[0]), "end": str(periods[-1]), "draws": draws}
    settings |= {"chains": chains, "warmup": warmup, "acceptance": acceptance, "seed": seed}
    return Result(
        study="dsge",
        title=f"Bayesian estimation of {spec.name}",
        findings=posterior_findings(posterior, estimates, len(periods))
        + solution_findings(spec, tables, shown),
        tables=estimates | tables,
        draws=posterior_tables.as_dataset(posterior, irf),
        settings=settings,
        data=replace(sample.provenance, inputs=spec.inputs + sample.provenance.inputs),
        warnings=[*spec.warnings, *sample.warnings, *warnings],
        seconds=clock.seconds,
    )


def _periods(value: int, option: str, least: int = 0) -> int:
    if validate.whole_number(value, option, least=least) > MAX_PERIODS:
        raise InputError(f"{option} is {value}. Give at most {MAX_PERIODS:,}.")
    return int(value)


def _shown(spec: Specification, variables: str | Iterable[str] | None) -> list[str]:
    named = validate.comma_separated(variables or spec.options.variables)
    chosen = [validate.choice(name, "--variables", spec.variables) for name in named]
    return list(dict.fromkeys(chosen)) or spec.variables[:MOST_SHOWN]
