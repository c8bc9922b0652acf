"""Build one country's VAR data from its sources."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.frequency import at_one_frequency
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.svar.sources import Sources
from jaxmacro.studies.svar.variables import Variable, transformed


class Design(NamedTuple):
    variables: Mapping[str, Variable]
    """With the exogenous block last."""
    exogenous: Mapping[str, Variable]
    lags: int
    constant: bool
    frequency: str | None
    start: PeriodLike | None
    end: PeriodLike | None


class CountryData(NamedTuple):
    var: VarData
    exogenous_series: pd.DataFrame
    """Transformed but not lagged."""


def regressors(series: pd.DataFrame, design: Design) -> pd.DataFrame:
    """The constant and the lags of the exogenous series, with NaN before these begin."""
    columns = {"constant": pd.Series(1.0, series.index)} if design.constant else {}
    for name, variable in design.exogenous.items():
        columns |= {f"{name}(-{n})" if n else name: series[name].shift(n) for n in variable.lags}
    return pd.DataFrame(columns, series.index, dtype=float)


def country_data(sources: Sources, country: str, design: Design) -> CountryData:
    every, log = {**design.variables, **design.exogenous}, sources.dataset.log
    levels = {name: sources.levels(country, name, variable) for name, variable in every.items()}
    levels = at_one_frequency(levels, design.frequency, log)
    cut = transforms.common_sample(
        {f"{country}, {name}": table for name, table in levels.items()},
        start=design.start,
        end=design.end,
        name=f"Sample of {country}",
        log=log,
    )
    columns = {}
    for (name, variable), (where, table) in zip(every.items(), cut.items(), strict=True):
        columns[name] = transformed(table, variable, name, log)
        if variable.transform in ("log", "growth", "annual_growth"):
            checks.warn_if_rates(table, name=where, log=log)
            if name in design.variables and not variable.seasonally_adjust:
                checks.warn_if_seasonal(table, name=where, log=log)
    table = pd.concat(columns, axis=1, join="inner")
    # The initial conditions need no regressors, so only longer exogenous lags cost periods.
    longest = max((max(variable.lags) for variable in design.exogenous.values()), default=0)
    first = max(longest - design.lags, 0)
    exogenous = regressors(table, design).iloc[first:].fillna(0.0)
    data = VarData(table[list(design.variables)].iloc[first:], exogenous)
    return CountryData(data, table[list(design.exogenous)])
