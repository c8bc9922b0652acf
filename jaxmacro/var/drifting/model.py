"""The model, for one country, and Primiceri's prior.

    y[t] = coefs[t]' x[t] + u[t],    A[t] u[t] = exp(volatility[t]) N(0, I)

A is lower triangular with a unit diagonal; its free elements, row by row, are the `relations`.
Coefficients, relations and log volatilities are three random walks.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.errors import EstimationError
from jaxmacro.var.layout import regression_form


class WalkPrior(NamedTuple):
    """A normal first state, and steps whose covariance is inverse Wishart, block by block."""

    start_mean: Float[Array, " state"]
    start_precision: Float[Array, "state state"]
    scale: Float[Array, "state state"]
    dof: Float[Array, " state"]
    """That of each state's block."""
    same_block: Float[Array, "state state"]


class DriftingVar(NamedTuple):
    x: Float[Array, "period regressor"]
    y: Float[Array, "period variable"]
    coefs: WalkPrior
    relations: WalkPrior
    volatility: WalkPrior


class Drift(NamedTuple):
    """How far each walk is expected to step: Primiceri's k_Q, k_S and k_W.

    Args:
        coefs, relations, volatility: A step's size, in standard errors of the walk's least
            squares estimate; for the log volatilities, as it is.
    """

    coefs: float = 0.01
    relations: float = 0.1
    volatility: float = 0.01


def _walk_prior(
    mean: Array, blocks: list[Array], dofs: list[int], drift: float, spread: float
) -> WalkPrior:
    """Centred on an estimate whose covariance has these diagonal blocks."""
    xp, sizes = mean.__array_namespace__(), [len(block) for block in blocks]
    ends, dof = np.cumsum(sizes), xp.asarray(np.repeat(dofs, sizes), float)
    margins = [(end - size, ends[-1] - end) for end, size in zip(ends, sizes, strict=True)]
    covariance = sum(map(xp.pad, blocks, margins))
    same_block = xp.asarray(ends.repeat(sizes)[:, None] == ends.repeat(sizes), float)
    precision, scale = xp.linalg.inv(spread * covariance), drift**2 * dof * covariance
    return WalkPrior(mean, precision, scale, dof, same_block)


def drifting_var(
    series: Float[Array | np.ndarray, "time variable"],
    *,
    lags: int,
    training: int | None = None,
    drift: Drift = Drift(),  # noqa: B008 (it is immutable)
) -> DriftingVar:
    """The data and prior of `draw_drifting_var`: a VAR with a constant, and Primiceri's prior.

    Each walk starts around its least squares estimate. Its steps have an inverse Wishart
    covariance, with the scale k^2 dof times that of the estimate. NumPy arrays stay in NumPy.

    Args:
        series: Without missing values. The first `lags` periods are initial conditions.
        lags: Static under `jit`.
        training: The periods after those that serve only to calibrate the prior; static. With
            None, all periods serve for both calibration and estimation.
        drift: Each walk's k.
    """
    xp: Any = jnp if isinstance(series, Array) else np
    x, y = regression_form(xp.asarray(series, float), xp.ones((len(series), 1)), lags)
    early_x, early_y, n = x[:training], y[:training], y.shape[1]
    count, needed = len(early_y), x.shape[1] + n
    if n < 2 or count < needed or len(y[training:]) < 2:
        raise EstimationError(
            f"A drifting VAR needs two variables, {needed} periods to calibrate its prior and two "
            f"to estimate from. It has {n}, {count} and {len(y[training:])}. Give more data or "
            "fewer lags, or change training."
        )
    coefs = xp.linalg.lstsq(early_x, early_y)[0]
    errors = early_y - early_x @ coefs
    covariance = errors.T @ errors / count
    root = xp.linalg.cholesky(covariance)
    deviations = xp.diag(root)
    relations = xp.linalg.inv(root / deviations)[np.tril_indices(n, -1)]
    of_coefs = xp.kron(xp.linalg.inv(early_x.T @ early_x), covariance)
    of_rows = [deviations[i] ** 2 * xp.linalg.inv(count * covariance[:i, :i]) for i in range(1, n)]
    return DriftingVar(
        x[training:],
        y[training:],
        _walk_prior(coefs.ravel(), [of_coefs], [max(count, coefs.size + 1)], drift.coefs, 4),
        _walk_prior(relations, of_rows, list(range(2, n + 1)), drift.relations, 4),
        _walk_prior(xp.log(deviations), [xp.eye(n)], [n + 1], drift.volatility, 1),
    )
