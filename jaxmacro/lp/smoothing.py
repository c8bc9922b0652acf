"""Smooth local projections (Barnichon and Brownlees 2019).

The response is a cubic B-spline with a knot at each horizon, and the stacked regression pays for
the differences of its coefficients. With the controls projected out, the solution is a linear
filter of the unsmoothed response.
"""

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.lp.projection import Estimate, Projection
from jaxmacro.numerics.hac import newey_west

_PENALTIES = np.append(0, np.logspace(-2, 5, 29))


def _roughness(size: int, order: int) -> np.ndarray:
    """K such that r'Kr is the least penalty of any spline that passes through the responses r."""
    basis = np.tensordot([1, 4, 1], [np.eye(size, size + 2, k) for k in range(3)], 1) / 6
    differences = np.diff(np.eye(size + 2), order, axis=0)
    system = np.block([[differences.T @ differences, basis.T], [basis, np.zeros((size, size))]])
    return -np.linalg.pinv(system, hermitian=True)[-size:, -size:]


def _filter(projection: Projection, penalty: ArrayLike, order: int) -> Float[Array, "h h"]:
    fit = jnp.diag(projection.information / projection.information.mean())
    return jnp.linalg.solve(fit + jnp.asarray(penalty) * _roughness(len(fit), order), fit)


def smooth(projection: Projection, penalty: ArrayLike, *, order: int = 2) -> Estimate:
    """The response r, filtered to (D + penalty K)^-1 D r, with D its information and K roughness.

    Args:
        projection: From `local_projection`. The new scores say nothing of the filter's bias.
        penalty: Relative to the fitted shock's average sum of squares, so it has no unit.
        order: It shrinks towards a polynomial of degree `order` - 1, by default a line. Static.
    """
    weights, response = _filter(projection, penalty, order), projection.response
    return Estimate(weights @ response.value, response.scores @ weights.T)


def choose_penalty(projection: Projection, lags: ArrayLike, *, order: int = 2) -> Float[Array, ""]:
    """The penalty on a grid with the least |Sr - r|^2 + 2 trace(S cov(r)), for the filter S.

    Args:
        projection, order, lags: As in `smooth`, and the Newey-West lags.
    """
    response = projection.response
    covariance = newey_west(response.scores, lags)

    def risk(penalty: Array) -> Array:  # Stein's unbiased estimate, up to a constant
        weights = _filter(projection, penalty, order)
        moved = weights @ response.value - response.value
        return moved @ moved + 2 * jnp.trace(weights @ covariance)

    penalties = jnp.asarray(_PENALTIES)
    return penalties[jnp.argmin(jax.vmap(risk)(penalties))]
