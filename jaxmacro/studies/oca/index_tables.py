"""The joint posterior of the index, and the paper's formula, as tables."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.oca.aggregation import bhatia_davis_bound, index, moments
from jaxmacro.oca.blocks import Union
from jaxmacro.studies.common.summaries import BAND, band_table, bands, long_table
from jaxmacro.studies.common.validate import PeriodLike, comma_separated, period_within

Tables = dict[str, pd.DataFrame]
SUFFIXES = {"equal": "", "gdp": "_weighted"}


def dates_to_compare(
    between: str | Iterable[PeriodLike] | None, periods: pd.PeriodIndex
) -> tuple[pd.Period, pd.Period]:
    """The two dates asked for, or the index's first and last."""
    if between is None:
        return periods[0], periods[-1]
    dates = [period_within(text, periods, "--between") for text in comma_separated(between)]
    if len(dates) != 2 or dates[0] >= dates[1]:
        raise InputError(
            f"--between takes an earlier and a later period, such as {periods[0]},{periods[-1]}."
        )
    return dates[0], dates[1]


def leave_one_out_effects(shares: np.ndarray, weights: np.ndarray, window: int) -> np.ndarray:
    """By country and period: the index, less the index of the other countries."""
    whole = index(shares, weights, window=window)
    return np.stack(
        [whole - index(shares, x, window=window) for x in weights * (1 - np.eye(len(weights)))]
    )


def paper_tables(
    medians: pd.DataFrame, weightings: Mapping[str, np.ndarray], window: int
) -> Tables:
    """From the countries' median shares, which have a column each after `period`."""
    medians = medians.set_index("period")
    shares, periods = medians.to_numpy().T, {"period": medians.index[window - 1 :]}
    raw, smooth, bounds, effects = (dict[str, Any]() for _ in range(4))
    for name, weights in weightings.items():
        suffix, (mean, sd) = SUFFIXES[name], moments(shares, weights, window=window)
        raw[f"mean{suffix}"], raw[f"sd{suffix}"] = moments(shares, weights, window=1)
        smooth |= {f"mean{suffix}": mean, f"sd{suffix}": sd}
        smooth[f"snr{suffix}"] = index(shares, weights, window=window)
        bound = bhatia_davis_bound(mean, weights)
        bounds |= {f"sd{suffix}_bound": bound, f"snr{suffix}_bound": mean / (bound + (mean == 0))}
        if len(shares) > 2:
            effects[f"effect{suffix}"] = leave_one_out_effects(shares, weights, window)
    tables = {
        "index": long_table(periods, **smooth, **bounds),
        "moments": long_table({"period": medians.index}, **raw),
    }
    if effects:
        tables["leave_one_out"] = long_table({"country": medians.columns} | periods, **effects)
    return tables


def _ranks(countries: pd.Series, shares: np.ndarray) -> pd.DataFrame:
    """From each country's average share over the sample, by country and draw."""
    return band_table({"country": countries}, bands(shares)).assign(
        probability_lowest=(shares == shares.min(0)).mean(1),
        probability_highest=(shares == shares.max(0)).mean(1),
    )


def joint_tables(tables: Tables, union: Union, dates: tuple[pd.Period, pd.Period]) -> Tables:
    """The tables so far, led by those of the joint posterior."""
    paper, draws = tables["index"].set_index("period"), np.array(union.indices)
    (first, last), band = (paper.index.get_loc(date) for date in dates), bands(draws, axis=1)
    rise, names = draws[..., last] - draws[..., first], [f"snr{x}" for x in SUFFIXES.values()]
    change = {
        "index": names,
        "start": dates[0],
        "end": dates[1],
        "change": bands(rise)[0],
        "probability_rose": (rise > 0).mean(1),
    }
    beside = {
        f"{name}_draws_{key}": band[row, column]
        for column, name in enumerate(names)
        for row, key in enumerate(BAND)
    }
    joint = {
        "joint_index": band_table({"period": paper.index, "weighting": list(SUFFIXES)}, band.mT),
        "index_change": pd.DataFrame(change | dict(zip(BAND, bands(rise), strict=True))),
        "joint_shares": _ranks(tables["weights"]["country"], np.mean(union.symmetric, axis=1)),
    }
    return joint | tables | {"index": tables["index"].assign(**beside)}
