"""What `--pandemic` means for each of the study's models.

              SVAR-X      Factor models, regressions    TVP-SVAR
stop          to 2019     to 2019                       to 2019
drop          without it  without it                    to 2019, as it can have no gap
scale         scaled      without it                    all: its volatility drifts
"""

import numpy as np
import pandas as pd

from jaxmacro.data.checks import in_pandemic
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import span
from jaxmacro.errors import InputError
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.passthrough.components import MINIMUM_QUARTERS
from jaxmacro.studies.passthrough.inputs import for_lags

DEFAULT = "stop"
_LAST_YEAR_BEFORE = 2019


def pandemic_treated(data: VarData, treatment: str, lags: int, log: DataLog) -> VarData:
    """The data with the weights that the SVAR-X and all its variants take."""
    treated = with_pandemic_treated(for_lags(data, lags), treatment, lags=lags, log=log)
    if treated.weights is None:
        return data
    return data._replace(weights=treated.weights.reindex(data.series.index, fill_value=1.0))


def inflation_periods(periods: pd.PeriodIndex, treatment: str, log: DataLog) -> pd.PeriodIndex:
    """Those of the shock's periods whose inflation the models see."""
    if treatment == "keep":
        return periods
    out = periods.year > _LAST_YEAR_BEFORE if treatment == "stop" else in_pandemic(periods)
    if np.any(out):
        if (left := np.sum(~out)) < MINIMUM_QUARTERS:
            raise InputError(
                f"--pandemic {treatment} leaves {left} quarters of {span(periods)}, and the models "
                f"need {MINIMUM_QUARTERS}. Start earlier, or choose another --pandemic."
            )
        log.step(f"Pandemic: the models of countries' inflation leave out {span(periods[out])}.")
    return periods[~out]


def for_drifting_svar(data: VarData, treatment: str, log: DataLog) -> VarData:
    early = data.series.index.year <= _LAST_YEAR_BEFORE
    if early.all() or treatment in ("keep", "scale"):
        return data
    log.step(f"Pandemic: the TVP-SVAR ends in {_LAST_YEAR_BEFORE}.")
    return VarData(data.series[early], data.exogenous[early])
