"""Tables of an estimated model: parameters, bands of responses, and the smoothed history."""

import math
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.dsge.diagnosis import checked_solution, is_solvable
from jaxmacro.dsge.implications import explain, log_priors, responses_at
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.posterior import Posterior
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.errors import listing
from jaxmacro.results.diagnostics import (
    MINIMUM_CHAIN_LENGTH,
    convergence_table,
    convergence_warnings,
)
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.runner import run, run_each
from jaxmacro.studies.common.summaries import band_table, bands, long_table
from jaxmacro.studies.dsge.solution_tables import (
    Tables,
    active_shocks,
    by_variable,
    response_labels,
)
from jaxmacro.studies.dsge.specification import Specification

RESPONSE_DRAWS = 500
GRID = 100
INITIAL = "initial state"


def as_dataset(posterior: Posterior, responses: xr.DataArray) -> xr.Dataset:
    """One variable a parameter, marked with _ if an axis has its name, and `irf`."""
    taken = {"irf", *responses.dims}
    values = {n + "_" * (n in taken): (("chain", "draw"), x) for n, x in posterior.draws.items()}
    return xr.Dataset({**values, "irf": responses})


def central_estimate(model: Model, posterior: Posterior) -> tuple[str, dict[str, float]]:
    """The posterior mean, or the mode if the model has no unique solution at the mean."""
    mean = {name: float(draws.mean()) for name, draws in posterior.draws.items()}
    solvable = is_solvable(model, mean)
    return ("posterior mean", mean) if solvable else ("posterior mode", posterior.mode)


def parameter_tables(spec: Specification, posterior: Posterior) -> tuple[Tables, list[str]]:
    names, stacked = list(posterior.draws), np.stack(list(posterior.draws.values()), axis=-1)
    flat = stacked.reshape(-1, len(names)).T
    summary = band_table({"parameter": names}, bands(flat))
    summary = summary.assign(mean=flat.mean(1), sd=flat.std(1), mode=list(posterior.mode.values()))
    chains = {
        "chain": range(len(stacked)),
        "log_density": posterior.log_density.mean(axis=1),
        "divergences": posterior.diverging.sum(axis=1),
        "gradients_per_draw": posterior.gradients.mean(axis=1),
    }
    tables = {
        "posterior": summary,
        "prior_density": _prior_densities(JointPrior(spec.priors), flat),
        "chains": pd.DataFrame(chains),
    }
    warnings = []
    if stacked.shape[1] < MINIMUM_CHAIN_LENGTH or not np.ptp(stacked, axis=1).all():
        warnings.append("The chains are too short, or stuck, for diagnostics. Raise --draws.")
    else:
        tables["diagnostics"] = convergence_table(stacked, pd.DataFrame({"parameter": names}))
        warnings += convergence_warnings(tables["diagnostics"], by="parameter")
    if divergences := int(posterior.diverging.sum()):
        warnings.append(
            f"{divergences} of {flat.shape[1]:,} trajectories diverged. That is harmless if they "
            "met the edge of the determinate region; otherwise raise --acceptance."
        )
    return tables, warnings


def _prior_densities(prior: JointPrior, draws: np.ndarray) -> pd.DataFrame:
    """Over the range of the draws, and half as far again on both sides."""
    low, high = draws.min(axis=1), draws.max(axis=1)
    margin = (high - low) / 2
    first, last = np.maximum(low - margin, prior.lower), np.minimum(high + margin, prior.upper)
    grid = np.linspace(first, last, GRID + 2)[1:-1]
    density = np.nan_to_num(np.exp(run(log_priors, prior, grid)))
    columns = {"parameter": np.repeat(prior.names, GRID), "value": grid.T.ravel()}
    return pd.DataFrame(columns | {"density": density.T.ravel()})


def refuse_too_many_draws(spec: Specification, draws: int, kept: int, periods: int) -> None:
    size, shocks = len(spec.model.variables), len(spec.model.shocks)
    responses = (kept * draws + size * min(draws, RESPONSE_DRAWS)) * (spec.options.horizon + 1)
    values = 2 * responses * shocks + 8 * periods * size * (size + shocks)
    refuse_if_too_large(values, "--draws, --horizon or the sample's length")


def response_draws(
    spec: Specification, posterior: Posterior, params: Mapping[str, float], kept: list[str]
) -> tuple[pd.DataFrame, xr.DataArray]:
    """Bands for all variables from evenly spaced draws, and every draw for those that are kept."""
    shape, active = posterior.log_density.shape, active_shocks(checked_solution(spec.model, params))
    draws_of = [({name: x[at] for name, x in posterior.draws.items()},) for at in np.ndindex(shape)]

    def responses(names: list[str], spacing: int) -> list[np.ndarray]:
        call = partial(responses_at, spec.model, spec.options.horizon)
        chosen = partial(by_variable, spec.model.positions(names), active)
        return run_each(call, draws_of[::spacing], then=chosen)

    every = responses(kept, 1)
    some = responses(spec.variables, math.ceil(len(every) / RESPONSE_DRAWS))
    labels = response_labels(spec, active)
    axes = {"chain": range(shape[0]), "draw": range(shape[1])} | labels | {"variable": kept}
    draws = xr.DataArray(np.reshape(every, (*shape, *every[0].shape)), axes, list(axes))
    return band_table(labels, bands(np.stack(some, axis=-1))), draws


def history_tables(
    spec: Specification, params: Mapping[str, float], data: pd.DataFrame, explained: list[str]
) -> Tables:
    solution = checked_solution(spec.model, params)
    smoothed, history = run(
        explain, spec.model, params, solution, data.to_numpy(), spec.measurement
    )
    active, periods = active_shocks(solution), data.index
    shocks = response_labels(spec, active)["shock"]
    parts = np.dstack([history.contributions[:, :, active], history.initial])
    levels = (solution.steady_state + smoothed.variables)[:, : len(spec.variables)]
    observations = long_table({"period": periods, "variable": data.columns}, value=data.to_numpy())
    return {
        "observations": observations.dropna(ignore_index=True),
        "smoothed": long_table({"period": periods, "variable": spec.variables}, value=levels),
        "shocks": long_table(
            {"period": periods, "shock": shocks}, value=smoothed.innovations[:, active]
        ),
        "historical_decomposition": long_table(
            {"period": periods, "variable": explained, "source": [*shocks, INITIAL]},
            value=parts[:, spec.model.positions(explained)],
        ),
    }


def level_warnings(spec: Specification, tables: Tables, data: pd.DataFrame) -> list[str]:
    """Data far from the steady state are usually in other units, or lack a constant."""
    assert spec.measurement is not None
    means = tables["moments"].set_index("variable")["mean"].reindex(data.columns)
    far = list(data.columns[(data.mean() - means).abs() > 3 * data.std()])
    if spec.measurement.demeaned or not far:
        return []
    return [
        f"The data of {listing(far)} lie far from the model's steady state. Check their units, "
        "and add a constant to the measurement equation or use prefilter=1."
    ]
