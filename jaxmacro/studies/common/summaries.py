"""From draws to medians and bands, and from arrays to long tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.numerics.selection import order_statistics

BAND = {"median": 0.5, "lower": 0.16, "upper": 0.84}


def bands(draws: np.ndarray) -> np.ndarray:
    """The median and the 68% band over the last axis, on a new first axis, as `np.quantile`'s."""
    position = np.array(list(BAND.values())) * (draws.shape[-1] - 1)
    ranks = np.concatenate([np.floor(position), np.ceil(position)]).astype(int)
    below, above = np.split(order_statistics(draws, ranks), 2, axis=-1)
    return np.moveaxis(below + (above - below) * (position % 1), -1, 0)


def long_table(labels: Mapping[str, Sequence[Any]], **values: np.ndarray) -> pd.DataFrame:
    """One row for each combination of labels, which name the arrays' axes in order."""
    axes = [pd.Index(axis) for axis in labels.values()]
    positions = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)
    columns = {name: axis[rows] for name, axis, rows in zip(labels, axes, positions, strict=True)}
    return pd.DataFrame(columns | {name: np.ravel(value) for name, value in values.items()})


def band_table(labels: Mapping[str, Sequence[Any]], band: np.ndarray) -> pd.DataFrame:
    """A long table of `median`, `lower` and `upper`, from the output of `bands`."""
    return long_table(labels, **dict(zip(BAND, band, strict=True)))
