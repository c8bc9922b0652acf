"""The one treatment of the pandemic, for every VAR: a weight on each period's equation."""

import numpy as np
import pandas as pd

from jaxmacro.data.checks import in_pandemic, warn_if_pandemic
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import UNDATED, frequency_of, span
from jaxmacro.errors import InputError
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.var.volatility_spike import likeliest_spike

_REMEDY = "Choose --pandemic stop, drop or scale."


def with_pandemic_treated(data: VarData, treatment: str, *, lags: int, log: DataLog) -> VarData:
    """The data with the `weights` of a treatment: stop, drop, scale or keep.

    All periods remain, for decompositions and as lags. The log says what was done.
    """
    periods, used = data.series.index, data.row_weights() > 0
    if treatment == "keep":
        warn_if_pandemic(periods[used], log=log, remedy=_REMEDY)
        return data
    if frequency_of(periods) == UNDATED:
        raise InputError(
            f"--pandemic {treatment} needs dates. Add a column of periods, or use keep."
        )
    if treatment == "stop":
        touched, done = np.asarray(periods.year > 2019), "left out of the estimation"
    elif treatment == "drop":
        touched, done = in_pandemic(periods), "left out of the estimation, except as lags"
    else:
        since = periods.asi8 - pd.Period("2020-03", "M").asfreq(periods.freq, "start").ordinal
        touched, done = since >= 0, "estimated with larger shocks, after Lenza and Primiceri (2022)"
    if not (touched & used).any():
        return data
    log.step(f"Pandemic: {span(periods[touched & used])} are {done}.")
    if treatment != "scale":
        return data.weighted(~touched)
    if (~touched & used).sum() < (needed := 2 * lags + data.exogenous.shape[1] + 2):
        raise InputError(
            f"--pandemic scale needs {needed} periods before March 2020, to tell the usual size of "
            "shocks. Start earlier, or choose drop or keep."
        )
    return data.weighted(1 / likeliest_spike(*data.arrays(), since, used, lags=lags))
