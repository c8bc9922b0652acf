"""The Wald test of Le, Meenagh, Minford and Wickens (2011): are the data's statistics typical of
the samples that the model generates?"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.indirect.bootstrap import (
    Comparison,
    centred,
    compare,
    permuted_dates,
    resampled_dates,
)
from jaxmacro.dsge.indirect.innovations import innovations_at
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Params
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.kernels import kernel


class WaldTest(NamedTuple):
    statistic: float
    p_value: float
    """The share of samples with a statistic as large. At parameters that were fitted to the same
    data it measures fit, and is no valid test."""
    distribution: Float[np.ndarray, " sample"]
    actual: Float[np.ndarray, " statistic"]
    simulated: Float[np.ndarray, "sample statistic"]

    @property
    def covariance(self) -> np.ndarray:
        return np.atleast_2d(np.cov(self.simulated.T))


def wald_statistic(found: Comparison, covariance: Array | None = None) -> Float[Array, ""]:
    """The squared distance of the data from the simulated mean; infinite where it is undefined.

    The metric is the inverse of `covariance`, by default that of the simulated statistics.
    """
    if covariance is None:
        covariance = jnp.atleast_2d(jnp.cov(found.simulated.T))
    gap = found.actual - found.simulated.mean(axis=0)
    distance = jnp.sum(solve_triangular(jnp.linalg.cholesky(covariance), gap, lower=True) ** 2)
    return jnp.where(found.determinate & found.stable & jnp.isfinite(distance), distance, jnp.inf)


_compare = kernel("matching")(compare)


def _refuse_failure(matching: Matching, params: Params | None, found: Comparison) -> None:
    if not found.determinate:
        checked_solution(matching.model, params)
    if not found.stable:
        raise InputError(
            f"The shocks cannot be recovered from {listing(matching.observed)}: the model is not "
            "invertible at these parameters. Observe other variables"
            + (", or use Matching(kalman=True)." if matching.inverts else ".")
        )
    if not (np.isfinite(found.actual).all() and np.isfinite(found.simulated).all()):
        raise InputError(
            "The auxiliary statistics are not finite. Check for series that are constant or "
            "collinear, in the data or in the model."
        )


def whitener(covariance: np.ndarray) -> np.ndarray:
    """The inverse of the Cholesky factor."""
    scale = np.sqrt(np.diag(covariance))
    if not (scale > 0).all() or np.linalg.eigvalsh(covariance / np.outer(scale, scale))[0] < 1e-12:
        raise InputError(
            "The covariance of the auxiliary statistics is singular: some never vary, or follow "
            "from the others. Leave those out of the auxiliary model."
        )
    return np.linalg.inv(np.linalg.cholesky(covariance))


def wald_test(
    key: Array | np.ndarray,
    matching: Matching,
    data: ArrayLike,
    params: Params | None = None,
    *,
    samples: int = 1000,
    covariance: ArrayLike | None = None,
    permute: bool = False,
) -> WaldTest:
    """Test the model at `params` on data of shape (period, observed).

    A fixed `covariance` replaces that of the simulated statistics as the metric.

    The bootstrap rejects too rarely if the statistics include variances, because the innovations
    have the data's own. With `permute` each sample reorders them instead, and the test has its
    exact level whenever the true innovations are recovered and are independent over time.
    """
    data = matching.checked(data, samples)
    draw = permuted_dates if permute else resampled_dates
    dates, pool = (
        draw(key, len(data) - matching.presample, samples),
        innovations_at(matching, params, data),
    )
    found = _compare(matching, pool if permute else centred(pool), data, dates)
    _refuse_failure(matching, params, found)
    metric = np.cov(found.simulated.T) if covariance is None else np.asarray(covariance)
    metric, count = np.atleast_2d(metric), len(found.actual)
    if metric.shape != (count, count):
        raise InputError(f"The covariance has the shape {metric.shape}. Give {count} by {count}.")
    gaps = np.vstack([found.actual, found.simulated]) - found.simulated.mean(axis=0)
    distances = ((gaps @ whitener(metric).T) ** 2).sum(axis=1)
    statistic, others, n = float(distances[0]), distances[1:], samples
    if covariance is None:  # measure each sample, like the data, against all the others
        others = n**2 * (n - 2) * others / ((n - 1) * np.maximum((n - 1) ** 2 - n * others, 1e-9))
    p_value = float(np.mean(others >= statistic))
    return WaldTest(
        statistic, p_value, others, np.asarray(found.actual), np.asarray(found.simulated)
    )
