"""From draws to medians and bands, and from arrays to long tables."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.numerics.selection import BAND, bands

__all__ = ["BAND", "band_table", "bands", "long_table"]


def long_table(labels: Mapping[str, Sequence[Any]], **values: np.ndarray) -> pd.DataFrame:
    """One row for each combination of labels, which name the arrays' axes in order."""
    axes = [pd.Index(axis) for axis in labels.values()]
    positions = np.indices([len(axis) for axis in axes]).reshape(len(axes), -1)
    columns = {name: axis[rows] for name, axis, rows in zip(labels, axes, positions, strict=True)}
    return pd.DataFrame(columns | {name: np.ravel(value) for name, value in values.items()})


def band_table(labels: Mapping[str, Sequence[Any]], band: np.ndarray) -> pd.DataFrame:
    """A long table of `median`, `lower` and `upper`, from the output of `bands`."""
    return long_table(labels, **dict(zip(BAND, band, strict=True)))
