"""The shadow rate model's parameters by maximum likelihood."""

from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.shadow.curve import Parameters
from jaxmacro.shadow.filtering import BOUND, filter_curve

LOWEST = Parameters(0.02, 0.1, 0.1, -0.99, 0.01)
HIGHEST = Parameters(2.0, 10.0, 10.0, 0.99, 2.0)


class Estimate(NamedTuple):
    parameters: Parameters
    converged: Any
    at_limit: Parameters
    """Whether each parameter ended at a limit of the search."""


def _cost(curve: Array, maturities: Array, bound: Any, interval: float, point: Array) -> tuple:
    def cost(point: Array) -> Array:
        fit = filter_curve(Parameters(*point), curve, maturities, bound=bound, interval=interval)
        return -fit.log_likelihood / len(curve)

    return jax.value_and_grad(cost)(point)


def estimate(
    curve: Float[Any, "period maturity"],
    maturities: Float[Any, " maturity"],
    *,
    bound: Any = BOUND,
    interval: float = 1 / 12,
) -> Estimate:
    """The parameters that maximise the likelihood of `filter_curve`, by L-BFGS from the defaults.

    Without a yield of about 30 years, the data hardly tell the level from the slope.

    Args:
        curve: Yields in percent a year. NaN marks a missing one.
        maturities: In years.
        bound: The lower bound, as for `filter_curve`.
        interval: The years from one period to the next.
    """
    from jaxmacro.sampling.minimise import Box, minimise  # optax is slow to import

    box = Box(np.array(LOWEST), np.array(HIGHEST))
    cost = partial(_cost, curve, maturities, bound, interval)
    best = minimise(cost, np.array([Parameters()]), box)[0]
    return Estimate(Parameters(*best.point), best.converged, Parameters(*box.at_bound(best.point)))
