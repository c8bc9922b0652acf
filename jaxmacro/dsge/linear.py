"""The model's first-order expansion around its steady state."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.dsge.model import Model, Params


class LinearSystem(NamedTuple):
    """lag y_(t-1)[states] + now y_t + lead E_t y_(t+1)[forward] + shock e_t = 0, in deviations."""

    lag: Float[Array, "equation state"]
    now: Float[Array, "equation variable"]
    lead: Float[Array, "equation forward"]
    shock: Float[Array, "equation shock"]


def linearise(model: Model, params: Params | None, steady: Array) -> LinearSystem:
    p = model.calibration(params)
    states, forward = model.timing
    point = jnp.zeros_like(steady) if model.linear else steady
    dates = point[states], point, point[forward], jnp.zeros(len(model.shocks))
    return LinearSystem(*jax.jacfwd(lambda at: model.residuals(*at, steady=steady, p=p))(dates))
