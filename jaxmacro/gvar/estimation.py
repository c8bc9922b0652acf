"""Reduced-rank regression of all units at once, which at full rank is least squares.

Everything is read off the Cholesky factor of each unit's moment matrix. Padding is a series of
zeros with a one on that matrix's diagonal, so it changes nothing.
"""

from functools import partial
from typing import NamedTuple

import jax.numpy as jnp
from jax import lax
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Bool, Float

from jaxmacro.gvar.model import (
    CONSTANT,
    PAD,
    RESTRICTED_CONSTANT,
    RESTRICTED_TREND,
    Model,
    each,
    with_padding,
)
from jaxmacro.numerics import small


class Estimates(NamedTuple):
    alpha: Float[Array, "unit equation relation"]
    beta: Float[Array, "unit level+1 relation"]
    """Its last row is on the deterministic term. Relations beyond a unit's rank are zero."""
    short_run: Float[Array, "unit change equation"]
    intercept: Float[Array, "unit equation"]
    residuals: Float[Array, "time variable"]
    """Times the periods' weights, and zero before the first in which all units are fitted."""
    covariance: Float[Array, "variable variable"]
    max_eigenvalue: Float[Array, "unit relation"]
    """The statistics for rank 0, 1, ... against one more."""

    @property
    def trace(self) -> Float[Array, "unit relation"]:
        """The statistics for rank 0, 1, ... against full rank."""
        return self.max_eigenvalue[:, ::-1].cumsum(axis=1)[:, ::-1]


class Regression(NamedTuple):
    """Each unit's changes, lagged levels, deterministic term and dependent variables, in order."""

    rows: Float[Array, "unit row time"]
    """Less `means`, times `Model.row_weights`."""
    means: Float[Array, "unit row"]
    used: Bool[Array, "unit row"]
    periods: Float[Array, " unit"]


def lagged(rows: Float[Array, "*row time"], lag: int) -> Float[Array, "*row time"]:
    """Shifted by `lag` periods, with zeros before the start."""
    return lax.pad(rows, 0.0, [(0, 0, 0)] * (rows.ndim - 1) + [(lag, -lag, 0)])


def _means(rows: Array, weights: Array) -> Array:
    return jnp.einsum("...t,...t->...", rows, weights**2 / (weights**2).sum(-1, keepdims=True))


def centred(rows: Float[Array, "*row time"], weights: Float[Array, "*#row time"]) -> Array:
    """Less their means by weighted least squares, and times the weights, which may be a mask."""
    return (rows - _means(rows, weights)[..., None]) * weights


def _moments(rows: Array, used: Array) -> Array:
    return rows @ rows.mT + jnp.eye(used.shape[-1]) * ~used[..., None]


def moment_factor(
    rows: Float[Array, "*unit row time"], used: Bool[Array, "*unit row"]
) -> Float[Array, "*unit row row"]:
    """Lower triangular L with L L' = rows rows'; NaN if the rows in use are collinear."""
    return jnp.linalg.cholesky(_moments(rows, used), symmetrize_input=False)


def raw_rows(series: Array, foreign: Array, model: Model) -> Float[Array, "unit row time"]:
    """The rows of a `Regression`, neither centred nor weighted."""
    z = with_padding(jnp.hstack([series, foreign]).T)
    size, time = len(z), jnp.arange(len(series))
    change = z - lagged(z, 1)
    deterministic = jnp.stack([jnp.ones(len(time)), jnp.zeros(len(time)), 1.0 * time])
    terms = [lagged(change, lag) for lag in range(model.lags)]
    bank = small.stored(jnp.vstack([*terms, lagged(z, 1), deterministic]))
    chosen = [
        model.changes % size + size * model.change_lag,
        model.levels % size + size * model.lags,
        model.case[:, None] - RESTRICTED_CONSTANT + size * (model.lags + 1),
        model.own % size,
    ]
    return bank[jnp.hstack(chosen)]


