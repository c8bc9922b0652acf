"""Solve a model once, where compiling would take far longer than the work.

These are the functions that JAX traces elsewhere, run by NumPy. Only equations written in Python
are compiled, since they may call JAX.
"""

from collections import OrderedDict
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.dsge.dynamics import impulse_responses, variance_decomposition
from jaxmacro.dsge.first_order import Solution, solve_expansion
from jaxmacro.dsge.linear import Expansion, expand
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.second_moments import Moments, moments
from jaxmacro.numerics.backend import in_numpy


class Solved(NamedTuple):
    parameters: Params
    """With the derived ones, in the model's order."""
    expansion: Expansion
    solution: Solution


def _evaluated(model: Model, params: Params) -> tuple[Params, Expansion]:
    p = model.calibration(params)
    return OrderedDict((name, p[name]) for name in p.names()), expand(model, params)


def solve_once(model: Model, params: Params | None) -> Solved:
    """All parameters are passed as arguments, so that any values share one compilation."""
    given = {**model.parameters, **(params or {})}
    values = {name: np.float64(x) for name, x in given.items() if x is not None}
    if model.takes_numpy:
        parameters, expansion = in_numpy(_evaluated, model, values)
    else:
        from jaxmacro.sampling.compiler import dense
        from jaxmacro.sampling.runner import run

        parameters, expansion = run(dense(_evaluated), model, values)
    return Solved(parameters, expansion, in_numpy(solve_expansion, model, expansion))


def implied(
    solution: Solution, horizon: int, lags: int, hp_filter: float
) -> tuple[Any, Any, Moments]:
    """Responses, variance shares by horizon, and moments."""
    return (
        in_numpy(impulse_responses, solution, horizon=horizon),
        in_numpy(variance_decomposition, solution, horizon=horizon),
        in_numpy(moments, solution, lags=lags, hp_filter=hp_filter),
    )
