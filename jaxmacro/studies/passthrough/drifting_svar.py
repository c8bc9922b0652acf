"""The paper's TVP-SVAR with stochastic volatility (appendix A.2.3), identified period by period."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.errors import EstimationError
from jaxmacro.sampling.gibbs import Schedule
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.summaries import band_table, bands
from jaxmacro.studies.common.var_summary import response_draws
from jaxmacro.studies.passthrough.chains import Chains, Monitored, draws_last, some_dates
from jaxmacro.studies.passthrough.exchange_rate import (
    HORIZON,
    OWN_SHOCK,
    UNION,
    Specification,
    shock_table,
)
from jaxmacro.studies.passthrough.inputs import for_lags, without_oil
from jaxmacro.studies.passthrough.schemes import SCHEMES, VARIABLES
from jaxmacro.var.drifting.gibbs import DRIFTING_SAMPLER, DriftingDraw
from jaxmacro.var.drifting.model import Drift, DriftingVar, drifting_var
from jaxmacro.var.drifting.signs import search_period
from jaxmacro.var.layout import Layout
from jaxmacro.var.restrictions import parse_restrictions

NAME = "TVP-SVAR"
DRIFT = Drift(volatility=0.1)
"""Primiceri's, but for volatility: from his 0.01 a chain moves too slowly on a short sample."""
_MOST_DRAWS = 250  # admissible ones in each period


class DriftingSvar(NamedTuple):
    tables: dict[str, pd.DataFrame]
    monitored: Monitored


def drifting_schedule(chains: Chains) -> Schedule:
    return chains.schedule(shorter=15, burn_in=0.2)


def _identified(
    main: Specification, model: DriftingVar, draws: DriftingDraw, progress: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Draws of the exchange rate shock, and the bands of the responses to it, by period."""
    scheme, how = parse_restrictions(SCHEMES[main.scheme], VARIABLES), main.sampling
    layout, wanted = Layout(len(VARIABLES), main.lags), min(how.draws, _MOST_DRAWS)
    coefs, root = (np.concatenate(part) for part in (draws.coefs, draws.root))
    periods = main.periods
    with progress_bar(f"{NAME} signs", len(periods), show=progress) as advance:

        def identify(t: int) -> tuple[np.ndarray, np.ndarray]:
            key = item_key(how.seed, NAME, str(periods[t]))
            search = search_period(
                key, coefs[:, t], root[:, t], layout, scheme, draws=wanted, budget=how.budget
            )
            if len(search.coefs) < wanted:
                raise EstimationError(
                    f"In {periods[t]}, {search.proposals:,} proposals gave {len(search.coefs)} of "
                    f"{wanted} admissible draws. Change the sample, or raise --budget."
                )
            errors = model.y[t] - model.x[t] @ search.coefs
            shocks = np.linalg.solve(search.impact, errors[..., None])[:, OWN_SHOCK, 0]
            responses = response_draws(search, lags=main.lags, horizon=HORIZON)[0]
            advance(1)
            return shocks, bands(responses[:, :, OWN_SHOCK]).mT

        shocks, responses = zip(*map_in_threads(identify, range(len(periods))), strict=True)
    return np.stack(shocks), np.stack(responses, axis=1)


def drifting_svar(main: Specification, chains: Chains) -> DriftingSvar:
    data = for_lags(without_oil(main.data), main.lags)
    model = drifting_var(data.arrays()[0], lags=main.lags, drift=DRIFT)
    models = {UNION: [model] * chains.number}
    draws = chains.run(NAME, DRIFTING_SAMPLER, models, drifting_schedule(chains))[UNION]
    shocks, responses = _identified(main, model, draws, chains.progress)

    periods, dates = main.periods, some_dates(len(main.periods))
    deviations = np.linalg.norm(draws.root, axis=-1)
    labels = {"period": periods, "variable": VARIABLES}
    tables = {
        "shocks": shock_table(NAME, main.periods, shocks),
        "drifting_irf": band_table(labels | {"horizon": range(HORIZON + 1)}, responses),
        "volatility": band_table(labels, bands(draws_last(deviations))),
    }
    regressors = data.regressor_names(main.lags)
    monitored = {
        "coefficient": (
            draws.coefs[:, :, dates[1:2]],
            [periods[dates[1:2]], regressors, VARIABLES],
        ),
        "volatility": (deviations[:, :, dates], [periods[dates], VARIABLES]),
        "drift": (draws.drift, [["coefficients", "relations", "volatility"]]),
    }
    return DriftingSvar(tables, monitored)
