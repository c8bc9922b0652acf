"""The paper's TVP-SVAR with stochastic volatility (appendix A.2.3), identified period by period."""

from functools import partial
from typing import Any

import numpy as np

from jaxmacro.errors import EstimationError
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.runner import run_each
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.passthrough.chains import Chains, diagnostics, draws_last, some_dates
from jaxmacro.studies.passthrough.exchange_rate import (
    HORIZON,
    OWN_SHOCK,
    UNION,
    Specification,
    shock_table,
)
from jaxmacro.studies.passthrough.inputs import for_lags, without_oil
from jaxmacro.studies.passthrough.schemes import SCHEMES, VARIABLES
from jaxmacro.var.drifting.gibbs import DriftingDraw
from jaxmacro.var.drifting.model import Drift, DriftingVar, drifting_var
from jaxmacro.var.drifting.signs import PeriodShock, period_shock
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import ReducedForm
from jaxmacro.var.restrictions import parse_restrictions

NAME = "TVP-SVAR"
DRIFT = Drift(volatility=0.1)
"""Primiceri's, but for volatility: from his 0.01 a chain moves too slowly on a short sample."""
_MOST_DRAWS = 250  # admissible ones in each period


def _banded(own: PeriodShock) -> PeriodShock:
    return own._replace(responses=bands(own.responses).mT)


def _identified(
    main: Specification, model: DriftingVar, draws: DriftingDraw, progress: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Draws of the exchange rate shock, and the bands of the responses to it, by period."""
    how, periods, wanted = main.sampling, main.periods, min(main.sampling.draws, _MOST_DRAWS)
    identify = partial(
        period_shock,
        layout=Layout(len(VARIABLES), main.lags),
        scheme=parse_restrictions(SCHEMES[main.scheme], VARIABLES),
        shock=OWN_SHOCK,
        horizon=HORIZON,
        draws=wanted,
        budget=np.int64(how.budget),
    )
    keys = [item_key(how.seed, NAME, str(period)) for period in periods]
    by_period = (part.reshape(-1, *part.shape[2:]).swapaxes(0, 1) for part in draws[:2])
    items = list(zip(keys, map(ReducedForm, *by_period), model.x, model.y, strict=True))

    def done(t: int, own: PeriodShock) -> None:
        if own.found < wanted:
            raise EstimationError(
                f"In {periods[t]}, {own.proposals:,} proposals gave {own.found} of {wanted} "
                "admissible draws. Change the sample, or raise --budget."
            )
        advance(1)

    with progress_bar(f"{NAME} signs", len(periods), show=progress) as advance:
        found = run_each(identify, items, then=_banded, done=done)
    return np.stack([x.size for x in found]), np.stack([x.responses for x in found], axis=1)


def drifting_svar(main: Specification, chains: Chains) -> dict[str, Any]:
    """Rows to add, by table."""
    data = for_lags(without_oil(main.data), main.lags)
    model = drifting_var(data.arrays()[0], lags=main.lags, drift=DRIFT)
    draws = chains.run(NAME, {UNION: [model] * chains.number})[UNION]
    shocks, responses = _identified(main, model, draws, chains.progress)

    periods, dates = main.periods, some_dates(len(main.periods))
    deviations = np.linalg.norm(draws.root, axis=-1)
    labels = {"period": periods, "variable": VARIABLES}
    tables = {
        "shocks": shock_table(NAME, main.periods, shocks),
        "drifting_irf": band_table(labels | {"horizon": range(HORIZON + 1)}, responses),
        "volatility": band_table(labels, bands(draws_last(deviations))),
    }
    regressors, middle = data.regressor_names(main.lags), dates[1:2]
    monitored = {
        "coefficient": (draws.coefs[:, :, middle], [periods[middle], regressors, VARIABLES]),
        "volatility": (deviations[:, :, dates], [periods[dates], VARIABLES]),
        "drift": (draws.drift, [["coefficients", "relations", "volatility"]]),
    }
    return {**tables, "diagnostics": diagnostics(NAME, monitored)}
