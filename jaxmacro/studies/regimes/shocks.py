"""What the shocks do: the paper's section 4 and its Table 3."""

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.eurozone.terminal import printed_responses
from jaxmacro.dsge.indirect.innovations import Innovations, effects
from jaxmacro.dsge.model import Params
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.regimes.economy import Economy

HORIZON = 40
_QUARTERS_AHEAD = (4, 12, 20, 40)
_DECOMPOSED = [f"{name}_{region}" for name in ("y", "pi") for region in "NSE"]
_RESPONDING = [*_DECOMPOSED, "gap_N", "gap_S", "R_N", "R_S", "rxr_N", "rxr_S", "q"]
_TERMINAL_DATES, _TERMINAL_HORIZON = (20, 50, 100, 200, 400), 20
_UNSETTLED = ("y_N", "y_S", "pi_N", "pi_S", "q")


def _innovation_tables(innovations: pd.DataFrame) -> dict[str, pd.DataFrame]:
    moving = innovations.loc[:, innovations.std() > 0]
    names = list(moving)
    return {
        "innovations": innovations.reset_index(),
        "shocks": long_table(
            {"shock": names},
            sd=moving.std(ddof=0),
            autocorrelation=moving.apply(pd.Series.autocorr),
        ),
        "shock_correlations": long_table({"shock": names, "other": names}, value=moving.corr()),
    }


def shock_tables(economy: Economy, found: Innovations) -> dict[str, pd.DataFrame]:
    model, periods = eurozone.model(), economy.periods
    responses, shares, history = run(effects, found, HORIZON)
    shocks, decomposed = list(model.shocks), model.positions(_DECOMPOSED)
    parts = np.concatenate([history.contributions, history.initial[..., None]], axis=2)
    rates = ["rxr_N", "rxr_S"]
    return _innovation_tables(pd.DataFrame(found.values, periods, shocks)) | {
        "irf": long_table(
            {"variable": _RESPONDING, "shock": shocks, "horizon": range(HORIZON + 1)},
            value=responses[:, model.positions(_RESPONDING)].transpose(1, 2, 0),
        ),
        "variance_decomposition": long_table(
            {"quarters": _QUARTERS_AHEAD, "variable": _DECOMPOSED, "shock": shocks},
            share=100 * shares[np.array(_QUARTERS_AHEAD) - 1][:, decomposed],
        ),
        "historical_decomposition": long_table(
            {"period": periods, "variable": _DECOMPOSED, "shock": [*shocks, "initial"]},
            value=parts[:, decomposed],
        ),
        "exchange_rates": long_table(
            {"period": periods, "variable": rates},
            observed=economy.deviations.loc[periods, rates],
            implied=parts.sum(axis=2)[:, model.positions(rates)],
        ),
    }


def terminal_tables(params: Params, found: Innovations) -> dict[str, pd.DataFrame]:
    """What the paper's solver gives for the printed model, at several terminal dates."""
    model, sizes = eurozone.model(), np.diag(found.values.std(axis=0))
    given = printed_responses, params, sizes, _TERMINAL_HORIZON
    # Not as a batch, whose other rounding this indeterminate model would magnify.
    responses = np.stack([run(*given, np.int64(date)) for date in _TERMINAL_DATES])
    labels = {"terminal_date": _TERMINAL_DATES, "variable": _UNSETTLED, "shock": model.shocks}
    table = long_table(
        labels | {"horizon": range(_TERMINAL_HORIZON + 1)},
        value=np.moveaxis(responses[:, :, model.positions(_UNSETTLED)], 1, -1),
    )
    return {"terminal_irf": table}
