"""A table of yields as the model takes it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data import transforms
from jaxmacro.data.common_sample import sample_bound
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of, periods_per_year, span
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.runner import run
from jaxmacro.shadow import Fit, Parameters, filter_curve
from jaxmacro.shadow.filtering import BOUND
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.shadow_rate.maturities import maturities_of

_PLAUSIBLE = -5, 100  # percent
_HIGHEST_DECIMAL = 0.2
_POOR_FIT = 1.5  # percentage points


class Curve(NamedTuple):
    yields: pd.DataFrame
    """Every period of the sample, monthly or coarser."""
    maturities: np.ndarray
    origin: str

    @property
    def interval(self) -> float:
        return 1 / periods_per_year(self.yields.index)

    @property
    def quoted(self) -> np.ndarray:
        """The periods that have a yield. For the others the filter gives only a forecast."""
        return self.yields.notna().any(axis=1).to_numpy()

    def filtered(self, parameters: Parameters, bound: Any = BOUND) -> Fit:
        arrays = self.yields.to_numpy(float), self.maturities
        bounds = np.full(len(self.yields), bound, float)
        return run(filter_curve, parameters, *arrays, bound=bounds, interval=self.interval)

    def doubts(self, fit: Fit) -> list[str]:
        errors = (self.yields - fit.fitted).abs().max(axis=1)
        found = []
        if len(poor := errors.index[errors > _POOR_FIT]):
            found.append(
                f"{self.origin}: the model misses a yield by over {_POOR_FIT} points in "
                f"{listing(poor)}. Check the data there, and the maturities."
            )
        if len(unsettled := errors.index[~fit.converged]):
            found.append(
                f"{self.origin}: the filter did not settle in {listing(unsettled)}, so the shadow "
                "rate is imprecise there."
            )
        return found


def _check_units(yields: pd.DataFrame, dataset: Dataset, origin: str) -> None:
    values = yields.stack().dropna()
    if len(wrong := values[~values.between(*_PLAUSIBLE)]):
        period, column = wrong.index[0]
        raise InputError(
            f"{origin}: {column} is {wrong.iloc[0]:g} in {period}. Give yields in percent a year, "
            "and leave a missing one empty."
        )
    if values.abs().max() < _HIGHEST_DECIMAL:
        dataset.log.warn(
            f"{origin}: no yield reaches {_HIGHEST_DECIMAL}, and the model takes percent. If these "
            "are decimals, multiply them by 100."
        )


def read_curve(
    dataset: Dataset,
    name: str,
    *,
    maturities: Assignments | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
) -> Curve:
    table, origin, log = dataset.table(name), dataset.origin(name), dataset.log
    years = maturities_of(list(table), origin, log, maturities)
    table = table[years.index].dropna(how="all")
    if frequency_of(table.index) in ("D", "W"):
        table = transforms.to_frequency(table, "M", how="last", name=origin, log=log)
    frequency = frequency_of(table.index)
    first = None if start is None else sample_bound(start, frequency, "start")
    last = None if end is None else sample_bound(end, frequency, "end")
    kept = table.loc[first:last].dropna(how="all")
    if len(kept) < 2:
        raise InputError(
            f"{origin} covers {span(table.index)}, and fewer than two periods are in the sample. "
            "Give a longer one."
        )
    _check_units(kept, dataset, origin)
    periods = pd.period_range(kept.index[0], kept.index[-1], name="period")
    if len(empty := periods.difference(kept.index)):
        log.warn(f"{origin} has no yield in {listing(empty)}, so there is no shadow rate there.")
    return Curve(kept.reindex(periods), years.to_numpy(), origin)
