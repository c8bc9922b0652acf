"""The paper's way to solve the model, for `solve_stacked`."""

from types import MappingProxyType
from typing import Any

from jaxmacro.dsge.eurozone.equations import EURO
from jaxmacro.dsge.eurozone.parameters import REGIONS
from jaxmacro.dsge.model import Values

AS_PRINTED = MappingProxyType({"floating": 1.0})
"""Both parity conditions, and so under one central bank nothing to pin the nominal rate."""


def terminal_conditions(lag: Values, now: Values, lead: Values) -> list[Any]:
    """No output gap, inflation at its target, and constant spending and foreign assets."""
    return [
        *(now[f"{name}_{r}"] for name in ("gap", "pi") for r in REGIONS),
        *(lead[f"g_{r}"] - now[f"g_{r}"] for r in REGIONS),
        *(now[f"bf_{r}"] - lag[f"bf_{r}"] for r in EURO),
        lead.q - (lead.rxr_S - lead.rxr_N),
    ]