def regression(series: Array, foreign: Array, model: Model) -> Regression:
    used = [model.changes != PAD, model.levels != PAD, model.case[:, None] != CONSTANT]
    rows, weights = raw_rows(series, foreign, model), model.row_weights(len(series))[:, None]
    periods = (weights > 0).sum(axis=(1, 2)).astype(float)
    # Taking out the means is the free intercept.
    means = small.stored(_means(rows, weights) * (model.case != RESTRICTED_CONSTANT)[:, None])
    rows = small.stored((rows - means[..., None]) * weights)
    return Regression(rows, means, jnp.hstack([*used, model.own != PAD]), periods)


def completed(
    data: Regression, model: Model, alpha: Array, beta: Array, short_run: Array, statistics: Array
) -> Estimates:
    """Add the intercepts, residuals and covariance that these slopes imply."""
    identity = jnp.broadcast_to(jnp.eye(alpha.shape[1]), alpha.shape)
    weights = jnp.concatenate([-short_run, -beta @ alpha.mT, identity], axis=1).mT
    common = (model.row_weights(data.rows.shape[-1]) > 0).all(axis=0)
    residuals = model.by_variable(weights @ data.rows) * common
    covariance = residuals @ residuals.T / common.sum()
    intercept = (weights * data.means[:, None]).sum(axis=-1)
    return Estimates(alpha, beta, short_run, intercept, residuals.T, covariance, statistics)


def _slopes(moments: Array, is_padding: Array, is_kept: Array, changes: int) -> tuple[Array, ...]:
    """One unit's alpha, its slopes beside its beta, and its squared canonical signal-to-noise."""
    factor = jnp.linalg.cholesky(moments, symmetrize_input=False)
    regressors = len(factor) - len(is_kept)
    on_changes, on_levels, error_root = jnp.split(factor[regressors:], [changes, regressors], 1)
    whitened = solve_triangular(error_root, on_levels, lower=True)
    # Distinct negative values sort the padding last, and keep the derivative finite.
    padding = jnp.diag(jnp.arange(1.0, len(is_kept) + 1) * is_padding)
    strength, directions = jnp.linalg.eigh(whitened @ whitened.T - padding, symmetrize_input=False)
    directions = directions[:, ::-1] * is_kept
    alpha, relations = error_root @ directions, directions.T @ whitened
    fitted = jnp.block([[on_changes, alpha @ relations], [jnp.zeros_like(on_changes), relations]])
    slopes = solve_triangular(factor[:regressors, :regressors], fitted.T, lower=True, trans=1)
    return alpha, slopes, strength[::-1]


def reduced_rank(data: Regression, model: Model) -> Estimates:
    equations, changes = model.own.shape[1], model.changes.shape[1]
    is_kept = jnp.arange(equations) < model.rank[:, None]
    moments = _moments(data.rows, data.used)
    alpha, slopes, strength = each(
        partial(_slopes, changes=changes), moments, model.own == PAD, is_kept
    )
    statistics = data.periods[:, None] * jnp.log1p(jnp.maximum(strength, 0))
    beta, short_run = slopes[:, changes:, equations:], slopes[:, :changes, :equations]
    return completed(data, model, alpha, beta, short_run, statistics)


def estimate(
    series: Float[Array, "time variable"], foreign: Float[Array, "time foreign"], model: Model
) -> Estimates:
    """Maximum likelihood at the model's ranks. A unit with collinear series gets NaN.

    dx_t = c + alpha beta' (x, x*, d)_(t-1) + L_0 dx*_t + lags of dx and dx* + e_t. A trend d is the
    number of the current period, counted from zero.

    Args:
        series: The global vector, which holds each unit's x.
        foreign: All x*, from `foreign_variables`.
        model: From `build_model`.
    """
    return reduced_rank(regression(series, foreign, model), model)


def deterministic_terms(estimates: Estimates, model: Model) -> Float[Array, "2 variable"]:
    """Each equation's constant, and its slope on the number of the current period."""
    restricted = model.by_variable((estimates.alpha * estimates.beta[:, None, -1]).sum(axis=-1))
    slope = restricted * (model.case[model.unit_of] == RESTRICTED_TREND)
    return jnp.stack([model.by_variable(estimates.intercept) + restricted - slope, slope])
