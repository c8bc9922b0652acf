"""Each country's inflation, for each component of the HICP, from indices or from annual rates."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import periods_per_year, span, with_every_period
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.passthrough.inputs import adjusted_prices, union_column
from jaxmacro.studies.passthrough.options import COMPONENTS

MINIMUM_QUARTERS = 20
_LEAVE_OUT = "or choose other --countries or --components"


class Inflation(NamedTuple):
    """One component, in percent, over the periods of the shock. NaN is missing."""

    name: str
    rates: pd.DataFrame
    union: pd.Series
    """The euro area's own rate where the data have it, for comparison with the factor."""
    measure: str

    def over(self, periods: pd.PeriodIndex) -> "Inflation":
        return self._replace(rates=self.rates.reindex(periods))

    @property
    def deviations(self) -> np.ndarray:
        return self.rates.std().to_numpy()

    @property
    def standardised(self) -> np.ndarray:
        return (self.rates - self.rates.mean()).to_numpy() / self.deviations

    @property
    def covered(self) -> np.ndarray:
        """By period and country: between the country's first value and its last."""
        return self.rates.ffill(limit_area="inside").notna().to_numpy()


def _series_name(dataset: Dataset, component: str) -> str:
    index = COMPONENTS[component]
    for name in (index, f"{index}_yoy"):
        if dataset.has(name):
            return name
    raise InputError(
        f"There is no {component} inflation in {dataset.label}. Add the index as {index}, or "
        f"year-on-year rates as {index}_yoy, or leave {component} out with --components."
    )


def chained_index(rates: pd.DataFrame, origin: str) -> pd.DataFrame:
    """An index with these year-on-year rates, flat in the year before each column's first.

    It is the true index times one constant for each month or quarter. Seasonal adjustment
    removes those, so growth after it is that of the true index, up to rounding.
    """
    seasons, columns = periods_per_year(rates.index), {}
    for code, given in with_every_period(rates).items():
        own = given.loc[given.first_valid_index() : given.last_valid_index()]
        if not (usable := own > -100).all():
            raise InputError(
                f"{origin}: {code} has no usable rate in {listing(own.index[~usable])}, and "
                "rebuilding the index needs an unbroken series. Correct it, or give the index."
            )
        ratios = (1 + own / 100).reindex(pd.period_range(own.index[0] - seasons, own.index[-1]))
        columns[code] = 100 * ratios.fillna(1).groupby(ratios.index.asi8 % seasons).cumprod()
    return pd.DataFrame(columns).sort_index().rename_axis("period")


def _rates(
    dataset: Dataset, name: str, table: pd.DataFrame, levels: pd.PeriodIndex, growth: str
) -> tuple[pd.DataFrame, str]:
    """Quarterly data on inflation, and how they were measured."""
    origin, log, is_index = dataset.origin(name), dataset.log, not name.endswith("_yoy")
    quarterly = transforms.to_frequency(table, "Q", name=origin, log=log).reindex(levels)
    if is_index:
        checks.warn_if_rates(quarterly, name=origin, log=log)
    elif indices := list(table.columns[table.median() > 50]):
        log.warn(
            f"{origin}: the values of {listing(indices)} look like an index, where year-on-year "
            f"rates are expected. Name an index {name.removesuffix('_yoy')}."
        )
    if growth == "annual":
        if not is_index:
            return quarterly, "year on year, as given"
        return transforms.growth(quarterly, periods=4, name=origin, log=log), "year on year"
    if not is_index:
        index = chained_index(table, origin)
        quarterly = transforms.to_frequency(index, "Q", name=origin).reindex(levels)
    _refuse_short(quarterly.iloc[1:], origin)
    adjusted = adjusted_prices(quarterly, origin, log)
    source = "in the index" if is_index else "in an index rebuilt from year-on-year rates"
    return transforms.growth(adjusted, name=origin, log=log), f"quarter on quarter, {source}"


def _refuse_short(table: pd.DataFrame, origin: str) -> None:
    if short := list(table.columns[table.count() < MINIMUM_QUARTERS]):
        raise InputError(
            f"{origin}: {listing(short)} has fewer than {MINIMUM_QUARTERS} quarters of inflation "
            f"in {span(table.index)}. Use a longer sample, {_LEAVE_OUT}."
        )


def _check(rates: pd.DataFrame, origin: str) -> None:
    _refuse_short(rates, origin)
    if flat := list(rates.columns[rates.std() <= 1e-7 * rates.abs().max().clip(lower=1)]):
        raise InputError(
            f"{origin}: inflation in {listing(flat)} is constant over {span(rates.index)}. "
            f"Check the data, {_LEAVE_OUT}."
        )
    together = np.triu(rates.corr(min_periods=8).to_numpy(), 1)
    for first, second in np.argwhere(together > 1 - 1e-10)[:1]:
        raise InputError(
            f"{origin}: {rates.columns[first]} and {rates.columns[second]} have the same "
            f"inflation. Check for a copied column, {_LEAVE_OUT}."
        )
    if (rates.count(axis=1) < 2).all():
        raise InputError(
            f"{origin}: no two countries share a quarter, so nothing is common to them. "
            "Give series that overlap."
        )


def read_inflation(
    dataset: Dataset,
    component: str,
    countries: list[str],
    levels: pd.PeriodIndex,
    periods: pd.PeriodIndex,
    growth: str,
) -> Inflation:
    """Inflation over `periods`, "quarterly" or "annual", from the data within `levels`."""
    name, log = _series_name(dataset, component), dataset.log
    origin, table = dataset.origin(name), dataset.table(name)
    if missing := [code for code in countries if code not in table]:
        raise InputError(
            f"{origin} has no column for {listing(missing)}. Add the data, or choose other "
            "countries with --countries."
        )
    union = union_column(table)
    wanted = dict.fromkeys([*countries, *([union] if union else [])])
    rates, measure = _rates(dataset, name, table[list(wanted)], levels, growth)
    rates = rates.reindex(periods)
    own = rates[countries]
    _check(own, origin)
    log.step(f"{component.capitalize()} inflation: {measure}, from {origin}.")
    if gaps := [f"{code} ({count})" for code, count in own.isna().sum().items() if count]:
        log.step(
            f"{origin}: quarters missing in {span(periods)}, which the models skip: "
            f"{', '.join(gaps)}."
        )
    of_union = rates[union].dropna() if union else pd.Series(dtype=float)
    return Inflation(component, own, of_union, measure)
