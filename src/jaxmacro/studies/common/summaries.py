"""From draws to medians and bands, and from arrays to long tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import jax
import numpy as np
import pandas as pd

from jaxmacro.sampling.kernels import on_cpu
from jaxmacro.sampling.threads import stop_if_cancelled

BAND = {"median": 0.5, "lower": 0.16, "upper": 0.84}


def bands(draws: np.ndarray) -> np.ndarray:
    """The median and the 68% band over the last axis, stacked on a new first axis.

    One vectorised sort is several times faster than `np.quantile`, and gives the same numbers.
    """
    ordered = np.sort(draws, axis=-1)
    position = np.array(list(BAND.values())) * (draws.shape[-1] - 1)
    below, above = (ordered[..., side(position).astype(int)] for side in (np.floor, np.ceil))
    return np.moveaxis(below + (above - below) * (position % 1), -1, 0)


def long_table(labels: Mapping[str, Sequence[Any]], **values: np.ndarray) -> pd.DataFrame:
    """One row for each combination of labels, which name the arrays' axes in order."""
    index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    return index.to_frame(index=False).assign(**{k: np.ravel(v) for k, v in values.items()})


def band_table(labels: Mapping[str, Sequence[Any]], band: np.ndarray) -> pd.DataFrame:
    """A long table of `median`, `lower` and `upper`, from the output of `bands`."""
    return long_table(labels, **dict(zip(BAND, band, strict=True)))


def over_draws(function: Callable[..., Any], *draws: np.ndarray) -> Any:
    """Apply a kernel to draws in batches of one size. Draws go in first, and come out last."""
    count, batch = len(draws[0]), 168 if on_cpu() else 4096
    results = None
    for first in range(0, count, batch):
        stop_if_cancelled()
        rows = np.minimum(np.arange(first, first + batch), count - 1)
        part = function(*(np.moveaxis(array[rows], 0, -1) for array in draws))
        if results is None:
            results = jax.tree.map(lambda x: np.empty((*x.shape[:-1], count), x.dtype), part)
        for whole, piece in zip(jax.tree.leaves(results), jax.tree.leaves(part), strict=True):
            whole[..., first : first + batch] = piece[..., : count - first]
    return results
