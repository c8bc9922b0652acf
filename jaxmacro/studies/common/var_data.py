"""One country's data for a VAR, and the checks that it can be estimated."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.periods import span
from jaxmacro.errors import EstimationError, listing
from jaxmacro.var.layout import Layout, Sample, regression_form, summarise_sample

_NEGLIGIBLE = 1e-6  # of a column's own size; below it a covariance keeps too few digits


class VarData(NamedTuple):
    """Variables and exogenous regressors over the same periods, initial conditions included."""

    series: pd.DataFrame
    exogenous: pd.DataFrame
    weights: pd.Series | None = None
    """By period, one over the scale of its shocks. Zero leaves it out of the estimation."""

    @classmethod
    def with_constant(cls, series: pd.DataFrame, others: pd.DataFrame | None = None) -> "VarData":
        constant = pd.DataFrame({"constant": 1.0}, series.index)
        return cls(series, constant if others is None else constant.join(others))

    def until(self, last: pd.Period) -> "VarData":
        """The same data, of which later periods are not estimated on."""
        return self.weighted(self.series.index <= last)

    def weighted(self, weights: np.ndarray) -> "VarData":
        return self._replace(weights=pd.Series(self.row_weights() * weights, self.series.index))

    def row_weights(self) -> np.ndarray:
        periods = self.series.index
        if self.weights is None:
            return np.ones(len(periods))
        is_same = self.weights.index is periods or self.weights.index.equals(periods)
        return (self.weights if is_same else self.weights[periods]).to_numpy()

    def arrays(self) -> tuple[np.ndarray, np.ndarray]:
        return self.series.to_numpy(float), self.exogenous.to_numpy(float)

    def regressor_names(self, lags: int) -> list[str]:
        lagged = [f"{name}(-{lag})" for lag in range(1, lags + 1) for name in self.series]
        return [*lagged, *self.exogenous]


def _refuse_dependence(
    country: str, columns: np.ndarray, names: list[str], periods: pd.Index
) -> None:
    """Name the first column that the earlier ones explain, and those that explain it."""
    scaled = columns / np.maximum(np.linalg.norm(columns, axis=0), np.finfo(float).tiny)
    unexplained = np.abs(np.diag(np.linalg.qr(scaled, mode="r")))
    for culprit in np.flatnonzero(unexplained < _NEGLIGIBLE)[:1]:
        weights = np.linalg.lstsq(scaled[:, :culprit], scaled[:, culprit])[0]
        partners = listing(f"'{names[i]}'" for i in np.flatnonzero(np.abs(weights) > 1e-4))
        raise EstimationError(
            f"{country}: '{names[culprit]}' is collinear with {partners or 'zero'} over "
            f"{span(periods)}, "
            "so the VAR cannot tell them apart. Check for a copied column, or drop one of them."
        )


def checked_sample(country: str, data: VarData, lags: int, *, shrinks: bool = False) -> Sample:
    """The sample's statistics. A prior that `shrinks` can do with fewer periods than regressors."""
    weights, n = data.row_weights(), data.series.shape[1]
    used = weights > 0
    periods = data.series.index[used]
    regressors = data.regressor_names(lags)
    needed = Layout(n, lags, data.exogenous.shape[1]).periods_needed(shrinks)
    if len(periods) < needed:
        raise EstimationError(
            f"{country}: too few periods. The VAR has {len(periods)} to estimate from"
            f"{f' ({span(periods)})' if len(periods) else ''}, and with {n} variables and {lags} "
            f"lags it needs {needed}. Use a longer sample or fewer lags"
            f"{'' if used.all() else ', or leave fewer out by --pandemic or --estimate-until'}."
        )
    series, exogenous = data.arrays()
    spread, size = series[used].std(axis=0), abs(series[used]).max(axis=0)
    for constant in np.flatnonzero(spread <= _NEGLIGIBLE * size):
        raise EstimationError(
            f"{country}: '{data.series.columns[constant]}' is constant over {span(periods)}, so it "
            "has no shocks to identify. Check its data, or leave it out."
        )
    x, y = regression_form(series, exogenous, lags)  # type: ignore[arg-type]
    # Current values come before their lags, so that a message names the plainest cause.
    names, columns = [*data.exogenous, *data.series], np.hstack([exogenous[lags:], y])
    if not shrinks:
        names, columns = names + regressors[: n * lags], np.hstack([columns, x[:, : n * lags]])
    if used[lags:].sum() >= len(names):
        _refuse_dependence(country, columns[used[lags:]], names, periods)
    return summarise_sample(series, exogenous, lags=lags, weights=weights)  # type: ignore[arg-type]
