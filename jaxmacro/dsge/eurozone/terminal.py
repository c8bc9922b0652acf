"""The paper's way to solve the model, for `solve_stacked`."""

from types import MappingProxyType
from typing import Any

from jaxtyping import Array, Float

from jaxmacro.dsge.dynamics import impulse_responses
from jaxmacro.dsge.eurozone.equations import EURO, model
from jaxmacro.dsge.eurozone.parameters import REGIONS
from jaxmacro.dsge.model import Params, Values
from jaxmacro.dsge.stacked import solve_stacked
from jaxmacro.sampling.compiler import brief

AS_PRINTED = MappingProxyType({"floating": 1.0})
"""Both parity conditions, and so under one central bank nothing to pin the nominal rate."""


def terminal_conditions(lag: Values, now: Values, lead: Values) -> list[Any]:
    """No output gap, inflation at its target, and constant spending and foreign assets.

    Args:
        lag, now, lead: The variables by name, before, at and after the terminal date.
    """
    return [
        *(now[f"{name}_{r}"] for name in ("gap", "pi") for r in REGIONS),
        *(lead[f"g_{r}"] - now[f"g_{r}"] for r in REGIONS),
        *(now[f"bf_{r}"] - lag[f"bf_{r}"] for r in EURO),
        lead.q - (lead.rxr_S - lead.rxr_N),
    ]


@brief
def printed_responses(
    params: Params, shock_factor: Any, horizon: int, periods: Array
) -> Float[Array, "horizon variable shock"]:
    """Those of the model as printed, with the terminal date `periods` ahead."""
    printed = {**params, **AS_PRINTED}
    solution = solve_stacked(model(), printed, periods=periods, terminal=terminal_conditions)
    return impulse_responses(solution._replace(shock_factor=shock_factor), horizon=horizon)
