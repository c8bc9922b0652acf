"""Weighted means over the columns of a table."""

import warnings
from typing import TypeAlias

import numpy as np
import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import ADJECTIVES, PER_YEAR, frequency_of, span
from jaxmacro.errors import InputError, listing

Weights: TypeAlias = pd.Series | pd.DataFrame


def weighted_mean(
    table: pd.DataFrame, weights: Weights, *, name: str = "the table", log: DataLog | None = None
) -> pd.Series:
    """The mean over columns, missing wherever a column is.

    Weights are a Series by column, or a table by period at the same or a coarser frequency.
    They are scaled to sum to one over the table's columns.
    """
    shares = weight_shares(table, weights, name, log)
    if log:
        log.step(f"{name}: mean of {table.shape[1]} series with {_kind(weights)} weights.")
    return (table * shares).sum(axis=1, skipna=False)


def leave_one_out_mean(
    table: pd.DataFrame, weights: Weights, *, name: str = "the table", log: DataLog | None = None
) -> pd.DataFrame:
    """For each column, the weighted mean of all the others. Weights as in `weighted_mean`."""
    shares = weight_shares(table, weights, name, log)
    if ((shares > 0).sum(axis=1) < 2).any():
        raise InputError(
            f"{name}: a mean of the other columns needs two columns with a positive weight in "
            "every period. Add a column or correct the weights."
        )
    terms = table * shares
    means = {
        column: terms.drop(columns=column).sum(axis=1, skipna=False)
        / shares.drop(columns=column).sum(axis=1)
        for column in table.columns
    }
    if log:
        log.step(
            f"{name}: for each of {table.shape[1]} series, the mean of the others with "
            f"{_kind(weights)} weights."
        )
    return pd.DataFrame(means)


def _kind(weights: Weights) -> str:
    return "fixed" if isinstance(weights, pd.Series) else ADJECTIVES[frequency_of(weights.index)]


def weight_shares(
    table: pd.DataFrame, weights: Weights, name: str, log: DataLog | None
) -> pd.DataFrame:
    """Weights in the shape of the table, each row summing to one."""
    given = weights.to_frame().T if isinstance(weights, pd.Series) else weights
    given = given.reindex(columns=table.columns).astype(float)
    if missing := list(given.columns[given.isna().all()]):
        raise InputError(
            f"{name}: there is no weight for {listing(missing)}. Add it to the weights."
        )
    if invalid := list(given.columns[((given < 0) | np.isinf(given)).any()]):
        raise InputError(
            f"{name}: the weight of {listing(invalid)} is negative or infinite. Correct it."
        )
    if isinstance(weights, pd.Series):
        values = np.repeat(given.to_numpy(), len(table), axis=0)
    else:
        values = _by_period(given, table.index, name, log)
    totals = values.sum(axis=1, keepdims=True)
    if (totals == 0).any():
        raise InputError(
            f"{name}: all weights are zero in {table.index[totals.argmin()]}. Correct the weights."
        )
    return pd.DataFrame(values / totals, table.index, table.columns)


def _by_period(
    weights: pd.DataFrame, periods: pd.PeriodIndex, name: str, log: DataLog | None
) -> np.ndarray:
    """Each period's weights. Beyond a column's first or last weight, that one is held."""
    own, needed = frequency_of(weights.index), frequency_of(periods)
    if PER_YEAR.get(own, 365) > PER_YEAR.get(needed, 365):
        raise InputError(
            f"{name} is {ADJECTIVES[needed]}, but its weights are {ADJECTIVES[own]}. "
            "Convert the weights with to_frequency."
        )
    wanted = periods.asfreq(own)
    both = weights.index.union(wanted)
    known = weights.reindex(pd.period_range(both.min(), both.max()))
    held = known.ffill(limit_area="outside").bfill(limit_area="outside").loc[wanted]
    if held.isna().any(axis=None):
        column = held.isna().any().idxmax()
        raise InputError(
            f"{name}: the weight of {column} is missing in {held[column].isna().idxmax()}. "
            "Fill that gap in the weights."
        )
    absent = known.loc[wanted.unique()].isna()
    if absent.any(axis=None):
        warn = log.warn if log else warnings.warn
        warn(
            f"{name}: the weights of {listing(absent.columns[absent.any()])} do not cover all of "
            f"{span(absent.index)}; the nearest weight stands in for "
            f"{listing(absent.index[absent.any(axis=1)])}."
        )
    return held.to_numpy()
