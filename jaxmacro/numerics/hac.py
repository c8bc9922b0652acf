"""Covariances that allow for heteroskedasticity and autocorrelation (Newey and West 1987, 1994).

`scores` have the periods first and any axes after them. They are each period's contribution to
an estimation error, so the results are covariances of their sum, with no small-sample factor.
A period without an observation has a score of zero. `lags` may be a traced value.
"""

import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float, Int


def _bartlett_weights(periods: int, lags: ArrayLike) -> Float[Array, "t t"]:
    position = jnp.arange(periods)
    return jnp.maximum(1 - jnp.abs(position[:, None] - position) / (jnp.asarray(lags) + 1), 0)


def newey_west(scores: Float[Array, "t *shape"], lags: ArrayLike) -> Float[Array, "..."]:
    """The sum over s and t of max(1 - |s - t| / (lags + 1), 0) scores[s] scores[t]'.

    Args:
        scores, lags: Those of an `Estimate`, and a scalar. The result is (*shape, *shape).
    """
    weighted = jnp.tensordot(_bartlett_weights(len(scores), lags), scores, 1)
    return jnp.tensordot(scores, weighted, (0, 0))


def paired_covariance(
    first: Float[Array, "t *shape"], second: Float[Array, "t *shape"], lags: ArrayLike
) -> Float[Array, "*shape"]:
    """The covariance of each element of `first` with the same element of `second`."""
    return (first * jnp.tensordot(_bartlett_weights(len(first), lags), second, 1)).sum(0)


def newey_west_root(scores: Float[Array, "t *shape"], lags: ArrayLike) -> Float[Array, "t *shape"]:
    """A matrix whose cross product is `newey_west`: normals times it have that covariance.

    It exists even with more elements than periods, where the covariance has no Cholesky factor.
    """
    lower = jnp.linalg.cholesky(_bartlett_weights(len(scores), lags))
    return jnp.tensordot(lower, scores, (0, 0))


def automatic_lags(scores: Float[Array, "t *shape"]) -> Int[Array, ""]:
    """The lags of Newey and West (1994), 1.1447 (t (s1 / s0)^2)^(1/3), without prewhitening.

    Args:
        scores: s0 sums the autocovariances of their total, and s1 weighs each by its lag.
    """
    periods = len(scores)
    series = scores.reshape(periods, -1).sum(1)
    distances = np.arange(1, min(int(4 * (periods / 100) ** (2 / 9)), periods - 1) + 1)
    products = jnp.array([series[lag:] @ series[:-lag] for lag in distances])
    ratio = 2 * products @ distances / (series @ series + 2 * products.sum())
    lags = jnp.floor(1.1447 * jnp.cbrt(ratio**2 * periods))
    return jnp.minimum(jnp.nan_to_num(lags), periods - 1).astype(int)
