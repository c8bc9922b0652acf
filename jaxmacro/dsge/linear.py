"""The model's first-order expansion around its steady state."""

from functools import partial
from typing import NamedTuple

from jaxtyping import Float

from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.steady import SteadyState, steady_state
from jaxmacro.numerics.backend import Array, ops, xp


class LinearSystem(NamedTuple):
    """lag y_(t-1)[states] + now y_t + lead E_t y_(t+1)[forward] + shock e_t = 0, in deviations."""

    lag: Float[Array, "equation state"]
    now: Float[Array, "equation variable"]
    lead: Float[Array, "equation forward"]
    shock: Float[Array, "equation shock"]


class Expansion(NamedTuple):
    """All that a first-order solver needs of a model's equations."""

    steady: SteadyState
    system: LinearSystem
    shock_factor: Float[Array, "shock shock"]


def expand(model: Model, params: Params | None) -> Expansion:
    p, steady = model.calibration(params), steady_state(model, params)
    states, forward = model.timing
    point = xp.zeros_like(steady.values) if model.linear else steady.values
    dates = point[states], point, point[forward], xp.zeros(len(model.shocks))
    _, slopes = ops.linearised(partial(model.residuals, steady=steady.values, p=p), *dates)
    return Expansion(steady, LinearSystem(*slopes), model.shock_factor(p))
