"""The shadow rate and the likelihood of a history of yield curves."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Bool, Float

from jaxmacro.numerics.kalman import iterated_filter
from jaxmacro.shadow.curve import Parameters, yields

BOUND = 0.125
FIRST_STATE, FIRST_SD = (5.0, 0.0), 10.0  # a wide prior, centred where yields respond to the state
_SETTLED = 0.01


class Fit(NamedTuple):
    """All but the likelihood are by period, given the curves up to it."""

    rate: Float[Array, " period"]
    sd: Float[Array, " period"]
    """Of the shadow rate, given the parameters and the bound."""
    state: Float[Array, "period 2"]
    """The level and the slope."""
    fitted: Float[Array, "period maturity"]
    bound: Float[Array, " period"]
    log_likelihood: Float[Array, ""]
    converged: Bool[Array, " period"]
    """Whether the last iteration moved the rate by less than a basis point."""


def filter_curve(
    parameters: Parameters,
    curve: Float[Array, "period maturity"],
    maturities: Float[Array, " maturity"],
    *,
    bound: Any = BOUND,
    interval: float = 1 / 12,
    iterations: int = 8,
) -> Fit:
    """The shadow rate by the iterated extended Kalman filter, with a differentiable likelihood.

    curve_t = yields(state_t) + noise e_t, where the level and the slope are correlated random
    walks. The shadow rate is their sum.

    Args:
        parameters: The model's.
        curve: Yields in percent a year. NaN marks a missing one.
        maturities: In years.
        bound: The lower bound, or one for each period. A period's lowest yield takes its place
            where that is lower.
        interval: The years from one period to the next.
        iterations: Of each period's update. Static.
    """
    curve = jnp.asarray(curve)
    bounds = jnp.minimum(bound, jnp.where(jnp.isnan(curve), jnp.inf, curve).min(axis=1))
    _, level, slope, correlation, noise = parameters
    covariance = correlation * level * slope

    def measure(state: Array, bound: Array) -> Array:
        return yields(parameters, state, maturities, bound)

    filtered = iterated_filter(
        measure,
        curve,
        bounds,
        error=noise**2 * jnp.eye(curve.shape[1]),
        transition=jnp.eye(2),
        noise=interval * jnp.array([[level**2, covariance], [covariance, slope**2]]),
        first=(jnp.array(FIRST_STATE), FIRST_SD**2 * jnp.eye(2)),
        iterations=iterations,
    )
    return Fit(
        rate=filtered.mean.sum(axis=1),
        sd=jnp.sqrt(filtered.covariance.sum(axis=(1, 2))),
        state=filtered.mean,
        fitted=jax.vmap(measure)(filtered.mean, bounds),
        bound=bounds,
        log_likelihood=filtered.log_density.sum(),
        converged=jnp.abs(filtered.last_move.sum(axis=1)) < _SETTLED,
    )
