"""Variances and autocorrelations that a solution implies."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from jaxmacro.dsge.first_order import Solution
from jaxmacro.numerics.matrix_equations import (
    accumulated_covariance,
    solve_lyapunov,
    stable_projector,
)


class Moments(NamedTuple):
    """Unconditional moments. They are NaN for the variables that are not `stationary`."""

    covariance: Float[Array, "variable variable"]
    autocorrelation: Float[Array, "lag variable"]  # from lag 1; zero for a constant
    variance_shares: Float[Array, "variable shock"]
    stationary: Bool[Array, " variable"]

    @property
    def variance(self) -> Float[Array, " variable"]:
        return jnp.diagonal(self.covariance, axis1=-2, axis2=-1)


def moments(solution: Solution, *, lags: int = 5) -> Moments:
    """The moments of the variables that no shock moves for ever."""
    projector = stable_projector(solution.transition)
    decay, loading = solution.transition @ projector, projector @ solution.loading
    covariance = solve_lyapunov(decay, loading @ loading.T)
    variance = jnp.diag(covariance)

    lasting = solution.loading - loading
    drift = jnp.diag(accumulated_covariance(solution.transition, lasting @ lasting.T, 8))
    rounding = 1e-20 * (variance + drift).max()
    stationary = jnp.abs(drift) <= 1e-12 * variance + 1e5 * rounding

    divisor = jnp.where(variance > rounding, variance, jnp.inf)
    _, autocovariance = lax.scan(
        lambda last, _: (decay @ last, jnp.diag(decay @ last)), covariance, length=lags
    )
    parts = jax.vmap(lambda one: jnp.diag(solve_lyapunov(decay, jnp.outer(one, one))), 1, 1)
    return Moments(
        covariance=jnp.where(stationary & stationary[:, None], covariance, jnp.nan),
        autocorrelation=jnp.where(stationary, autocovariance / divisor, jnp.nan),
        variance_shares=jnp.where(stationary[:, None], parts(loading) / divisor[:, None], jnp.nan),
        stationary=stationary,
    )


def forecast_covariance(solution: Solution, *, periods: int) -> Float[Array, "variable variable"]:
    """The covariance after `periods` periods of shocks, which exists with unit roots too."""
    loading = solution.loading
    return accumulated_covariance(solution.transition, loading @ loading.T, periods)
