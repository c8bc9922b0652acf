"""What the paper's solver gives for the printed model, at several terminal dates."""

import jax.numpy as jnp
import numpy as np
import pandas as pd
from jaxtyping import Array

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.dynamics import impulse_responses
from jaxmacro.dsge.eurozone.terminal import AS_PRINTED, terminal_conditions
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.stacked import solve_stacked
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common.summaries import long_table

TERMINAL_DATES = (20, 50, 100, 200, 400)
_HORIZON = 20
_VARIABLES = ("y_N", "y_S", "pi_N", "pi_S", "q")


@kernel()
def _responses(params: Params, sizes: Array, periods: int) -> Array:
    model = eurozone.model()
    solution = solve_stacked(model, params, periods=periods, terminal=terminal_conditions)
    responses = impulse_responses(solution._replace(shock_factor=jnp.diag(sizes)), horizon=_HORIZON)
    return responses[:, model.positions(_VARIABLES)].transpose(1, 2, 0)


def terminal_tables(params: Params, history: Innovations) -> dict[str, pd.DataFrame]:
    printed, sizes = {**params, **AS_PRINTED}, history.values.std(axis=0)
    labels = {
        "terminal_date": TERMINAL_DATES,
        "variable": _VARIABLES,
        "shock": eurozone.model().shocks,
        "horizon": range(_HORIZON + 1),
    }
    responses = np.stack([_responses(printed, sizes, periods) for periods in TERMINAL_DATES])
    return {"terminal_irf": long_table(labels, value=responses)}
