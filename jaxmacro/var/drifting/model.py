"""The model, for one country, and Primiceri's prior.

    y[t] = coefs[t]' x[t] + u[t],    A[t] u[t] = exp(volatility[t]) N(0, I)

A is lower triangular with a unit diagonal; its free elements, row by row, are the `relations`.
Coefficients, relations and log volatilities are three random walks.
"""

from typing import NamedTuple

import numpy as np
from jaxtyping import Array, Float
from scipy.linalg import block_diag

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
    """How far each walk is expected to step: Primiceri's k_Q, k_S and k_W."""

    coefs: float = 0.01
    relations: float = 0.1
    volatility: float = 0.01


def _walk_prior(
    mean: np.ndarray, blocks: list[np.ndarray], dofs: list[int], drift: float, spread: float
) -> WalkPrior:
    """Centred on an estimate whose covariance has these diagonal blocks."""
    covariance, dof = block_diag(*blocks), np.repeat(dofs, [len(block) for block in blocks])
    same_block = block_diag(*map(np.ones_like, blocks))
    precision, scale = np.linalg.inv(spread * covariance), drift**2 * dof * covariance
    return WalkPrior(mean, precision, scale, dof.astype(float), same_block)  # type: ignore[arg-type]


def drifting_var(
    series: Float[np.ndarray, "time variable"],
    *,
    lags: int,
    training: int | None = None,
    drift: Drift = Drift(),  # noqa: B008 (it is immutable)
) -> DriftingVar:
    """A VAR with a constant, whose prior is calibrated by least squares.

    The first `training` periods after the initial conditions serve for that alone. With None,
    all periods serve for both calibration and estimation.
    """
    constant = np.ones((len(series), 1))
    x, y = map(np.asarray, regression_form(series, constant, lags))  # type: ignore[arg-type]
    early_x, early_y, n = x[:training], y[:training], y.shape[1]
    count, coefs = len(early_y), np.linalg.lstsq(early_x, early_y)[0]
    errors = early_y - early_x @ coefs
    covariance = errors.T @ errors / count
    root = np.linalg.cholesky(covariance)
    deviations = np.diag(root)
    relations = np.linalg.inv(root / deviations)[np.tril_indices(n, -1)]
    of_coefs = np.kron(np.linalg.inv(early_x.T @ early_x), covariance)
    of_rows = [deviations[i] ** 2 * np.linalg.inv(count * covariance[:i, :i]) for i in range(1, n)]
    return DriftingVar(
        x[training:] if training else x,  # type: ignore[arg-type]
        y[training:] if training else y,  # type: ignore[arg-type]
        _walk_prior(coefs.ravel(), [of_coefs], [max(count, coefs.size + 1)], drift.coefs, 4),
        _walk_prior(relations, of_rows, list(range(2, n + 1)), drift.relations, 4),
        _walk_prior(np.log(deviations), [np.eye(n)], [n + 1], drift.volatility, 1),
    )
