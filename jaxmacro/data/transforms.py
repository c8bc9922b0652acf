"""Transforms of a table of series. Each records what it did in the log, under `name`."""

from typing import Literal

import numpy as np
import pandas as pd

from jaxmacro.data.aggregates import leave_one_out_mean, weighted_mean
from jaxmacro.data.common_sample import common_sample
from jaxmacro.data.frequency import to_frequency
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import periods_per_year, with_every_period
from jaxmacro.errors import InputError, suggest

__all__ = [
    "common_sample",
    "growth",
    "leave_one_out_mean",
    "seasonally_adjust",
    "to_frequency",
    "weighted_mean",
]

_SEASONAL_METHODS = {
    "stable": "fixed seasonal factors, estimated around a centred moving average of the logs",
    "stl": "a robust STL decomposition of the logs",
}
_YEARS_TO_ADJUST = 3


def growth(
    table: pd.DataFrame, *, periods: int = 1, name: str = "the table", log: DataLog | None = None
) -> pd.DataFrame:
    """100 times the log difference over `periods`. The first `periods` rows fall away."""
    if not 1 <= periods < len(table := with_every_period(table)):
        raise InputError(
            f"{name}: growth over {periods} periods cannot be taken from {len(table)} periods of "
            "levels. It needs a step of at least one period, and a sample longer than the step."
        )
    rates = 100 * _logs(table, name).diff(periods).iloc[periods:]
    if log:
        step = "one period" if periods == 1 else f"{periods} periods"
        log.step(f"{name}: growth is 100 times the log difference over {step}.")
    return rates


def log_levels(
    table: pd.DataFrame, *, name: str = "the table", log: DataLog | None = None
) -> pd.DataFrame:
    """100 times the logarithm, so that changes read as percent."""
    if log:
        log.step(f"{name}: 100 times the logarithm.")
    return 100 * _logs(table, name)


def seasonally_adjust(
    table: pd.DataFrame,
    *,
    method: Literal["stable", "stl"] = "stable",
    name: str = "the table",
    log: DataLog | None = None,
) -> pd.DataFrame:
    """Levels without their seasonal pattern, each column over the periods that it covers.

    "stable" removes one fixed factor for each month or quarter; "stl" lets the factors drift.
    """
    if method not in _SEASONAL_METHODS:
        raise InputError(
            f"'{method}' is not a method of seasonal adjustment. "
            + suggest(method, _SEASONAL_METHODS)
        )
    seasons = periods_per_year(table.index)
    if seasons == 1:
        return table
    if seasons > 12:
        raise InputError(
            f"{name} is weekly, and years have no fixed number of weeks. Give an adjusted series."
        )
    logs = _logs(with_every_period(table), name)
    for column, values in logs.items():
        if values.notna().any():
            covered = values.loc[values.first_valid_index() : values.last_valid_index()]
            _require_adjustable(covered, seasons, name)
            logs[column] = covered - _seasonal_part(covered.to_numpy(), seasons, method)
    if log:
        log.step(f"{name}: seasonally adjusted with {_SEASONAL_METHODS[method]}.")
    return np.exp(logs)


def _require_adjustable(values: pd.Series, seasons: int, name: str) -> None:
    if values.isna().any():
        raise InputError(
            f"{name}: {values.name} has no value in {values.isna().idxmax()}, and seasonal "
            "adjustment needs an unbroken series. Fill the gap, or use the periods on one side."
        )
    if len(values) < _YEARS_TO_ADJUST * seasons:
        raise InputError(
            f"{name}: {values.name} has {len(values)} periods, and seasonal adjustment needs "
            f"{_YEARS_TO_ADJUST * seasons}. Use a longer sample or an adjusted series."
        )


def _seasonal_part(logs: np.ndarray, seasons: int, method: str) -> np.ndarray:
    from statsmodels.tsa.seasonal import STL, seasonal_decompose

    if method == "stl":
        return STL(logs, period=seasons, seasonal=13, robust=True).fit().seasonal
    return seasonal_decompose(logs, period=seasons).seasonal


def _logs(table: pd.DataFrame, name: str) -> pd.DataFrame:
    rows, columns = np.nonzero((table <= 0).to_numpy())
    if len(rows):
        row, column = rows[0], columns[0]
        raise InputError(
            f"{name}: {table.columns[column]} is {table.iat[row, column]:g} in {table.index[row]}, "
            "but levels must be positive. Give levels or an index, not rates of change, and "
            "leave a missing value empty."
        )
    return np.log(table)
