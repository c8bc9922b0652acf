"""The model set against one sample: its solution and innovations at any parameters."""

from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.parameters import REGIONS
from jaxmacro.dsge.indirect import Matching, varx
from jaxmacro.dsge.indirect.innovations import Innovations, innovations_at
from jaxmacro.dsge.model import Params, Values
from jaxmacro.errors import InputError
from jaxmacro.studies.regimes.options import AUXILIARIES

PRESAMPLE = 2  # productivity has two lags
_FEWEST_QUARTERS = 32
REGION_NAMES = {"N": "North", "S": "South", "E": "EU", "W": "World"}


def require_length(levels: pd.DataFrame) -> None:
    if len(levels) < _FEWEST_QUARTERS:
        raise InputError(
            f"The sample has {len(levels)} quarters, and the model needs {_FEWEST_QUARTERS}. "
            "Widen --start and --end, or give longer series."
        )


def _everywhere(*names: str) -> list[str]:
    return [f"{name}_{region}" for name in names for region in REGIONS]


def _first_quarter(series: Values) -> Params:
    """The state that the data show. Unless debt is observed, its ratio is on target."""
    first = {name: series[name][0] for name in series.names()}
    growth = {f"growth_{r}": series[f"yf_{r}"][1] - first[f"yf_{r}"] for r in REGIONS}
    debt = {f"b_{r}": first[f"y_{r}"] for r in REGIONS}
    return debt | first | growth | {"rcb_S": first["rcb_N"]}


@cache
def matching_for(auxiliary: str, with_debt: bool) -> Matching:
    """One series for each shock. The exchange rates have no shock of their own to match them."""
    model = eurozone.model()
    return Matching(
        model=model,
        observed=[*_everywhere("y", "yf", "pi", "R", "g", *["b"] * with_debt), "rcb_N", "rcb_W"],
        shocks=[name for name in model.shocks if with_debt or not name.startswith("e_tau")],
        auxiliary=varx(
            _everywhere(*AUXILIARIES[auxiliary]), exogenous=_everywhere("yf"), trend=True
        ),
        presample=PRESAMPLE,
        initial=_first_quarter,
    )


class Economy(NamedTuple):
    matching: Matching
    deviations: pd.DataFrame
    """Each series less its own constant and linear trend."""

    @classmethod
    def of(cls, series: pd.DataFrame, auxiliary: str = "output") -> "Economy":
        trend = np.linalg.qr(np.vander(np.arange(float(len(series))), 2))[0]
        deviations = series - trend @ (trend.T @ series.to_numpy())
        return cls(matching_for(auxiliary, "b_N" in series), deviations)

    @property
    def data(self) -> np.ndarray:
        return self.deviations[list(self.matching.observed)].to_numpy()

    @property
    def periods(self) -> pd.Index:
        """Those that have innovations."""
        return self.deviations.index[PRESAMPLE:]

    def at(self, params: Params) -> Innovations:
        """The solution and the innovations. A shock that is only rounding error becomes zero."""
        found = innovations_at(self.matching, params, self.data)
        size = np.abs(found.values).max(axis=0)
        return found._replace(values=found.values * (size > 1e-9 * size.max()))
