"""Convergence diagnostics after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

They equal ArviZ's, which takes longer to load than most studies take to run. This is the one
module that knows it, in either major version.
"""

import warnings
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

MINIMUM_CHAIN_LENGTH = 20
RHAT_LIMIT = 1.05
ESS_LIMIT = 100
_AT_ONCE = 50_000  # values, so that the work stays in the cache


def as_arviz(draws: xr.Dataset) -> Any:
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz
    if arviz.__version__.startswith("0."):
        return arviz.InferenceData(posterior=draws)
    return xr.DataTree.from_dict({"posterior": draws})


def _autocovariances(chains: np.ndarray) -> np.ndarray:
    """At every lag, for the axes (parameter, chain, draw), averaged over the chains."""
    length = chains.shape[-1]
    size = 1 << (2 * length - 2).bit_length()
    spectrum = np.fft.rfft(chains - chains.mean(axis=-1, keepdims=True), size)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    return np.fft.irfft(power, size)[:, :length] / length


def _autocorrelations(draws: np.ndarray) -> np.ndarray:
    """By lag and parameter, for draws of shape (chain, draw, parameter)."""
    covariances = _autocovariances(np.ascontiguousarray(np.moveaxis(draws, -1, 0))).T
    return covariances / covariances[0]


def _inefficiency(correlations: np.ndarray) -> np.ndarray:
    """1 + 2 times the sum of autocorrelations, under a Bartlett taper of 4% of a chain."""
    window = max(round(0.04 * len(correlations)), 1)
    return 2 * (1 - np.arange(window + 1) / (window + 1)) @ correlations[: window + 1] - 1


@lru_cache(maxsize=4)
def _quantiles(count: int) -> np.ndarray:
    """Blom's normal scores for the ranks 1, 1.5, 2 and so on; ties give the halves."""
    levels = (np.arange(2, 2 * count + 1) / 2 - 3 / 8) / (count + 1 / 4)
    return np.array([*map(NormalDist().inv_cdf, levels.tolist())])


def _normal_scores(pooled: np.ndarray) -> np.ndarray:
    """Of the ranks within each row."""
    count, order = pooled.shape[1], np.argsort(pooled)
    ranked = np.take_along_axis(pooled, order, 1)
    scores, quantiles = np.empty(pooled.shape), _quantiles(count)
    rows, tied = np.nonzero(ranked[:, 1:] == ranked[:, :-1])
    ranked[:] = quantiles[::2]
    if len(tied):  # runs of equal values share their mean rank
        begins = np.diff(rows * count + tied, prepend=-2) > 1
        first, last = tied[begins], tied[np.append(begins[1:], True)] + 1
        ranked[rows, tied] = ranked[rows, tied + 1] = quantiles[first + last][begins.cumsum() - 1]
    np.put_along_axis(scores, order, ranked, 1)
    return scores


def _distances_from_median(pooled: np.ndarray) -> np.ndarray:
    """The two middle draws tie exactly, so that rounding cannot decide their ranks."""
    middle, ranked = pooled.shape[1] // 2, np.sort(pooled)
    return np.maximum(ranked[:, middle - 1, None] - pooled, pooled - ranked[:, middle, None])


def _variances(chains: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Within the chains, and the estimate of the whole that counts their differences too."""
    within, length = chains.var(axis=-1, ddof=1).mean(axis=-1), chains.shape[-1]
    return within, within * (length - 1) / length + chains.mean(axis=-1).var(axis=-1, ddof=1)


def _rhat(chains: np.ndarray) -> np.ndarray:
    within, whole = _variances(chains)
    return np.sqrt(whole / within)


def _effective_sizes(chains: np.ndarray) -> np.ndarray:
    """Geyer's estimate: sums of two autocorrelations count while positive, and may only fall."""
    (within, whole), length, count = _variances(chains), chains.shape[-1], chains[0].size
    correlations = 1 - (within[:, None] - _autocovariances(chains)) / whole[:, None]
    correlations[:, 0] = 1
    most = max((length - 3) // 2, 0)
    even = correlations[:, : 2 * most + 1 : 2]
    pairs = even + correlations[:, 1 : 2 * most + 2 : 2]
    counted = np.logical_and.accumulate(pairs[:, :most] > 0, axis=1)
    end = np.arange(len(pairs)), counted.sum(axis=1)
    rest = np.where(pairs[end] >= 0, even[end], even[end].clip(min=0))
    time = 2 * (np.minimum.accumulate(pairs[:, :most], axis=1) * counted).sum(axis=1) - 1 + rest
    return count / np.maximum(time, 1 / np.log10(count))


def _of_some(draws: np.ndarray) -> dict[str, np.ndarray]:
    correlations, chains = _autocorrelations(draws), np.moveaxis(draws, -1, 0)
    if len(draws) == 1:  # R-hat needs two chains
        chains = chains[..., : draws.shape[1] // 2 * 2].reshape(len(chains), 2, -1)
    half = chains.shape[-1] // 2
    pooled = np.concatenate([chains[..., :half], chains[..., -half:]], 1).reshape(len(chains), -1)
    bulk, tails = (
        _normal_scores(values).reshape(len(pooled), -1, half)
        for values in (pooled, _distances_from_median(pooled))
    )
    return {
        "autocorrelation_10": correlations[10],
        "inefficiency": _inefficiency(correlations),
        "rhat": np.maximum(_rhat(bulk), _rhat(tails)),
        "ess": _effective_sizes(bulk),
    }


def diagnostics(draws: np.ndarray) -> dict[str, np.ndarray]:
    """By name, one value a parameter, for draws of shape (chain, draw, parameter)."""
    step = max(_AT_ONCE // (draws.shape[0] * draws.shape[1]), 1)
    parts = [_of_some(draws[..., first : first + step]) for first in range(0, draws.shape[2], step)]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def convergence_table(draws: np.ndarray, labels: pd.DataFrame) -> pd.DataFrame:
    """The `diagnostics` beside each parameter's labels."""
    return labels.assign(**diagnostics(draws))


def convergence_warnings(table: pd.DataFrame, *, by: str, what: str = "The chains") -> list[str]:
    """A warning that names the values of column `by` whose draws cannot be trusted yet."""
    poor = table[(table["rhat"] > RHAT_LIMIT) | (table["ess"] < ESS_LIMIT)]
    if poor.empty:
        return []
    return [
        f"{what} have not converged for {', '.join(poor[by].unique())}: R-hat reaches "
        f"{table['rhat'].max():.2f} (limit {RHAT_LIMIT}) and the effective sample size falls to "
        f"{table['ess'].min():.0f} (limit {ESS_LIMIT}). Raise --draws."
    ]
