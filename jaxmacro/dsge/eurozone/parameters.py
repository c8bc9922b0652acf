"""Table 1 of Minford, Ou, Wickens and Zhu (2022), and the policy regimes of their section 5.

A name ends in its economy: N (North), S (South), W (World) or E (the euro area's central bank).
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from jaxmacro.errors import InputError

REGIONS = ("N", "S", "W")


def _named(suffixes: str, rows: Mapping[str, tuple[Any, ...]]) -> dict[str, Any]:
    return {
        f"{name}_{suffix}": value
        for name, values in rows.items()
        for suffix, value in zip(suffixes, values, strict=True)
    }


_FIXED = {
    "beta": 0.99,
    "share_N": 0.47,  # of euro area output; implied by the paper's Table 2
    # Ratios to output: consumption, government spending, taxes, deficit, debt and exports.
    **_named("NSW", {"cy": (0.49, 0.56, 0.58), "gy": (0.20, 0.21, 0.16)}),
    **_named("NSW", {"ty": (0.18, 0.17, 0.13), "dy": (0.02, 0.04, 0.03)}),
    **_named("NSW", {"by": (0.68, 0.90, 0.82), "xy": (0.43, 0.29, 0.20)}),
    # Foreign bonds over output, where Table 1 must mean percent, and the real exchange rate.
    **_named("NS", {"bfy": (0.356, -0.16), "RXR": (4.58, 5.07)}),
    # m_AB is A's imports from B and x_AB its exports to B, over A's output. The paper gives none
    # for the World, so those are assumed. Table 1 swaps the North's and the South's exports, which
    # only this way sum to their xy.
    **{"m_NS": 0.07, "m_NW": 0.34, "m_SN": 0.08, "m_SW": 0.21, "m_WN": 0.06, "m_WS": 0.04},
    **{"x_NS": 0.09, "x_NW": 0.34, "x_SN": 0.06, "x_SW": 0.22, "x_WN": 0.06, "x_WS": 0.04},
}

# Calibration, estimates, and the bounds of our search.
_REGIONAL = {
    "sigma": ((1.37, 1.37, 1.38), (1.98, 2.63, 2.17), (0.5, 5.0)),
    "phi": ((2.49, 2.49, 1.83), (2.46, 3.92, 2.93), (0.5, 5.0)),
    "theta": ((0.91, 0.91, 0.66), (0.68, 0.69, 0.64), (0.4, 0.97)),
    "lns": ((0.50, 0.50, 0.00), (0.29, 0.42, -0.03), (-0.1, 0.7)),
    "lnw": ((0.50, 0.00, 0.50), (0.31, -0.02, 0.40), (-0.1, 0.7)),
    "lsw": ((0.00, 0.50, 0.50), (-0.01, 0.44, 0.37), (-0.1, 0.7)),
    "delta": ((0.95, 0.95, 0.95), (0.94, 0.96, 0.96), (0.5, 0.98)),
    "omega": ((0.00, 0.00, 0.00), (0.07, 0.07, 0.12), (0.0, 0.2)),
    "mu": ((1.00, 1.00, 1.00), (0.81, 0.84, 0.71), (0.3, 2.0)),
    "psi": ((0.80, 0.80, 0.80), (0.74, 0.71, 0.68), (0.3, 2.0)),
    "phitau": ((0.40, 0.40, 0.40), (0.79, 0.92, 0.63), (0.1, 1.5)),
    "rhog": ((0.90, 0.96, 0.95), (0.90, 0.96, 0.95), (0.0, 0.98)),
    "rhois": ((0.53, 0.53, 0.60), (0.73, 0.82, 0.61), (0.0, 0.98)),
    "rhopp": ((0.18, 0.18, 0.15), (0.16, 0.21, 0.14), (0.0, 0.98)),
    "rhorp": ((0.97, 0.97, 0.91), (0.97, 0.97, 0.91), (0.0, 0.98)),
    "rhotau": ((0.70, 0.70, 0.70), (0.77, 0.79, 0.85), (0.0, 0.98)),
}
_MONETARY = {
    "phipi": ((1.52, 2.50), (1.93, 2.23), (1.05, 4.0)),
    "phiy": ((0.10, 0.08), (0.21, 0.33), (0.0, 1.0)),
    "rho": ((0.96, 0.60), (0.72, 0.66), (0.0, 0.98)),
    "rhomp": ((0.56, 0.81), (0.70, 0.78), (0.0, 0.98)),
}

# fiscal_AB is the cut in A's spending for each point of B's output gap. own_target is the weight
# that each region's central bank puts on its own economy, and floating frees their exchange rate.
FISCAL_RULES = ("fiscal_NE", "fiscal_NS", "fiscal_NN", "fiscal_SS")
_BASE_CASE = dict.fromkeys((*FISCAL_RULES, "own_target", "floating"), 0.0)


def _column(number: int) -> Mapping[str, float]:
    regional = _named("NSW", {name: row[number] for name, row in _REGIONAL.items()})
    monetary = _named("EW", {name: row[number] for name, row in _MONETARY.items()})
    return MappingProxyType(_FIXED | regional | monetary | _BASE_CASE)


CALIBRATED = _column(0)
PUBLISHED = _column(1)
BOUNDS: Mapping[str, tuple[float, float]] = MappingProxyType(
    _named("NSW", {name: (row[2],) * 3 for name, row in _REGIONAL.items()})
    | _named("EW", {name: (row[2],) * 2 for name, row in _MONETARY.items()})
)

REGIMES = (
    "Base case",
    "Federal union",
    "Transfer union",
    "Active North",
    "Active South",
    "Both active",
    "Two euros",
    "Two euros, active",
)
TWO_EURO_RULE: Mapping[str, float] = MappingProxyType(
    {"phipi_E": 2.23, "phiy_E": 0.42, "rho_E": 0.59}
)
"""The rule that the paper gives each central bank in regimes 6 and 7 (its footnote 6)."""


def regime(
    number: int, params: Mapping[str, Any] = PUBLISHED, *, two_euro_rule: bool = True
) -> dict[str, Any]:
    """The parameters under a regime.

    Args:
        number: From 0 (the base case) to 7, as in `REGIMES`. It is static.
        params: Those of the economy, which the regime's own replace.
        two_euro_rule: Without it, the central banks of regimes 6 and 7 keep the rule in `params`.
    """
    if number not in range(len(REGIMES)):
        raise InputError(f"There is no regime {number!r}. Give 0 for the base case, or 1 to 7.")
    both = {"fiscal_NN": 1.0, "fiscal_SS": 1.0}
    two_euros = {"own_target": 1.0, "floating": 1.0, **(TWO_EURO_RULE if two_euro_rule else {})}
    changes: tuple[dict[str, float], ...] = (
        {},
        {"fiscal_NE": 1.0},
        {"fiscal_NS": 1.0},
        {"fiscal_NN": 1.0},
        {"fiscal_SS": 1.0},
        both,
        two_euros,
        two_euros | both,
    )
    return {**params, **_BASE_CASE, **changes[number]}
