"""The likelihood of observed variables, and the smoothed shocks behind them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.core import Tracer
from jaxtyping import Array, Float

from jaxmacro.dsge.dynamics import simulate
from jaxmacro.dsge.first_order import Solution, solve
from jaxmacro.dsge.measurement import Measurement, as_measurement
from jaxmacro.dsge.model import Model, Params
from jaxmacro.errors import InputError, listing
from jaxmacro.numerics import dense, kalman
from jaxmacro.numerics.matrix_equations import solve_lyapunov, stable_projector

WIDE_VARIANCE = 10.0


class Smoothed(NamedTuple):
    """Means given all data. Variables are deviations from the steady state."""

    variables: Float[Array, "period variable"]
    innovations: Float[Array, "period shock"]
    start: Float[Array, " variable"]  # the states of the period before the first; others are zero


class _Prepared(NamedTuple):
    space: kalman.StateSpace
    deviations: Array
    rows: np.ndarray  # the variables in the filter
    covariance: Array  # of the states before the first period
    unit_space: Array


def _prepare(
    model: Model, params: Params | None, solution: Solution, data: Array, measurement: Measurement
) -> _Prepared:
    measurement.check_count(model.shocks)
    observed, states = model.positions(measurement.observed), model.timing.states
    if data.ndim != 2 or data.shape[1] != len(observed) or len(data) <= measurement.presample:
        raise InputError(
            f"The observations have shape {data.shape}. Give more than {measurement.presample} "
            f"rows, with one column for each of {listing(measurement.observed)}."
        )
    rows = np.concatenate([observed, states])
    transition, loading = solution.transition[rows][:, states], solution.loading[rows]
    errors = jnp.diag(jnp.pad(measurement.error_sd(model, params) ** 2, (0, len(states))))
    noise = loading @ loading.T + errors
    motion, drive = transition[len(observed) :], loading[len(observed) :]
    unit_space = jnp.zeros((len(states), 0))
    if measurement.start == "diffuse" and len(states):
        stable = stable_projector(motion)
        motion, drive, unit = motion @ stable, stable @ drive, jnp.eye(len(states)) - stable
        unit_space = unit @ dense.inverse(unit.T - stable)  # the orthogonal projector
    covariance = solve_lyapunov(motion, drive @ drive.T)
    # Variance along the flat directions changes no result, but keeps the filter regular.
    covariance += jnp.diag(noise).max() * unit_space @ unit_space.T
    first = transition @ covariance @ transition.T + noise
    if measurement.start == "wide":
        first = WIDE_VARIANCE * (rows == rows[:, None]) + errors
    deviations = data if measurement.demeaned else data - solution.steady_state[observed]
    # NaN must stay the mark of missing data, even if the steady state fails.
    deviations = jnp.where(jnp.isnan(data), jnp.nan, jnp.nan_to_num(deviations))
    space = kalman.StateSpace(transition, noise, first, transition @ unit_space)
    return _Prepared(space, deviations, rows, covariance, unit_space)


def log_likelihood(
    model: Model,
    params: Params | None,
    observations: Float[Array | np.ndarray, "period observed"],
    *,
    observed: Sequence[str] | Measurement,
) -> Float[Array, ""]:
    """The sum over t of log N(observations[t] | earlier ones), by the Kalman filter.

    It is minus infinity where the model has no unique solution or cannot produce the data.
    Its gradient is fastest if the start is not "diffuse" and the data are complete and not traced.

    Args:
        model, params: As in `solve`.
        observations, observed: The data, with NaN where missing, and each column's variable.
    """
    measurement = as_measurement(observed)
    solution = solve(model, params)
    ready = _prepare(model, params, solution, jnp.asarray(observations), measurement)
    complete = not isinstance(observations, Tracer) and not np.isnan(observations).any()
    value = kalman.log_likelihood(
        ready.space, ready.deviations, presample=measurement.presample, complete=complete
    )
    return jnp.where(solution.determinate & jnp.isfinite(value), value, -jnp.inf)


def smooth(
    model: Model,
    params: Params | None,
    observations: Float[Array | np.ndarray, "period observed"],
    *,
    observed: Sequence[str] | Measurement,
) -> Smoothed:
    """The Kalman smoother's E(y[t] | observations) and E(e[t] | observations).

    Args:
        model, params, observations, observed: As in `log_likelihood`.
    """
    data, measurement = jnp.asarray(observations), as_measurement(observed)
    return smooth_solution(model, params, solve(model, params), data, measurement)


def smooth_solution(
    model: Model, params: Params | None, solution: Solution, data: Array, measurement: Measurement
) -> Smoothed:
    if measurement.start == "wide":  # no earlier shocks lie behind such a start
        measurement = replace(measurement, start="diffuse")
    ready = _prepare(model, params, solution, data, measurement)
    weights, flat = kalman.smooth(ready.space, ready.deviations)
    innovations = weights @ solution.loading[ready.rows] @ solution.shock_factor.T
    states = ready.covariance @ ready.space.transition.T @ weights[0] + ready.unit_space @ flat
    before = jnp.zeros(len(model.variables)).at[model.timing.states].set(states)
    return Smoothed(simulate(solution, innovations, start=before), innovations, before)
