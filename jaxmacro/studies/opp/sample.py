"""The periods on which effects and forecast errors are estimated."""

from dataclasses import replace

import numpy as np
import pandas as pd

from jaxmacro.data.checks import in_pandemic, warn_if_pandemic
from jaxmacro.data.periods import parse_period, span
from jaxmacro.errors import InputError
from jaxmacro.studies.lp.sample import within
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.options import OppOptions

LAST_CALM_YEAR = 2019


def with_pandemic_settled(options: OppOptions) -> OppOptions:
    pandemic = options.pandemic or ("stop" if options.end is None else "keep")
    if pandemic == "scale" and options.effects != "svar":
        raise InputError(
            "--pandemic scale needs a VAR. Choose stop, drop or keep, or add --effects svar."
        )
    start = None if options.start is None else parse_period(options.start)
    if pandemic == "stop" and start is not None and start.year > LAST_CALM_YEAR:
        raise InputError(
            f"--start is {start}, and the estimation stops before the pandemic. Start earlier, or "
            "choose --pandemic drop or keep."
        )
    return replace(options, pandemic=pandemic)


def in_sample(table: pd.DataFrame, inputs: Inputs, name: str) -> pd.DataFrame:
    """The rows from --start to --end, or to where the pandemic stops the estimation."""
    options = inputs.options
    table = within(table, options.start, options.end, name)
    if options.pandemic != "stop" or table.index[-1].year <= LAST_CALM_YEAR:
        return table
    if table.index[0].year > LAST_CALM_YEAR:
        raise InputError(
            f"{name} covers {span(table.index)}, and the estimation stops before the pandemic. "
            "Give earlier values, or choose --pandemic drop or keep."
        )
    inputs.dataset.log.step(
        f"Pandemic: the estimation stops with {LAST_CALM_YEAR}; later rounds are still tested."
    )
    return table[table.index.year <= LAST_CALM_YEAR]


def left_out(periods: pd.PeriodIndex, inputs: Inputs, what: str) -> np.ndarray:
    """The periods that the pandemic's treatment takes from an estimate that has no VAR."""
    log, dropped = inputs.dataset.log, in_pandemic(periods)
    if inputs.options.pandemic == "keep":
        warn_if_pandemic(periods.asfreq("Q"), log=log, remedy="Choose --pandemic stop or drop.")
        return np.zeros(len(periods), bool)
    if dropped.any():
        log.step(f"Pandemic: {span(periods[dropped])} are left out of {what}.")
    return dropped
