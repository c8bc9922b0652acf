"""Quantiles and order statistics of many long rows, on the host without sorting them.

Values are counted into bins, and only those in the bins that hold a wanted rank are sorted. NumPy's
own sort is about as fast on most processors, but four times slower on AMD's Zen 4.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from jaxtyping import Float, Int

BAND = {"median": 0.5, "lower": 0.16, "upper": 0.84}
_SHORT = 2500  # rows below this are simply sorted
_PILOT, _A_BIN = 32, 8
_IN_CACHE = 200_000  # values in one block of rows


def _by_bins(rows: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    count, length = rows.shape
    bins, pilot = length // _A_BIN, np.sort(rows[:, :: length // _PILOT])
    low, high = pilot[:, 1:2], pilot[:, -2:-1]
    with np.errstate(all="ignore"):
        place = rows - low
        place *= bins / (high - low)
    if (odd := np.isnan(place.max(axis=1))).any():  # missing values, or nearly constant
        found = np.empty((count, len(ranks)))
        found[odd] = np.sort(rows[odd])[:, ranks]
        found[~odd] = order_statistics(rows[~odd], ranks)
        return found
    row = np.arange(count)[:, None]
    index = place.clip(0, bins - 1, out=place).astype(np.intp)
    index += bins * row
    sizes = np.bincount(index.ravel(), minlength=count * bins)
    ends, targets = sizes.cumsum(), ranks + length * row
    holding = ends.searchsorted(targets, "right")
    is_wanted = np.zeros(len(sizes), bool)
    is_wanted[holding] = True
    taken = (sizes * is_wanted).reshape(count, bins).cumsum(axis=1)
    candidates = np.full((count, taken[:, -1].max()), np.inf)
    candidates[np.arange(candidates.shape[1]) < taken[:, -1:]] = rows[is_wanted.take(index)]
    candidates.sort()
    return candidates[row, targets - ends[holding] + taken.take(holding)]


def order_statistics(
    values: Float[np.ndarray, "*rows n"], ranks: Int[np.ndarray, " rank"]
) -> Float[np.ndarray, "*rows rank"]:
    """`np.sort(values)[..., ranks]`."""
    length = values.shape[-1]
    if length < _SHORT or not values.size:
        return np.sort(values)[..., ranks]
    rows, step = values.reshape(-1, length), max(_IN_CACHE // length, 1)
    blocks = (
        np.ascontiguousarray(rows[first : first + step]) for first in range(0, len(rows), step)
    )
    return np.concatenate([_by_bins(x, ranks) for x in blocks]).reshape(*values.shape[:-1], -1)


def quantiles(draws: Any, levels: Sequence[float], axis: int = -1) -> Any:
    """`np.quantile`, of a NumPy or a JAX array. The levels are on the first axis."""
    xp, position = draws.__array_namespace__(), np.array(levels) * (draws.shape[axis] - 1)
    ranks = np.concatenate([np.floor(position), np.ceil(position)]).astype(int)
    rows = xp.moveaxis(draws, axis, -1)
    chosen = order_statistics(rows, ranks) if xp is np else xp.sort(rows, stable=False)[..., ranks]
    below, above = xp.split(chosen, 2, axis=-1)
    return xp.moveaxis(below + (above - below) * (position % 1), -1, 0)


def bands(draws: Any, axis: int = -1) -> Any:
    """The median, and the lower and upper end of the 68% band, on the first axis."""
    return quantiles(draws, list(BAND.values()), axis)
