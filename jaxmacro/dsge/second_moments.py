"""Variances and autocorrelations that a solution implies."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.core import Tracer
from jaxtyping import Array, Bool, Float

from jaxmacro.dsge.first_order import Solution
from jaxmacro.numerics.matrix_equations import (
    accumulated_covariance,
    solve_lyapunov,
    stable_projector,
)

FREQUENCIES = 1024


class Moments(NamedTuple):
    """Unconditional moments. They are NaN for the variables that are not `stationary`."""

    covariance: Float[Array, "variable variable"]
    autocorrelation: Float[Array, "lag variable"]  # from lag 1; zero for a constant
    variance_shares: Float[Array, "variable shock"]
    stationary: Bool[Array, " variable"]

    @property
    def variance(self) -> Float[Array, " variable"]:
        return jnp.diagonal(self.covariance, axis1=-2, axis2=-1)


def moments(solution: Solution, *, lags: int = 5, hp_filter: float = 0.0) -> Moments:
    """The moments of the variables that no shock moves for ever.

    The covariance V solves V = transition V transition' + loading loading'.

    Args:
        solution: From `solve`.
        lags: Of the autocorrelations. It is static.
        hp_filter: Unless it is zero, the smoothing of a Hodrick-Prescott filter, for its cycle.
    """
    transition = solution.transition
    projector = stable_projector(transition)
    decay, loading = transition @ projector, projector @ solution.loading
    permanent = solution.loading - loading

    def filtered() -> tuple[Array, ...]:
        differences = jnp.linalg.matrix_power(jnp.eye(len(decay)) - transition, 4)
        return *_filtered(solution, lags, hp_filter), differences @ permanent

    def plain() -> tuple[Array, ...]:
        covariance = solve_lyapunov(decay, loading @ loading.T)
        _, autocovariance = lax.scan(
            lambda last, _: (decay @ last, jnp.diag(decay @ last)), covariance, length=lags
        )
        parts = lax.map(lambda one: jnp.diag(solve_lyapunov(decay, jnp.outer(one, one))), loading.T)
        return covariance, autocovariance, parts, permanent

    if isinstance(hp_filter, Tracer):
        covariance, autocovariance, parts, lasting = lax.cond(hp_filter != 0, filtered, plain)
    else:
        covariance, autocovariance, parts, lasting = filtered() if hp_filter else plain()
    variance = jnp.diag(covariance)
    drift = jnp.diag(accumulated_covariance(transition, lasting @ lasting.T, 8))
    rounding = 1e-24 * (variance + drift).max()
    stationary = jnp.abs(drift) <= 1e-12 * variance + 1e4 * rounding
    divisor = jnp.where(variance > rounding, variance, jnp.inf)
    return Moments(
        covariance=jnp.where(stationary & stationary[:, None], covariance, jnp.nan),
        autocorrelation=jnp.where(stationary, autocovariance / divisor, jnp.nan),
        variance_shares=jnp.where(stationary, parts / divisor, jnp.nan).T,
        stationary=stationary,
    )


def _filtered(solution: Solution, lags: int, smoothing: float) -> tuple[Array, Array, Array]:
    """Covariance, autocovariances and each shock's variances, by integrating the spectrum."""
    identity = jnp.eye(len(solution.transition))

    def add(totals: tuple, frequency: Array) -> tuple[tuple, None]:
        curvature = 4 * smoothing * (1 - jnp.cos(frequency)) ** 2
        system = identity - solution.transition * jnp.exp(-1j * frequency)
        response = jnp.linalg.solve(system, solution.loading + 0j) * curvature / (1 + curvature)
        power = response.real**2 + response.imag**2
        waves = jnp.cos(frequency * np.arange(1, lags + 1))
        terms = (response @ response.conj().T).real, jnp.outer(waves, power.sum(axis=1)), power.T
        return jax.tree.map(lambda total, term: total + term / FREQUENCIES, totals, terms), None

    empty = 0 * identity, jnp.zeros((lags, len(identity))), jnp.zeros_like(solution.loading.T)
    return lax.scan(add, empty, np.pi * (jnp.arange(FREQUENCIES) + 0.5) / FREQUENCIES)[0]


def forecast_covariance(solution: Solution, *, periods: int) -> Float[Array, "variable variable"]:
    """The sum over h < periods of R[h] R[h]', for responses R. It exists with unit roots too.

    Args:
        solution, periods: From `solve`, and the static number of periods with shocks.
    """
    loading = solution.loading
    return accumulated_covariance(solution.transition, loading @ loading.T, periods)
