"""Rules that minimise the expected loss over draws of the parameters."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone
from jaxmacro.dsge.indirect.innovations import shock_factor
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.policy.loss import Problem
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.inference import Inference
from jaxmacro.studies.regimes.optimal import MONETARY_RULE, Objective, rule_bounds

_PRIOR_SPREAD = 0.1  # of the bounds' width
_ATTEMPTS = 20


class Draws(NamedTuple):
    params: pd.DataFrame
    shock_factors: np.ndarray
    """From the innovations that each draw implies."""


def parameter_draws(
    key: np.ndarray,
    economy: Economy,
    inference: Inference,
    regimes: Mapping[int, Params],
    count: int,
) -> Draws:
    """Normal draws around the estimates, with the curvature of the Wald statistic plus that of a
    loose prior, clipped to the bounds. Only those determinate in all `regimes` are kept."""
    params, identified = inference.params, inference.identification
    names = [name for name in identified.names if name not in MONETARY_RULE]
    jacobian = identified.jacobian[:, [identified.names.index(name) for name in names]]
    root = np.linalg.cholesky(jacobian.T @ jacobian + np.eye(len(names)) / _PRIOR_SPREAD**2)
    lower, upper = np.array([eurozone.BOUNDS[name] for name in names]).T
    centre, rng = np.array([params[name] for name in names]), np.random.default_rng(key)
    kept, factors = [], []
    for _ in range(_ATTEMPTS * count):
        step = (upper - lower) * np.linalg.solve(root.T, rng.standard_normal(len(names)))
        draw = dict(zip(names, np.clip(centre + step, lower, upper), strict=True))
        found = economy.at({**params, **draw})
        solutions = (economy.at({**own, **draw}).solution for own in regimes.values())
        if found.stable and all(solution.determinate for solution in solutions):
            kept.append(draw)
            factors.append(shock_factor(found.values))
        if len(kept) == count:
            break
    return Draws(pd.DataFrame(kept), np.array(factors))


def expected_loss_rows(
    objective: Objective, number: int, params: Params, optimised: Mapping[str, float], draws: Draws
) -> list[dict[str, Any]]:
    """The regime's own rule, the best at the central parameters, and the best on average."""
    if draws.params.empty:
        return []
    drawn = {"draws": draws.params.to_dict("list"), "shock_factor": draws.shock_factors}

    def losses_under(rule: Mapping[str, float]) -> np.ndarray:
        given = eurozone.model(), {**params, **rule}, objective.weights(params), objective.horizon
        return Problem.of(*given, **drawn).losses().loss[: len(draws.params)]

    rules: dict[str, Mapping[str, float]] = {
        "initial": {name: params[name] for name in rule_bounds(params)},
        "optimised": optimised,
    }
    found = {label: losses_under(rule) for label, rule in rules.items()}
    nearest = rules[min(found, key=lambda label: found[label].mean())]
    rules["robust"] = objective.optimise(
        {**params, **nearest}, rule_bounds(params), starts=1, **drawn
    ).rule
    found["robust"] = losses_under(rules["robust"])
    rows = []
    for label, rule in rules.items():
        if len(losses := found[label][np.isfinite(found[label])]):
            rows.append(
                {
                    "regime": number,
                    "rule": label,
                    "expected_loss": np.mean(losses),
                    "worst_loss": max(losses),
                    "determinate": len(losses) / len(draws.params),
                    **dict.fromkeys((*MONETARY_RULE, "fiscal_NN", "fiscal_SS"), 0.0),
                    **rule,
                }
            )
    return rows
