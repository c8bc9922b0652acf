"""The index: the mean of the countries' symmetric shares over their dispersion (section 4)."""

from typing import NamedTuple

import numpy as np


class Moments(NamedTuple):
    """Cross-country moments, with periods on the first axis."""

    mean: np.ndarray
    sd: np.ndarray

    @property
    def snr(self) -> np.ndarray:
        return self.mean / self.sd

    def smoothed(self, window: int) -> "Moments":
        """Trailing means over `window` periods, from the first full window on."""
        return Moments(*(moving_average(moment, window) for moment in self))


def moving_average(values: np.ndarray, window: int) -> np.ndarray:
    sums = np.cumulative_sum(values, axis=0, include_initial=True)
    return (sums[window:] - sums[:-window]) / window


def moments(shares: np.ndarray, weights: np.ndarray) -> Moments:
    """Equations 4.3 and 4.4 over the first axis. Equal weights give 4.1 and 4.2."""
    weights = weights / weights.sum()
    mean = np.einsum("c,c...->...", weights, shares)
    variance = np.maximum(np.einsum("c,c...,c...->...", weights, shares, shares) - mean**2, 0)
    return Moments(mean, np.sqrt(variance / (1 - weights @ weights)))


def bhatia_davis_bound(mean: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The largest deviation that shares in [0, 1] can have around a mean.

    The inequality bounds the population deviation, so it takes the same correction as `moments`.
    """
    weights = weights / weights.sum()
    return np.sqrt(mean * (1 - mean) / (1 - weights @ weights))


def leave_one_out_effects(shares: np.ndarray, weights: np.ndarray, window: int) -> np.ndarray:
    """By country and period: the index, less the index of the other countries."""
    whole = moments(shares, weights).smoothed(window).snr
    others = (weights * (np.arange(len(weights)) != left) for left in range(len(weights)))
    return np.stack([whole - moments(shares, rest).smoothed(window).snr for rest in others])
