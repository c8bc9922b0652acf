"""The sample of a run: simulated or read, and by default without the pandemic."""

from typing import NamedTuple

import pandas as pd

from jaxmacro.data.common_sample import sample_bound
from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.errors import InputError
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.regimes.observables import build_observables
from jaxmacro.studies.regimes.options import PARAMS, RegimesOptions
from jaxmacro.studies.regimes.simulated import simulated_series

BEFORE_PANDEMIC = pd.Period("2019Q4")


class Sample(NamedTuple):
    dataset: Dataset
    series: pd.DataFrame
    tables: dict[str, pd.DataFrame]


def _read(options: RegimesOptions, end: PeriodLike | None) -> Sample:
    assert options.data is not None
    dataset = open_dataset(options.data)
    series, coverage = build_observables(dataset, options.start, end, options.tax_shocks)
    return Sample(dataset, series, {"coverage": coverage})


def _stops(options: RegimesOptions) -> bool:
    if options.end is None:
        return options.pandemic != "keep"
    return options.pandemic == "stop" and sample_bound(options.end, "Q", "end") > BEFORE_PANDEMIC


def sample_of(options: RegimesOptions) -> Sample:
    """The trends use the whole sample, so later quarters cannot be kept beside the estimation."""
    if options.data is None:
        series = simulated_series(options.start, options.end, options.tax_shocks)
        dataset = simulated_dataset({})
        dataset.log.step(
            f"{len(series)} quarters were drawn from the model at {PARAMS['published']}."
        )
        return Sample(dataset, series, {})
    if not _stops(options):
        return _read(options, options.end)
    try:
        sample = _read(options, BEFORE_PANDEMIC)
    except InputError as error:  # the data may end sooner
        if (sample := _read(options, options.end)).series.index[-1] <= BEFORE_PANDEMIC:
            return sample
        raise InputError(
            f"{error} The sample stops in {BEFORE_PANDEMIC}, before the pandemic, unless you give "
            "--pandemic keep."
        ) from None
    sample.dataset.log.step(
        f"Pandemic: the sample stops in {BEFORE_PANDEMIC}. --pandemic keep takes any later data."
    )
    return sample
