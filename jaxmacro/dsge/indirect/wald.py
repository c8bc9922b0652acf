"""The Wald test of Le, Meenagh, Minford and Wickens (2011): are the data's statistics typical of
the samples that the model generates?"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.indirect.bootstrap import Comparison, compare
from jaxmacro.dsge.indirect.innovations import extract, innovations_at
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import anchored, as_floats, plain
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.tracing import are_known, library_for, run_or_trace, staged


def _covariance(simulated: Float[Any, "*batch sample statistic"]) -> Any:
    gaps = simulated - simulated.mean(axis=-2, keepdims=True)
    return gaps.swapaxes(-1, -2) @ gaps / (gaps.shape[-2] - 1)


class WaldTest(NamedTuple):
    """When traced, its numbers are arrays, and a failure gives infinity with a p-value of NaN."""

    statistic: float
    p_value: float
    """The share of samples with a statistic as large. At parameters that were fitted to the same
    data it measures fit, and is no valid test."""
    distribution: Float[np.ndarray, " sample"]
    actual: Float[np.ndarray, " statistic"]
    simulated: Float[np.ndarray, "sample statistic"]

    @property
    def covariance(self) -> Float[np.ndarray, "statistic statistic"]:
        return _covariance(self.simulated)


def whitener(covariance: Any) -> Any:
    """The inverse of the Cholesky factor."""
    if are_known(covariance):
        scale = np.sqrt(np.diag(covariance))
        if (
            not (scale > 0).all()
            or np.linalg.eigvalsh(covariance / scale / scale[:, None])[0] < 1e-12
        ):
            raise InputError(
                "The covariance of the auxiliary statistics is singular: some never vary, or "
                "follow from the others. Leave those out of the auxiliary model."
            )
    linalg = library_for(covariance).linalg
    return linalg.inv(linalg.cholesky(covariance))


def _verdict(found: Comparison, covariance: Any = None) -> WaldTest:
    """The test, in the metric of `covariance`, by default that of the simulated statistics."""
    xp, (n, count) = library_for(found, covariance), found.simulated.shape
    metric = _covariance(found.simulated) if covariance is None else as_floats(covariance)
    if (metric := library_for(metric).atleast_2d(metric)).shape != (count, count):
        raise InputError(f"The covariance has the shape {metric.shape}. Give {count} by {count}.")
    mean, whiten = found.simulated.mean(axis=0), whitener(metric).T
    distance, others = (
        (((own - mean) @ whiten) ** 2).sum(axis=-1) for own in (found.actual, found.simulated)
    )
    if covariance is None:  # measure each sample, like the data, against all the others
        others = (n - 2) / (n - 1) * n**2 * others / xp.maximum((n - 1) ** 2 - n * others, 1e-9)
    defined = found.determinate & found.stable & xp.isfinite(distance)
    statistic = xp.where(defined, distance, np.inf)
    p_value = xp.where(defined, (others >= distance).mean(dtype=float), np.nan)
    return WaldTest(plain(statistic), plain(p_value), others, found.actual, found.simulated)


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


def wald_test(
    key: Array | np.ndarray,
    matching: Matching,
    data: Float[ArrayLike, "period observed"],
    params: Params | None = None,
    *,
    samples: int = 1000,
    covariance: Float[ArrayLike, "statistic statistic"] | None = None,
    permute: bool = False,
) -> WaldTest:
    """Rank the data's `wald_loss` W among those of the samples.

    On numbers, a model without a statistic raises an InputError that says why.

    Args:
        key, matching, data, params, samples, covariance: As in `wald_loss`.
        permute: Reorder the innovations in place of resampling them. The bootstrap rejects too
            rarely if the statistics include variances, because the innovations have the data's
            own. This test has its exact level if the true, independent innovations are recovered.
    """
    data = matching.checked(data, samples)
    pool = innovations_at(matching, params, data)
    found = run_or_trace(compare, key, matching, pool, data, samples, np.bool_(permute))
    if are_known(found):
        _refuse_failure(matching, params, found)
    return _verdict(found, covariance)


def statistic(
    key: Array, matching: Matching, data: Array, samples: int, covariance: Any, params: Params
) -> Any:
    """W of `wald_loss`."""
    found = compare(key, matching, extract(matching, params, data), data, samples)
    return _verdict(found, covariance).statistic


def wald_loss(
    params: Params | None,
    key: Array | np.ndarray,
    matching: Matching,
    data: Float[ArrayLike, "period observed"],
    *,
    samples: int = 1000,
    covariance: Float[ArrayLike, "statistic statistic"] | None = None,
    anchor: Params | None = None,
) -> Float[Array, ""]:
    """W = (a - m)' V^-1 (a - m), for the data's statistics a and their mean m over the samples.

    It is infinite unless the model is determinate and invertible, and V is regular.

    Args:
        params: As in `solve`. They come first, for `jax.grad`.
        key: Draws the samples' dates. With one key, W is smooth in the parameters.
        matching: The model, the series observed and their statistics.
        data: One column for each observed series.
        samples: The number of bootstrap samples, which is static.
        covariance: A fixed V. By default it is that of the samples' statistics, and then a model
            can also gain by growing vaguer.
        anchor: Values at which W is finite, to keep it finite everywhere, as in `welfare_loss`.
    """
    data = matching.checked(data, samples)
    loss = partial(staged, statistic, key, matching, data, samples, covariance)
    return anchored(loss, matching.model, params, anchor)
