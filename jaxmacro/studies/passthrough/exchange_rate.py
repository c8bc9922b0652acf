"""The constant-parameter SVARs: fit one, and tabulate what it says of the exchange rate."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.studies.common.summaries import band_table, bands, long_table
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_fit import Sampling, VarFit, fit_var
from jaxmacro.studies.common.var_summary import HistoryDraws, history_draws, response_draws
from jaxmacro.studies.passthrough.inputs import for_lags
from jaxmacro.studies.passthrough.schemes import (
    BASELINE_SIGNS,
    EXCHANGE_RATE,
    SCHEMES,
    VARIABLES,
)
from jaxmacro.var.restrictions import parse_restrictions
from jaxmacro.var.search import Admissible
from jaxmacro.var.stability import explosive

UNION = "EA"
HORIZON = 19
"""Impact is horizon 0, so this spans 20 quarters."""
SHOCKS = tuple(BASELINE_SIGNS)
RATE, OWN_SHOCK = VARIABLES.index(EXCHANGE_RATE), SHOCKS.index(EXCHANGE_RATE)


class Specification(NamedTuple):
    data: VarData
    scheme: str
    lags: int
    sampling: Sampling

    @property
    def periods(self) -> pd.PeriodIndex:
        return for_lags(self.data, self.lags).series.index[self.lags :]

    def fit(self, label: str = "", progress: bool = False) -> VarFit:
        scheme = parse_restrictions(SCHEMES[self.scheme], VARIABLES)
        data = {UNION: for_lags(self.data, self.lags)}
        return fit_var(data, scheme, self.sampling, lags=self.lags, progress=progress, label=label)

    def history(self, search: Admissible) -> HistoryDraws:
        return history_draws(search, for_lags(self.data, self.lags), lags=self.lags)


def subset(search: Admissible, kept: np.ndarray) -> Admissible:
    return search._replace(coefs=search.coefs[kept], impact=search.impact[kept])


def response_table(search: Admissible, lags: int) -> pd.DataFrame:
    responses = response_draws(search, lags=lags, horizon=HORIZON)[0]
    labels = {"variable": VARIABLES, "shock": SHOCKS, "horizon": range(HORIZON + 1)}
    return band_table({"country": [UNION], **labels}, bands(np.moveaxis(responses, 0, 2)))


def variance_shares(name: str, search: Admissible, lags: int) -> pd.DataFrame:
    """One column of the paper's Table 1: each shock's share of the exchange rate's variance."""
    shares = response_draws(search, lags=lags, horizon=HORIZON)[1][-1, RATE]
    table = band_table({"specification": [name], "shock": SHOCKS}, bands(shares))
    return table.assign(mean=shares.mean(axis=1), draws=shares.shape[1])


def decomposition_table(specification: Specification, search: Admissible) -> pd.DataFrame:
    """Mean contributions, which add up to the change in the exchange rate (Figure 1).

    A single explosive draw would swamp the mean, so only stable ones count, if there are any.
    """
    if not (unstable := explosive(search.coefs, specification.lags)).all():
        search = subset(search, ~unstable)
    parts, n = specification.history(search).mean_parts[:, RATE], len(SHOCKS)
    oil, rest = parts[:, n + 1 : -1].sum(axis=1), parts[:, n] + parts[:, -1]
    labels = {
        "scheme": [specification.scheme],
        "period": specification.periods,
        "source": [*SHOCKS, "oil", "constant_and_initial"],
    }
    return long_table(labels, value=np.column_stack([parts[:, :n], oil, rest])).assign(
        draws=len(search.coefs)
    )


def shock_table(model: str, periods: pd.PeriodIndex, draws: np.ndarray) -> pd.DataFrame:
    return band_table({"model": [model], "period": periods}, bands(draws))
