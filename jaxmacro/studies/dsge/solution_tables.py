"""Tables of what a model implies at one set of parameters."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.dsge.diagnosis import checked, roots
from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.one_off import implied
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.dsge.specification import Specification

Tables = dict[str, pd.DataFrame]


def active_shocks(solution: Solution) -> np.ndarray:
    return np.flatnonzero(np.abs(solution.shock_factor).sum(axis=1))


def response_labels(spec: Specification, active: np.ndarray) -> dict[str, Any]:
    shocks = [spec.model.shocks[place] for place in active]
    return {"variable": spec.variables, "shock": shocks, "horizon": range(spec.options.horizon + 1)}


def by_variable(rows: np.ndarray, active: np.ndarray, values: Any) -> Any:
    """From (horizon, variable, shock) to the order of `response_labels`, for these variables."""
    return values[:, rows[:, None], active].transpose(1, 2, 0)


def solution_tables(spec: Specification, params: Mapping[str, float]) -> tuple[Tables, list[str]]:
    """The tables, and warnings."""
    model, options = spec.model, spec.options
    solved = checked(model, params)
    solution = solved.solution
    active, count = active_shocks(solution), len(spec.variables)
    *paths, found = implied(solution, options.horizon, options.autocorrelations, options.hp_filter)
    responses, shares = (by_variable(np.arange(count), active, x) for x in paths)
    labels, moduli = response_labels(spec, active), roots(model, solved)
    values = [
        (name, float(value))
        for name, value in solved.parameters.items()
        if np.isfinite(value) and not name.startswith("steady_state(")
    ]
    tables = {
        "irf": long_table(labels, value=responses),
        "steady_state": pd.DataFrame(
            {"variable": spec.variables, "value": solution.steady_state[:count] + 0.0}
        ),
        "parameters": pd.DataFrame(values, columns=["parameter", "value"]),
        "roots": pd.DataFrame({"modulus": moduli[moduli < 1e10]}),
    }
    if len(active):
        tables["variance_decomposition"] = long_table(labels, share=shares)
        tables |= _moment_tables(spec, solution, found)
    if spec.known_shocks is not None:
        tables["path"] = _path_table(spec)

    warnings = []
    idle = [name for name in model.shocks if name not in labels["shock"]]
    if idle and spec.known_shocks is None:
        warnings.append(
            f"There are no responses to {listing(idle)}, for want of a variance. Give one in the "
            "shocks block."
        )
    return tables, warnings


def _moment_tables(spec: Specification, solution: Solution, found: Any) -> Tables:
    """`found` is `Moments`, in NumPy."""
    kept, active = np.flatnonzero(found.stationary[: len(spec.variables)]), active_shocks(solution)
    names, covariance = [spec.variables[place] for place in kept], found.covariance[kept][:, kept]
    moves = found.variance_shares[kept].sum(axis=1) > 0.5
    sd = np.sqrt(np.where(moves, np.diag(covariance), 0))
    lags = {f"autocorrelation_{k}": row[kept] for k, row in enumerate(found.autocorrelation, 1)}
    summary = {"variable": names, "mean": solution.steady_state[kept] + 0.0, "sd": sd}
    moving = [name for name, move in zip(names, moves, strict=True) if move]
    return {
        "moments": pd.DataFrame(summary | {"variance": sd**2} | lags),
        "correlations": long_table(
            {"variable": moving, "other": moving},
            value=covariance[moves][:, moves] / np.outer(sd[moves], sd[moves]),
        ),
        "variance_shares": long_table(
            {"variable": moving, "shock": response_labels(spec, active)["shock"]},
            share=found.variance_shares[kept[moves]][:, active],
        ),
    }


def _path_table(spec: Specification) -> pd.DataFrame:
    from jaxmacro.dsge.stacked import perfect_foresight  # these load JAX
    from jaxmacro.sampling.runner import run

    path: Any = run(perfect_foresight, spec.model, shocks=spec.known_shocks)
    if not path.converged:
        raise InputError(
            f"No perfect foresight path was found for {spec.name}. Try smaller shocks or more "
            "periods."
        )
    labels = {"variable": spec.variables, "period": range(1, len(path.values) + 1)}
    return long_table(labels, value=path.values[:, : len(spec.variables)].T)
