"""What the shocks do: the paper's section 4 and its Table 3."""

from typing import Any

import jax.numpy as jnp
import numpy as np
import pandas as pd

from jaxmacro.dsge import dynamics, eurozone
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.regimes.economy import Economy

HORIZON = 40
_QUARTERS_AHEAD = (4, 12, 20, 40)
_DECOMPOSED = [f"{name}_{region}" for name in ("y", "pi") for region in "NSE"]
_RESPONDING = [*_DECOMPOSED, "gap_N", "gap_S", "R_N", "R_S", "rxr_N", "rxr_S", "q"]


@kernel()
def _anatomy(found: Innovations) -> Any:
    solution = found.solution._replace(shock_factor=jnp.diag(found.values.std(axis=0)))
    return (
        dynamics.impulse_responses(solution, horizon=HORIZON),
        dynamics.variance_decomposition(solution, horizon=HORIZON - 1),
        dynamics.historical_decomposition(solution, found.values, found.start),
    )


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
    responses, shares, history = _anatomy(found)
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
