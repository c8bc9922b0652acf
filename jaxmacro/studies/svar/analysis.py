"""One country's responses, decompositions, shocks and forecasts, as tables."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.studies.common.summaries import band_table, bands, long_table
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_summary import history_draws, response_draws
from jaxmacro.var.responses import median_target
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import Admissible

FAN = {"lower_90": 0.05, "upper_90": 0.95}
OTHER_SHOCKS, INITIAL = "unidentified shocks", "initial conditions"
Tables = dict[str, pd.DataFrame]


class Analysis(NamedTuple):
    scheme: Scheme
    lags: int
    horizon: int
    cumulative: Sequence[str]


def response_tables(country: str, search: Admissible, how: Analysis) -> tuple[Tables, np.ndarray]:
    """The tables, and the responses with the axes variable, named shock, horizon and draw."""
    names, shocks = how.scheme.variables, how.scheme.shocks
    summed = tuple(name in how.cumulative for name in names)
    both = response_draws(search, lags=how.lags, horizon=how.horizon, cumulative=summed)
    responses, shares = (np.moveaxis(draws[:, :, : len(shocks)], 0, 2) for draws in both)
    if not np.isfinite(shares).all():
        raise InputError(
            f"{country}: the responses explode. Use growth rates or a shorter horizon."
        )
    labels = {"variable": names, "shock": shocks, "horizon": range(how.horizon + 1)}
    band = bands(responses)
    best = int(median_target(responses.reshape(-1, responses.shape[-1]).T, band[0].ravel()))
    tables = {
        "irf": band_table(labels, band),
        "median_target": long_table(labels, value=responses[..., best]).assign(draw=best),
        "variance_shares": band_table(labels, bands(shares)).assign(mean=shares.mean(-1).ravel()),
    }
    return tables, responses


def history_tables(search: Admissible, data: VarData, how: Analysis) -> Tables:
    history, periods = history_draws(search, data, lags=how.lags), data.series.index[how.lags :]
    n, named = len(how.scheme.variables), len(how.scheme.shocks)
    # The lags of one exogenous series count as one source.
    exogenous = [name.rsplit("(-", 1)[0] for name in data.exogenous]
    sources = [*how.scheme.shocks, *[OTHER_SHOCKS] * (n - named), *exogenous, INITIAL]
    distinct = list(dict.fromkeys(sources))
    parts = history.mean_parts @ np.equal.outer(sources, distinct)
    labels = {"variable": how.scheme.variables, "period": periods, "source": distinct}
    shocks = bands(history.shocks[:, :named].swapaxes(0, 1))
    coefficients = {"regressor": data.regressor_names(how.lags), "variable": how.scheme.variables}
    return {
        "history": long_table(labels, value=parts.swapaxes(0, 1)).assign(draws=history.averaged),
        "shocks": band_table({"shock": how.scheme.shocks, "period": periods}, shocks),
        "coefficients": band_table(coefficients, bands(np.moveaxis(search.coefs, 0, -1))),
        "series": long_table(
            {"variable": how.scheme.variables, "period": data.series.index},
            value=data.series.to_numpy().T,
        ),
    }


def forecast_table(
    draws: Mapping[str, np.ndarray], periods: pd.PeriodIndex, variables: Sequence[str]
) -> pd.DataFrame:
    paths = np.stack(list(draws.values())).swapaxes(1, 2)
    table = band_table(
        {"kind": list(draws), "variable": variables, "period": periods}, bands(paths)
    )
    return table.assign(**{name: np.quantile(paths, q, axis=-1).ravel() for name, q in FAN.items()})
