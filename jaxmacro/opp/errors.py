"""How forecast errors move together: over horizons, and across members."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

_CANDIDATES = np.linspace(0, 1, 1001)


class Correlation(NamedTuple):
    """Errors at horizons h and j have the correlation horizons^|h - j| within a member.

    Between two members it is `members` times that. Both lie between 0 and 1, for all mandates or
    for each. The errors of different mandates are independent.
    """

    horizons: Float[ArrayLike, "*#m"] = 0.0
    members: Float[ArrayLike, "*#m"] = 0.0


def _by_mandate(correlation: Correlation, mandates: int) -> list[Float[Array, "m 1 1"]]:
    return [jnp.broadcast_to(jnp.asarray(x, float), mandates)[:, None, None] for x in correlation]


def _horizon_root(persistence: Float[Array, "m 1 1"], size: int) -> Float[Array, "m h h"]:
    """The Cholesky factor of a first-order autoregression's correlations."""
    lag = np.subtract.outer(np.arange(size), np.arange(size))
    innovation = jnp.where(np.arange(size) > 0, jnp.sqrt(1 - persistence**2), 1)
    return jnp.tril(persistence ** np.abs(lag) * innovation)


def correlated(
    noise: Float[Array, "c m h draws"], correlation: Correlation
) -> Float[Array, "c m h draws"]:
    """Independent standard normals, turned into ones with this correlation."""
    members, mandates, size = noise.shape[:3]
    persistence, common = _by_mandate(correlation, mandates)
    own, shared = jnp.sqrt(1 - common), jnp.sqrt(1 + (members - 1) * common)
    return _horizon_root(persistence, size) @ (own * noise + (shared - own) * noise.mean(0))


def variance_of_sums(
    loadings: Float[Array, "c m h k"], viewpoints: Float[Array, "v c"], correlation: Correlation
) -> Float[Array, "v k"]:
    """Of the sum over c, m and h of viewpoints[v, c] loadings[c, m, h, k] z[c, m, h]."""
    persistence, common = _by_mandate(correlation, loadings.shape[1])
    paths = _horizon_root(persistence, loadings.shape[2]).mT @ loadings
    apart, together = jnp.tensordot(viewpoints**2, paths**2, 1), jnp.tensordot(viewpoints, paths, 1)
    return ((1 - common) * apart + common * together**2).sum((1, 2))


def _pairs(errors: Float[np.ndarray, "... n"], fewest: int) -> tuple[np.ndarray, ...]:
    """For columns with enough rows in common: their distance, correlation about zero, and rows."""
    rows = errors.reshape(-1, errors.shape[-1])
    values, present = np.nan_to_num(rows), 1.0 * ~np.isnan(rows)
    squares, counts = values.T**2 @ present, present.T @ present
    i, j = np.nonzero(np.tril((counts >= fewest) & (squares * squares.T > 0), -1))
    return i - j, (values.T @ values)[i, j] / np.sqrt(squares[i, j] * squares[j, i]), counts[i, j]


def fitted_correlation(errors: Float[np.ndarray, "round c h"], fewest: int) -> Correlation:
    """The least-squares fit to past errors, which have NaN where missing. NaN if they are too few.

    Each member's errors at each horizon count alike, if there are `fewest` of them.
    """
    counts = (~np.isnan(errors)).sum(0)
    size = np.sqrt(np.nansum(errors**2, axis=0) / np.maximum(counts, 1))
    standard = errors / np.where((counts >= fewest) & (size > 0), size, np.nan)
    lags, found, weights = _pairs(standard, fewest)
    misfit = (_CANDIDATES[:, None] ** lags - found) ** 2 @ weights
    persistence = _CANDIDATES[misfit.argmin()] if len(lags) else np.nan
    _, found, weights = _pairs(standard.swapaxes(1, 2), fewest)
    common = np.clip(np.average(found, weights=weights), 0, 1) if len(found) else np.nan
    return Correlation(float(persistence), float(common))
