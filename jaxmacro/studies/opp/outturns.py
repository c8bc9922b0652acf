"""The past values of the variables in the mandate."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import periods_per_year
from jaxmacro.studies.lp.sample import require_unbroken


class Index(NamedTuple):
    series: str
    projected_as: str


INDICES = {"inflation": Index("hicp", "hicp_inflation"), "growth": Index("gdp", "real_gdp_growth")}
"""Variables that are the year-on-year growth of an index. Any other is a series of its own name."""


def series_of(variable: str) -> str:
    return INDICES[variable].series if variable in INDICES else variable


def read_levels(dataset: Dataset, variable: str, columns: Sequence[str]) -> pd.DataFrame:
    series = series_of(variable)
    table, name = dataset.table(series, columns), dataset.origin(series)
    require_unbroken(table, name)
    if variable in INDICES:
        transforms.growth(table, name=name)  # refuses levels that are not positive
        checks.warn_if_rates(table, name=name, log=dataset.log)
    return table


def as_rates(dataset: Dataset, variable: str, levels: pd.DataFrame, frequency: str) -> pd.DataFrame:
    """The variable as it is forecast, from its levels."""
    name = dataset.origin(series_of(variable))
    table = transforms.to_frequency(levels, frequency, name=name, log=dataset.log)
    if variable not in INDICES:
        return table
    dataset.log.step(f"{name}: {variable} is the percent change on a year earlier.")
    return 100 * (table / table.shift(periods_per_year(table.index)) - 1)
