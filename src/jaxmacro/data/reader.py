"""The one reader."""

from pathlib import Path

import pandas as pd

from jaxmacro.data.periods import parse_period, with_every_period


def read(source: str | Path | pd.DataFrame) -> pd.DataFrame:
    """A table with periods in rows and one column a series."""
    table = source if isinstance(source, pd.DataFrame) else pd.read_csv(source, index_col=0)
    periods = pd.PeriodIndex([parse_period(label) for label in table.index], name="period")
    return with_every_period(table.set_axis(periods).sort_index().astype(float))
