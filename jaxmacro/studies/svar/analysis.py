"""One country's responses, decompositions, shocks and forecasts, as tables."""

from functools import partial

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import over_draws
from jaxmacro.studies.common.summaries import band_table, bands, long_table
from jaxmacro.studies.common.var_summary import history_draws, response_draws
from jaxmacro.studies.svar.plan import INITIAL, OTHER_SHOCKS, Plan
from jaxmacro.var.analysis import predictive_paths
from jaxmacro.var.responses import median_target
from jaxmacro.var.search import Admissible

FAN = {"lower_90": 0.05, "upper_90": 0.95}
Tables = dict[str, pd.DataFrame]


def response_tables(country: str, search: Admissible, plan: Plan) -> tuple[Tables, np.ndarray]:
    """The tables, and the responses with the axes variable, named shock, horizon and draw."""
    names, shocks = plan.scheme.variables, plan.scheme.shocks
    summed = tuple(name in plan.cumulative for name in names)
    both = response_draws(search, lags=plan.design.lags, horizon=plan.horizon, cumulative=summed)
    responses, shares = (np.moveaxis(draws[:, :, : len(shocks)], 0, 2) for draws in both)
    if not np.isfinite(shares).all():
        raise InputError(
            f"{country}: the responses explode. Use growth rates or a shorter horizon."
        )
    labels = {"variable": names, "shock": shocks, "horizon": range(plan.horizon + 1)}
    band = bands(responses)
    best = int(median_target(responses.reshape(-1, responses.shape[-1]).T, band[0].ravel()))
    tables = {
        "irf": band_table(labels, band),
        "median_target": long_table(labels, value=responses[..., best]).assign(draw=best),
        "variance_shares": band_table(labels, bands(shares)).assign(mean=shares.mean(-1).ravel()),
    }
    return tables, responses


def history_tables(country: str, search: Admissible, plan: Plan) -> Tables:
    data, lags = plan.data[country].var, plan.design.lags
    variables, named = plan.scheme.variables, plan.scheme.shocks
    history, periods = history_draws(search, data, lags=lags), data.series.index[lags:]
    # The lags of one exogenous series count as one source.
    exogenous = [name.rsplit("(-", 1)[0] for name in data.exogenous]
    sources = [*named, *[OTHER_SHOCKS] * (len(variables) - len(named)), *exogenous, INITIAL]
    distinct = list(dict.fromkeys(sources))
    parts = history.mean_parts @ np.equal.outer(sources, distinct)
    labels = {"variable": variables, "period": periods, "source": distinct}
    shocks = bands(history.shocks[:, : len(named)].swapaxes(0, 1))
    coefficients = {"regressor": data.regressor_names(lags), "variable": variables}
    return {
        "history": long_table(labels, value=parts.swapaxes(0, 1)).assign(draws=history.averaged),
        "shocks": band_table({"shock": named, "period": periods}, shocks),
        "coefficients": band_table(coefficients, bands(np.moveaxis(search.coefs, 0, -1))),
        "series": long_table(
            {"variable": variables, "period": data.series.index}, value=data.series.to_numpy().T
        ),
    }


def forecast_table(country: str, search: Admissible, plan: Plan) -> pd.DataFrame:
    """Predictive bands, with and without the conditions on future paths."""
    future, lags = plan.futures[country], plan.design.lags
    key = item_key(plan.sampling.seed, country, "forecast")
    known = plan.data[country].var.arrays()[0][-lags:], future.exogenous
    predict = partial(
        predictive_paths, key=key, known=known, values=future.values, lags=lags, cells=future.cells
    )
    draws = over_draws(predict, search.coefs, search.impact, np.arange(len(search.coefs)))
    paths = np.stack(list(draws.values())).swapaxes(1, 2)
    labels = {"kind": list(draws), "variable": plan.scheme.variables, "period": future.periods}
    table = band_table(labels, bands(paths))
    return table.assign(**{name: np.quantile(paths, q, axis=-1).ravel() for name, q in FAN.items()})
