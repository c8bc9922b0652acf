"""Tables of an estimated model: parameters, bands of responses, and the smoothed history."""

import math
from collections.abc import Mapping
from typing import Any

import jax
import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.dynamics import historical_decomposition, impulse_responses
from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.likelihood import Measurement, smooth_solution
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.posterior import Posterior
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.errors import InputError, listing
from jaxmacro.results.diagnostics import (
    MINIMUM_CHAIN_LENGTH,
    convergence_table,
    convergence_warnings,
)
from jaxmacro.sampling.kernels import kernel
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
_responses = kernel("horizon", dense=True)(impulse_responses)


def as_dataset(posterior: Posterior, responses: xr.DataArray) -> xr.Dataset:
    """One variable a parameter, marked with _ if an axis has its name, and `irf`."""
    taken = {"irf", *responses.dims}
    values = {n + "_" * (n in taken): (("chain", "draw"), x) for n, x in posterior.draws.items()}
    return xr.Dataset({**values, "irf": responses})


def central_estimate(model: Model, posterior: Posterior) -> tuple[str, dict[str, float]]:
    """The posterior mean, or the mode if the model has no unique solution at the mean."""
    mean = {name: float(draws.mean()) for name, draws in posterior.draws.items()}
    try:
        checked_solution(model, mean)
    except InputError:
        return "posterior mode", posterior.mode
    return "posterior mean", mean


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


@kernel("prior", dense=True)
def _log_priors(prior: JointPrior, grid: Any) -> Any:
    return jax.vmap(prior.log_densities)(grid)


def _prior_densities(prior: JointPrior, draws: np.ndarray) -> pd.DataFrame:
    """Over the range of the draws, and half as far again on both sides."""
    low, high = draws.min(axis=1), draws.max(axis=1)
    margin = (high - low) / 2
    first, last = np.maximum(low - margin, prior.lower), np.minimum(high + margin, prior.upper)
    grid = np.linspace(first, last, GRID + 2)[1:-1]
    density = np.nan_to_num(np.exp(_log_priors(prior, grid)))
    columns = {"parameter": np.repeat(prior.names, GRID), "value": grid.T.ravel()}
    return pd.DataFrame(columns | {"density": density.T.ravel()})


def response_draws(
    spec: Specification, posterior: Posterior, active: np.ndarray, kept: list[str]
) -> tuple[pd.DataFrame, xr.DataArray]:
    """Bands for all variables from evenly spaced draws, and every draw for those that are kept."""
    shape, rows = posterior.log_density.shape, spec.model.positions(kept)
    spacing = math.ceil(math.prod(shape) / RESPONSE_DRAWS)
    some, every = [], []
    for draw in range(math.prod(shape)):
        params = {name: values.flat[draw] for name, values in posterior.draws.items()}
        found = _responses(checked_solution(spec.model, params), horizon=spec.options.horizon)
        responses = by_variable(spec, active, found)
        every.append(responses[rows])
        some += [] if draw % spacing else [responses]
    labels = response_labels(spec, active)
    axes = {"chain": range(shape[0]), "draw": range(shape[1])} | labels | {"variable": kept}
    draws = xr.DataArray(np.reshape(every, (*shape, *every[0].shape)), axes, list(axes))
    return band_table(labels, bands(np.stack(some, axis=-1))), draws


@kernel("model", "measurement", dense=True)
def _history(
    model: Model, measurement: Measurement, params: Any, solution: Solution, data: Any
) -> tuple:
    smoothed = smooth_solution(model, params, solution, data, measurement)
    return smoothed, historical_decomposition(solution, smoothed.innovations, smoothed.start)


def history_tables(
    spec: Specification, params: Mapping[str, float], data: pd.DataFrame, explained: list[str]
) -> Tables:
    solution = checked_solution(spec.model, params)
    smoothed, history = _history(spec.model, spec.measurement, params, solution, data.to_numpy())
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
