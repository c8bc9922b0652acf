"""Yields when the short rate is the larger of a Gaussian shadow rate and a lower bound."""

import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.scipy.special import ndtr
from jaxtyping import Array, Float

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class Parameters(NamedTuple):
    """The defaults are rounded from Krippner's estimates."""

    decay: Any = 0.25
    """Of the slope's effect on forward rates, a year."""
    level_volatility: Any = 1.0
    slope_volatility: Any = 1.4
    correlation: Any = -0.7
    noise: Any = 0.2
    """The standard deviation of a yield around the model's."""


def _quadrature(maturities: Array) -> tuple[Array, Array]:
    """Horizons, and the matrix that averages their forward rates into yields.

    Between maturities the nodes are Gauss-Legendre's in the root of the horizon, since an option's
    value grows with that root.
    """
    edges = jnp.sqrt(jnp.sort(maturities))
    widths = jnp.diff(edges, prepend=0)[:, None]
    roots = edges[:, None] + widths * (_NODES - 1) / 2
    horizons, weights = jnp.ravel(roots**2), jnp.ravel(roots * widths * _WEIGHTS)
    return horizons, (horizons < maturities[:, None]) * weights / maturities[:, None]


def yields(
    parameters: Parameters,
    state: Float[Array, " 2"],
    maturities: Float[Array, " maturity"],
    bound: Any,
) -> Float[Array, " maturity"]:
    """The model's yield curve: each yield is the mean of the forward rates up to its maturity.

    The shadow forward rate at horizon u is f = level + slope exp(-decay u) - convexity(u). With w
    the shadow rate's standard deviation u years on, and d = (f - bound) / w, the forward rate is
    bound + w (d Phi(d) + phi(d)): the bound, and a call option on the shadow rate.

    Args:
        parameters: The model's.
        state: The level and the slope. Their sum is the shadow short rate.
        maturities: In years, all positive.
        bound: The lower bound on the short rate.
    """
    decay, level, slope, correlation, _ = parameters
    horizon, averaging = _quadrature(jnp.asarray(maturities, float))
    loading = jnp.exp(-decay * horizon)
    duration, covariance = (1 - loading) / decay, correlation * level * slope
    bond_variance = (level * horizon) ** 2 + (slope * duration) ** 2
    convexity = (bond_variance / 2 + covariance * horizon * duration) / 100
    spread = jnp.sqrt(
        level**2 * horizon + slope**2 * (1 - loading**2) / (2 * decay) + 2 * covariance * duration
    )
    d = (state[0] + state[1] * loading - convexity - bound) / spread
    option = spread * (d * ndtr(d) + jnp.exp(-(d**2) / 2) / math.sqrt(math.tau))
    return bound + averaging @ option
