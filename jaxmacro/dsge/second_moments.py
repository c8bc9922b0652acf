"""Variances and autocorrelations that a solution implies."""

from typing import NamedTuple

import numpy as np
from jaxtyping import Bool, Float

from jaxmacro.dsge.first_order import Solution
from jaxmacro.numerics.backend import Array, ops, xp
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
        return xp.diagonal(self.covariance, axis1=-2, axis2=-1)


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
        differences = xp.linalg.matrix_power(xp.eye(len(decay)) - transition, 4)
        return *_filtered(solution, lags, hp_filter), differences @ permanent

    def variances(_: None, one: Array) -> tuple[None, Array]:
        return None, xp.diag(solve_lyapunov(decay, xp.outer(one, one)))

    def plain() -> tuple[Array, ...]:
        covariance = solve_lyapunov(decay, loading @ loading.T)
        _, autocovariance = ops.scan(
            lambda last, _: (decay @ last, xp.diag(decay @ last)), covariance, np.arange(lags)
        )
        return covariance, autocovariance, ops.scan(variances, None, loading.T)[1], permanent

    covariance, autocovariance, parts, lasting = ops.cond(hp_filter != 0, filtered, plain)
    variance = xp.diag(covariance)
    drift = xp.diag(accumulated_covariance(transition, lasting @ lasting.T, 8))
    rounding = 1e-24 * (variance + drift).max()
    stationary = xp.abs(drift) <= 1e-12 * variance + 1e4 * rounding
    divisor = xp.where(variance > rounding, variance, xp.inf)
    return Moments(
        covariance=xp.where(stationary & stationary[:, None], covariance, xp.nan),
        autocorrelation=xp.where(stationary, autocovariance / divisor, xp.nan),
        variance_shares=xp.where(stationary, parts / divisor, xp.nan).T,
        stationary=stationary,
    )


def _filtered(solution: Solution, lags: int, smoothing: float) -> tuple[Array, Array, Array]:
    """Covariance, autocovariances and each shock's variances, by integrating the spectrum."""
    identity = xp.eye(len(solution.transition))

    def add(totals: tuple, frequency: Array) -> tuple[tuple, None]:
        curvature = 4 * smoothing * (1 - xp.cos(frequency)) ** 2
        system = identity - solution.transition * xp.exp(-1j * frequency)
        response = ops.solve(system, solution.loading + 0j) * curvature / (1 + curvature)
        power = response.real**2 + response.imag**2
        waves = xp.cos(frequency * np.arange(1, lags + 1))
        terms = (response @ response.conj().T).real, xp.outer(waves, power.sum(axis=1)), power.T
        return tuple(x + term / FREQUENCIES for x, term in zip(totals, terms, strict=True)), None

    empty = 0 * identity, xp.zeros((lags, len(identity))), xp.zeros_like(solution.loading.T)
    return ops.scan(add, empty, np.pi * (xp.arange(FREQUENCIES) + 0.5) / FREQUENCIES)[0]


def forecast_covariance(solution: Solution, *, periods: int) -> Float[Array, "variable variable"]:
    """The sum over h < periods of R[h] R[h]', for responses R. It exists with unit roots too.

    Args:
        solution, periods: From `solve`, and the static number of periods with shocks.
    """
    loading = solution.loading
    return accumulated_covariance(solution.transition, loading @ loading.T, periods)
