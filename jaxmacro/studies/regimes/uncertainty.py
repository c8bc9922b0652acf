"""Rules that minimise the expected loss over draws of the parameters."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.dsge import eurozone, policy
from jaxmacro.dsge.indirect.identification import Identification
from jaxmacro.dsge.model import Params
from jaxmacro.errors import InputError
from jaxmacro.studies.regimes.economy import Economy, shock_factor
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
    params: Params,
    regimes: Iterable[Params],
    identified: Identification,
    count: int,
) -> Draws:
    """Normal draws around `params`, with the curvature of the Wald statistic plus that of a loose
    prior, clipped to the bounds. Only those that are determinate in all `regimes` are kept."""
    names = [name for name in identified.names if name not in MONETARY_RULE]
    jacobian = identified.jacobian[:, [identified.names.index(name) for name in names]]
    root = np.linalg.cholesky(jacobian.T @ jacobian + np.eye(len(names)) / _PRIOR_SPREAD**2)
    lower, upper = np.array([eurozone.BOUNDS[name] for name in names]).T
    centre, rng = np.array([params[name] for name in names]), np.random.default_rng(key)
    kept, factors, regimes = [], [], list(regimes)
    for _ in range(_ATTEMPTS * count):
        step = (upper - lower) * np.linalg.solve(root.T, rng.standard_normal(len(names)))
        draw = dict(zip(names, np.clip(centre + step, lower, upper), strict=True))
        found = economy.at({**params, **draw})
        if found.stable and all(economy.at({**r, **draw}).solution.determinate for r in regimes):
            kept.append(draw)
            factors.append(shock_factor(found.values))
        if len(kept) == count:
            break
    return Draws(pd.DataFrame(kept), np.array(factors))


def _losses(objective: Objective, params: Params, draws: Draws) -> list[float]:
    """Under the draws that leave the rule determinate."""
    losses = []
    for draw, factor in zip(draws.params.to_dict("records"), draws.shock_factors, strict=True):
        measure = objective.measure | {"shock_factor": factor}
        try:
            loss, _ = policy.loss_sensitivity(
                eurozone.model(), {**params, **draw}, objective.weights(params), **measure
            )
        except InputError:
            continue
        losses.append(loss)
    return losses


def expected_loss_rows(
    objective: Objective, number: int, params: Params, optimised: Mapping[str, float], draws: Draws
) -> list[dict[str, Any]]:
    """The regime's own rule, the best at the central parameters, and the best on average."""
    if draws.params.empty:
        return []
    robust = objective.optimise(
        params, draws=draws.params.to_dict("list"), shock_factor=draws.shock_factors, starts=1
    )
    initial = {name: params[name] for name in rule_bounds(params)}
    rows = []
    for label, rule in {"initial": initial, "optimised": optimised, "robust": robust.rule}.items():
        if losses := _losses(objective, {**params, **rule}, draws):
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
