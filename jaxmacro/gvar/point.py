"""The model at its point estimates: the fit, its roots, and its variances and forecasts."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import scipy.linalg
from jaxtyping import Array, Float

from jaxmacro.gvar.bayesian import Posterior, posterior_mean, unit_posteriors
from jaxmacro.gvar.dynamics import dynamics
from jaxmacro.gvar.estimation import Estimates, estimate
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.selection import RankChoice, select_ranks
from jaxmacro.gvar.shocks import generalised_shocks
from jaxmacro.gvar.solution import Solution, forecast, forecast_variance, responses, solve, stack
from jaxmacro.var.priors import Minnesota
from jaxmacro.var.responses import variance_decomposition


class Point(NamedTuple):
    estimates: Estimates
    solution: Solution
    transition: Float[Array, "state state"]
    """Of all lags and variables, so that one compilation serves all ranks."""
    tested: RankChoice
    posterior: Posterior | None


def fit_point(
    series: Array, foreign: Array, links: Array, model: Model, prior: Minnesota | None
) -> Point:
    """By least squares, or with a prior the posterior mean."""
    if prior is None:
        posterior, estimates = None, estimate(series, foreign, model)
    else:
        posterior = unit_posteriors(series, foreign, model, prior)
        estimates = posterior_mean(posterior, model)
    system, no_shocks = stack(estimates, links, model), jnp.zeros((series.shape[1], 0))
    transition = dynamics(system, jnp.arange(model.reaches.size), no_shocks).transition
    return Point(estimates, solve(system), transition, select_ranks(estimates, model), posterior)


def roots(point: Point, model: Model) -> tuple[np.ndarray, Float[np.ndarray, " unit"]]:
    """The roots, largest first, and each unit's share in the largest by participation factors.

    This takes NumPy arrays and does not trace, as accelerators have no general eigensolver.
    """
    if not len(states := model.states):
        return np.zeros(0, complex), np.zeros(len(model.own))
    values, left, right = scipy.linalg.eig(point.transition[np.ix_(states, states)], left=True)
    order = np.argsort(-abs(values), kind="stable")
    parts = abs(left[:, order[0]] * right[:, order[0]])
    shares = np.bincount(model.unit_of[states % len(model.unit_of)], parts, len(model.own))
    return values[order], shares / max(shares.sum(), 1e-300)


class Summary(NamedTuple):
    responses: Float[Array, "horizon target shock"]
    variance: Float[Array, "horizon target"]
    """Of the forecast error, with only the covariances marked as `correlated`."""
    sources: Float[Array, "target variable"]
    """The generalised variance decomposition at the last horizon."""
    forecast: Float[Array, "period target"]
    forecast_variance: Float[Array, "period target"]


def summarise(
    point: Point,
    correlated: Array,
    errors: Array,
    targets: Array,
    series: Array,
    *,
    horizon: int,
    periods: int,
) -> Summary:
    """For combinations of the variables, one a row of `targets`."""
    solution, covariance = point.solution, point.estimates.covariance
    identified, full = jax.vmap(
        lambda own: forecast_variance(solution, own, targets, horizon=max(horizon, periods - 1))
    )(jnp.stack([covariance * correlated, covariance]))
    each_equation = generalised_shocks(covariance, jnp.eye(len(errors)))
    paths = targets @ responses(solution, jnp.hstack([errors, each_equation]), horizon=horizon)
    own, generalised = jnp.split(paths, [errors.shape[1]], axis=2)
    expected = forecast(solution, series, periods=periods) @ targets.T
    sources = variance_decomposition(generalised)[-1]
    return Summary(own, identified[: horizon + 1], sources, expected, full[:periods])
