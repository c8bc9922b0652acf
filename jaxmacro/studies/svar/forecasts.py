"""What a specification assumes of one country's future, and the conditions that it sets."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.periods import periods_between
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.svar.inputs import CountryData, Design, regressors


class Future(NamedTuple):
    periods: pd.Index
    exogenous: np.ndarray
    cells: tuple[tuple[int, int], ...]
    values: np.ndarray


def _path(paths: Spec, name: str, country: str, countries: Sequence[str], steps: int) -> np.ndarray:
    """One value a step, NaN where none is given. A table gives each country its own path."""
    if isinstance(paths.values.get(name), Mapping):
        paths, name = paths.table(name).allow(countries), country
    values = np.array(paths.list_of(name, float, default=()), float)
    if len(values) > steps or np.isinf(values).any():
        raise paths.error(name, f"must have at most {steps} finite values, as forecast is {steps}.")
    return np.pad(values, (0, steps - len(values)), constant_values=np.nan)


def read_future(
    paths: Spec, steps: int, design: Design, data: Mapping[str, CountryData], country: str
) -> Future:
    paths.allow([*design.variables, *design.exogenous])
    past, path = data[country].exogenous_series, partial(_path, paths, countries=list(data))
    periods = periods_between(past.index[-1] + 1, past.index[-1] + steps)
    assumed = pd.DataFrame({n: path(n, country, steps=steps) for n in design.exogenous}, periods)
    for name, variable in design.exogenous.items():
        if assumed[name].iloc[: (needed := max(steps - min(variable.lags), 0))].isna().any():
            raise paths.error(
                name,
                f"needs {needed} values for {country}, from {periods[0]} on: the VAR does not "
                "forecast an exogenous series. Give them as the VAR takes it, after any transform.",
            )
    exogenous = regressors(pd.concat([past, assumed]), design).loc[periods].to_numpy()
    given = np.column_stack([path(name, country, steps=steps) for name in design.variables])
    cells = tuple((int(step), int(variable)) for step, variable in np.argwhere(~np.isnan(given)))
    return Future(periods, exogenous, cells, given[~np.isnan(given)])
