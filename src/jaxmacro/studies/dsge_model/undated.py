"""Observations without dates, as Dynare's users often keep them: one named column a variable."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import scipy.io

from jaxmacro.errors import InputError, listing


def read_undated(source: Any, observed: Sequence[str]) -> pd.DataFrame | None:
    """Rows numbered from 1, or None if the source may have dates and is for the usual reader."""
    if isinstance(source, pd.DataFrame):
        plain = isinstance(source.index, pd.RangeIndex) and set(source.columns) <= set(observed)
        return _numbered(source, "The table") if plain else None
    if not isinstance(source, str | Path) or not (path := Path(source).expanduser()).is_file():
        return None
    if path.suffix.lower() == ".m":
        raise InputError(f"{path.name} is MATLAB code, which is not run. Save it as .mat or CSV.")
    if path.suffix.lower() == ".mat":
        return _numbered(_matlab_columns(path, observed), path.name)
    try:
        table = pd.read_csv(path, dtype=str, skipinitialspace=True, skip_blank_lines=False)
    except (OSError, ValueError):
        return None
    plain = isinstance(table.index, pd.RangeIndex) and set(table.columns) <= set(observed)
    return _numbered(table.loc[: table.last_valid_index()], path.name) if plain else None


def _matlab_columns(path: Path, observed: Sequence[str]) -> pd.DataFrame:
    try:
        content = scipy.io.loadmat(path, variable_names=list(observed))
    except (OSError, ValueError, TypeError, NotImplementedError, scipy.io.matlab.MatReadError):
        raise InputError(f"{path.name} cannot be read. Save it with -v7, or as CSV.") from None
    if absent := [name for name in observed if name not in content]:
        raise InputError(f"{path.name} has no variable {listing(absent)}. Add what is observed.")
    columns = {name: np.squeeze(content[name]) for name in observed}
    if {column.shape for column in columns.values()} != {(columns[observed[0]].size,)}:
        raise InputError(f"{path.name}: {listing(observed)} must be vectors of one length.")
    return pd.DataFrame(columns)


def _numbered(table: pd.DataFrame, name: str) -> pd.DataFrame:
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    rows, columns = np.nonzero((table.notna() & ~np.isfinite(numbers)).to_numpy())
    if len(rows):
        raise InputError(
            f"{name}, observation {rows[0] + 1} of {table.columns[columns[0]]}: "
            f"'{table.iat[rows[0], columns[0]]}' is not a number. Correct it, or leave it empty."
        )
    return numbers.set_axis(pd.RangeIndex(1, len(table) + 1, name="period"))
