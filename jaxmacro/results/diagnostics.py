"""Convergence diagnostics. This is the one module that knows ArviZ, in either major version."""

import warnings
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

MINIMUM_CHAIN_LENGTH = 20
RHAT_LIMIT = 1.05
ESS_LIMIT = 100


def _arviz() -> ModuleType:
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz
    return arviz


def as_arviz(draws: xr.Dataset) -> Any:
    arviz = _arviz()
    if arviz.__version__.startswith("0."):
        return arviz.InferenceData(posterior=draws)
    return xr.DataTree.from_dict({"posterior": draws})


def autocorrelations(draws: np.ndarray, lags: int) -> np.ndarray:
    """Lags 0 to `lags` for draws of shape (chain, draw, parameter), averaged over the chains."""
    centred = draws - draws.mean(axis=1, keepdims=True)
    length = draws.shape[1]
    covariances = np.stack(
        [np.einsum("cdp,cdp->p", centred[:, k:], centred[:, : length - k]) for k in range(lags + 1)]
    )
    return covariances / covariances[0]


def inefficiency_factors(draws: np.ndarray) -> np.ndarray:
    """1 + 2 times the sum of autocorrelations, under a Bartlett taper of 4% of a chain."""
    window = max(round(0.04 * draws.shape[1]), 1)
    taper = 1 - np.arange(window + 1) / (window + 1)
    return 2 * taper @ autocorrelations(draws, window) - 1


def _normal_scores(draws: np.ndarray) -> xr.Dataset:
    from scipy import special, stats

    pooled = np.ascontiguousarray(draws.reshape(-1, draws.shape[-1]).T)
    count = pooled.shape[1]
    ranks = np.arange(2 * count + 1) / 2  # ties halve them
    quantiles = special.ndtri((ranks - 3 / 8) / (count + 1 / 4))
    scores = quantiles[(2 * stats.rankdata(pooled, axis=1)).astype(int)]
    return xr.Dataset(
        {"value": (("parameter", "chain", "draw"), scores.reshape(-1, *draws.shape[:2]))}
    )


def _distances_from_median(draws: np.ndarray) -> np.ndarray:
    """The two middle draws tie exactly, so that rounding cannot decide their ranks."""
    pooled = np.sort(draws.reshape(-1, draws.shape[-1]), axis=0)
    below, above = pooled[len(pooled) // 2 - 1], pooled[len(pooled) // 2]
    return np.maximum(below - draws, draws - above)


def convergence_table(draws: np.ndarray, labels: pd.DataFrame) -> pd.DataFrame:
    """Diagnostics of draws of shape (chain, draw, parameter), beside each parameter's labels."""
    arviz, compared = _arviz(), draws
    if len(draws) == 1:  # R-hat needs two chains
        compared = draws[0, : draws.shape[1] // 2 * 2].reshape(2, -1, draws.shape[2])
    # ArviZ's default estimators work on ranks, which are far quicker to take all at once.
    half = compared.shape[1] // 2
    compared = np.concatenate([compared[:, :half], compared[:, -half:]], axis=1)
    bulk = _normal_scores(compared)
    tails = _normal_scores(_distances_from_median(compared))
    rhats = [arviz.rhat(scores, method="split")["value"].to_numpy() for scores in (bulk, tails)]
    return labels.assign(
        autocorrelation_10=autocorrelations(draws, 10)[10],
        inefficiency=inefficiency_factors(draws),
        rhat=np.maximum(*rhats),
        ess=arviz.ess(bulk, method="mean")["value"].to_numpy(),
    )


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
