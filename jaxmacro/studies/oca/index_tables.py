"""The index, its posterior and its sensitivity to each country, as tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.studies.common.summaries import BAND, bands, long_table
from jaxmacro.studies.common.validate import PeriodLike, comma_separated, period_within
from jaxmacro.studies.oca.index import (
    bhatia_davis_bound,
    leave_one_out_effects,
    moments,
)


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


def index_tables(
    medians: pd.DataFrame,
    share_draws: np.ndarray,
    gdp_weights: np.ndarray,
    window: int,
    dates: tuple[pd.Period, pd.Period],
) -> tuple[dict[str, pd.DataFrame], dict[str, np.ndarray]]:
    """The tables, and both indices by period and draw.

    `medians` has one column a country, and `share_draws` the axes country, period and draw.
    """
    shares, periods = medians.to_numpy().T, medians.index[window - 1 :]
    first, last = (periods.get_loc(date) for date in dates)
    raw, index, extras, effects, index_draws = (dict[str, np.ndarray]() for _ in range(5))
    changes = []
    for suffix, weights in {"": np.ones(len(shares)), "_weighted": gdp_weights}.items():
        name, unsmoothed = f"snr{suffix}", moments(shares, weights)
        smooth = unsmoothed.smoothed(window)
        raw |= {f"mean{suffix}": unsmoothed.mean, f"sd{suffix}": unsmoothed.sd}
        index |= {f"mean{suffix}": smooth.mean, f"sd{suffix}": smooth.sd, name: smooth.snr}
        bound = bhatia_davis_bound(smooth.mean, weights)
        extras |= {f"sd{suffix}_bound": bound, f"{name}_bound": smooth.mean / bound}
        draws = index_draws[name] = moments(share_draws, weights).smoothed(window).snr
        extras |= {f"{name}_draws_{key}": v for key, v in zip(BAND, bands(draws), strict=True)}
        rise = draws[last] - draws[first]
        changes.append(
            {"index": name, "start": dates[0], "end": dates[1]}
            | {
                "change": smooth.snr[last] - smooth.snr[first],
                "probability_rose": (rise > 0).mean(),
            }
            | dict(zip(BAND, bands(rise), strict=True))
        )
        if len(shares) > 2:
            effects[f"effect{suffix}"] = leave_one_out_effects(shares, weights, window)

    tables = {
        "index": long_table({"period": periods}, **index, **extras),
        "moments": long_table({"period": medians.index}, **raw),
        "index_change": pd.DataFrame(changes),
    }
    if effects:
        labels = {"country": medians.columns, "period": periods}
        tables["leave_one_out"] = long_table(labels, **effects)
    return tables, index_draws
