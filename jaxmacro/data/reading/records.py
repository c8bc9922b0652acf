"""DataFrames from Stata and Parquet files."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from jaxmacro.data.reading.formats import check_size, explaining_damage
from jaxmacro.data.reading.options import Reading

_CHUNK_ROWS = 10_000


def stata_frame(path: Path, reading: Reading) -> pd.DataFrame:
    """Dates in Stata's time formats become days, and labelled values their labels."""
    check_size(reading, size=path.stat().st_size)
    chunks, cells = [], 0
    with explaining_damage("Stata file", reading), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of labels that differ between chunks, and of encodings
        with pd.read_stata(path, chunksize=_CHUNK_ROWS, order_categoricals=False) as file:
            for chunk in file:
                check_size(reading, cells=(cells := cells + chunk.size))
                chunks.append(_as_typed(chunk))
    return pd.concat(chunks, ignore_index=True) if chunks else pd.DataFrame()


def parquet_frame(path: Path, reading: Reading) -> pd.DataFrame:
    from pyarrow import parquet

    with explaining_damage("Parquet file", reading), parquet.ParquetFile(path) as file:
        about = file.metadata
        groups = [about.row_group(at) for at in range(about.num_row_groups)]
        values = (
            group.column(at).num_values for group in groups for at in range(group.num_columns)
        )
        check_size(reading, size=sum(group.total_byte_size for group in groups), cells=sum(values))
        return _as_typed(file.read(use_threads=False).to_pandas(use_threads=False))


def _as_typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Single precision holds 100.9 as 100.90000153; its shortest spelling restores the number."""
    for at in np.flatnonzero(frame.dtypes == np.float32):
        frame.isetitem(at, frame.iloc[:, at].to_numpy().astype(str).astype(float))
    return frame
