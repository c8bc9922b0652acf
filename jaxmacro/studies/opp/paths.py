"""Forecasts by round, as quarterly paths from the round's own quarter on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from jaxtyping import Float

from jaxmacro.data.periods import frequency_of, periods_per_year
from jaxmacro.data.transforms import to_frequency
from jaxmacro.errors import InputError, listing
from jaxmacro.opp.paths import disaggregate_each
from jaxmacro.sampling.runner import over_draws
from jaxmacro.studies.opp.inputs import Forecasts, Inputs
from jaxmacro.studies.opp.outturns import INDICES, read_levels

PUBLICATION_LAG = 2  # months: a June round knows April's prices and the first quarter's GDP


class Paths(NamedTuple):
    values: Float[np.ndarray, "round country horizon"]
    """NaN where there is no forecast, and from there on."""
    adrift: np.ndarray
    """By round and country: an annual forecast lacks the outturns that it would start from."""


def quarterly_paths(
    inputs: Inputs, forecasts: Forecasts, rounds: Sequence[pd.Period], countries: Sequence[str]
) -> Paths:
    """Annual forecasts are disaggregated; quarterly ones stay, and monthly ones are averaged."""
    own = {n: forecasts.tables[key] for n, key in enumerate(rounds) if key in forecasts.tables}
    annual = [n for n, table in own.items() if frequency_of(table.index) == "Y"]
    adrift = np.zeros((len(rounds), len(countries)), bool)
    paths = {
        n: _from(rounds[n].asfreq("Q"), to_frequency(x, "Q", name=forecasts.origin), countries)
        for n, x in own.items()
        if n not in annual
    }
    if annual:
        dates = [rounds[n] for n in annual]
        spread, adrift[annual] = _disaggregated(inputs, forecasts, dates, countries)
        paths |= dict(zip(annual, spread, strict=True))
    values = _padded([paths.get(n, np.empty((len(countries), 0))) for n in range(len(rounds))])
    return Paths(np.where(np.isnan(values.cumsum(-1)), np.nan, values), adrift)


def _from(first: pd.Period, table: pd.DataFrame, countries: Sequence[str]) -> np.ndarray:
    """A table's values from a period on, by country and period."""
    steps, columns = table.index.asi8 - first.ordinal, table.columns.tolist()
    values = np.full((len(columns) + 1, max(steps[-1], 0) + 1), np.nan)  # a row for the absent
    values[:-1, steps[steps >= 0]] = table.to_numpy()[steps >= 0].T
    return values[[columns.index(code) if code in columns else -1 for code in countries]]


def _padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    """Stacked, with NaN after the end of those whose last axis is shorter."""
    stack = np.full((len(arrays), len(arrays[0]), max(x.shape[1] for x in arrays)), np.nan)
    for padded, array in zip(stack, arrays, strict=True):
        padded[:, : array.shape[1]] = array
    return stack


def _disaggregated(
    inputs: Inputs, forecasts: Forecasts, rounds: Sequence[pd.Period], countries: Sequence[str]
) -> tuple[list[np.ndarray], np.ndarray]:
    dataset, (variable, origin, tables) = inputs.dataset, forecasts
    if variable not in INDICES:
        raise InputError(
            f"{origin}: the forecasts of {variable} are annual, and only those of "
            f"{' and '.join(INDICES)} can be disaggregated. Give quarterly ones with --forecasts."
        )
    levels = read_levels(dataset, variable, countries)
    name = dataset.origin(INDICES[variable].series)
    to_frequency(levels.iloc[:, :1], "Q", name=name)  # refuses annual levels
    steps = periods_per_year(levels.index)
    growth = _padded([_from(date.asfreq("Y"), tables[date], countries) for date in rounds])
    years = growth.shape[2]

    # Each round's window of levels: two years of history, then the years that it projects.
    offsets = np.arange(-2 * steps, years * steps)
    ordinals = np.array([(date.year - 1970) * steps for date in rounds])[:, None] + offsets
    window = levels.set_axis(levels.index.asi8).reindex(ordinals.ravel()).to_numpy()
    window = window.reshape(*ordinals.shape, -1).swapaxes(1, 2)
    months = np.array([date.asfreq("M", "end").month for date in rounds])
    due = offsets < (np.maximum(months - PUBLICATION_LAG, 0) * steps // 12)[:, None, None]
    unknown = np.isnan(window) & due & ~np.isnan(growth[..., :1])
    adrift = unknown[..., : 2 * steps].any(-1)
    window = np.where(due, window, np.nan).reshape(-1, 2 + years, steps)
    index, projected = np.full(window[:, 2:].shape, np.nan), ~np.isnan(growth[..., 0]).ravel()
    if projected.any():
        with inputs.clock.computing():
            own = window[projected], growth.reshape(-1, years)[projected]
            index[projected] = np.moveaxis(over_draws(disaggregate_each, *own), -1, 0)

    dataset.log.step(
        f"{origin}: annual {variable} became quarterly year-on-year rates by Denton's method, "
        f"holding the levels of {name} up to {PUBLICATION_LAG} months before each round."
    )
    if early_end := [d for d, x in zip(rounds, unknown.any(-1) & ~adrift, strict=True) if x.any()]:
        dataset.log.step(f"{name} ends sooner than that for the rounds {listing(early_end)}.")
    index = np.concatenate([window[:, 1:2], index], axis=1)
    quarters = index.reshape(*growth.shape[:2], 1 + years, 4, -1).mean(-1)
    rates = 100 * (quarters[:, :, 1:] / quarters[:, :, :-1] - 1)
    rates[np.isnan(growth) | adrift[..., None]] = np.nan
    paths = rates.reshape(*rates.shape[:2], -1)
    return [path[:, date.quarter - 1 :] for path, date in zip(paths, rounds, strict=True)], adrift
