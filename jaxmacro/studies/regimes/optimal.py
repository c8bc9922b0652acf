"""Beyond the paper: the best coefficients within each regime, and how far to trust them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone, policy
from jaxmacro.dsge.eurozone.equations import EURO, euro_area
from jaxmacro.dsge.eurozone.parameters import FISCAL_RULES
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.policy.rules import OptimalRule
from jaxmacro.dsge.search_space import Bounds

MONETARY_RULE = ("phipi_E", "phiy_E", "rho_E")
FISCAL_BOUNDS = (0.0, 3.0)
VOLATILITY_PENALTIES = {"rcb": 0.25, "g": 0.01, "debt": 0.001}
FEATURED = (0, 5, 7)  # the base case, and the paper's best regimes with one and two currencies
_FRONTIER_WEIGHTS = (0.0, 0.1, 0.3, 1.0, 3.0, 10.0)
_TOLERANCE = 1e-7


class Objective(NamedTuple):
    """The regions' losses, weighted by their output, over a sample's length."""

    key: np.ndarray
    output_weight: float
    horizon: int
    shock_factor: np.ndarray

    def weights(self, params: Params, output_weight: float | None = None) -> dict[str, float]:
        gap = self.output_weight if output_weight is None else output_weight
        shares = {"N": params["share_N"], "S": 1 - params["share_N"]}
        weights = {"pi": 1.0, "gap": gap, **VOLATILITY_PENALTIES}
        return {f"{name}_{r}": w * shares[r] for name, w in weights.items() for r in EURO}

    @property
    def measure(self) -> dict[str, Any]:
        return {"horizon": self.horizon, "shock_factor": self.shock_factor}

    def optimise(self, params: Params, bounds: Bounds, **options: Any) -> OptimalRule:
        problem = (eurozone.model(), params, self.weights(params), bounds)
        return policy.optimise_rule(
            self.key, *problem, tolerance=_TOLERANCE, **(self.measure | options)
        )


def rule_bounds(params: Params) -> Bounds:
    """The monetary rule, and the fiscal responses that the regime allows."""
    fiscal = {name: FISCAL_BOUNDS for name in FISCAL_RULES if params[name]}
    return {name: eurozone.BOUNDS[name] for name in MONETARY_RULE} | fiscal


def _variances(found: OptimalRule, params: Params) -> dict[str, float]:
    names = {"gap": "output_gap", "pi": "inflation", "rcb": "policy_rate", "g": "spending"}
    return {
        label: euro_area(found.variances[f"{name}_N"], found.variances[f"{name}_S"], params)
        for name, label in (names | {"debt": "debt"}).items()
    }


def rule_tables(
    regimes: Mapping[int, Params], optima: Mapping[int, OptimalRule]
) -> dict[str, pd.DataFrame]:
    coefficients = [
        (number, name, regimes[number][name], value, name in found.at_bound)
        for number, found in optima.items()
        for name, value in found.rule.items()
    ]
    losses = [
        {"regime": number, "loss": found.initial_loss, "optimised_loss": found.loss}
        | _variances(found, regimes[number])
        | {"converged": found.converged}
        for number, found in optima.items()
    ]
    columns = ["regime", "coefficient", "initial", "optimised", "at_bound"]
    return {
        "optimal_rules": pd.DataFrame(coefficients, columns=columns),
        "optimal_losses": pd.DataFrame(losses),
    }


def frontier_rows(objective: Objective, number: int, params: Params) -> list[dict[str, Any]]:
    weights = [objective.weights(params, weight) for weight in _FRONTIER_WEIGHTS]
    problem = (objective.key, eurozone.model(), params, weights, rule_bounds(params))
    points = policy.policy_frontier(*problem, starts=1, tolerance=_TOLERANCE, **objective.measure)
    return [
        {"regime": number, "output_weight": weight}
        | _variances(found, params)
        | {name: (dict(params) | found.rule)[name] for name in (*MONETARY_RULE, *FISCAL_RULES)}
        | {"converged": found.converged}
        for weight, found in zip(_FRONTIER_WEIGHTS, points, strict=True)
    ]


def sensitivity_tables(
    objective: Objective, regimes: Mapping[int, Params]
) -> dict[str, pd.DataFrame]:
    """With the shocks' covariance and the loss's weights held as they are."""
    rows = []
    for number, params in regimes.items():
        loss, slopes = policy.loss_sensitivity(
            eurozone.model(), params, objective.weights(params), **objective.measure
        )
        rows += [
            (number, name, params[name], slope, slope * params[name] / loss)
            for name, slope in slopes.items()
            if name not in ("floating", "own_target")
        ]
    columns = ["regime", "parameter", "value", "derivative", "elasticity"]
    return {"sensitivity": pd.DataFrame(rows, columns=columns)}
