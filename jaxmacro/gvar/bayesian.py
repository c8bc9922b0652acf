"""Bayesian country models: conjugate Minnesota shrinkage towards independent random walks.

A unit of full rank is a regression on its lagged levels. A unit of lower rank is one on its
cointegrating relations, which are held at their maximum likelihood estimates.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.gvar.estimation import (
    Estimates,
    Regression,
    centred,
    completed,
    lagged,
    reduced_rank,
    regression,
)
from jaxmacro.gvar.model import PAD, Model
from jaxmacro.numerics.random import Stream
from jaxmacro.var import exact
from jaxmacro.var.layout import Layout, Sample, triangular_factor
from jaxmacro.var.priors import ConjugatePrior, Minnesota

CURRENT_SPREAD = 5.0
"""Times `overall`, the prior deviation on current foreign changes, which carry the spillovers."""


class Posterior(NamedTuple):
    units: exact.Posterior
    basis: Float[Array, "unit level+1 level+1"]
    """Turns the lagged levels into the regressors that stand for them."""
    used: Float[Array, "unit regressor equation"]
    data: Regression
    max_eigenvalue: Float[Array, "unit relation"]


def _layout(model: Model) -> Layout:
    """All regressors count as exogenous, as the dependent variables are changes."""
    return Layout(model.own.shape[1], 0, model.changes.shape[1] + model.levels.shape[1] + 1)


def _is_full(model: Model) -> Array:
    return (model.rank == (model.own != PAD).sum(axis=1))[:, None, None]


def _prior_spread(settings: Minnesota, model: Model) -> Array:
    """Each regressor's prior deviation, in units of the equation's over the regressor's change."""
    size = len(model.unit_of)
    on_changes = jnp.where(model.changes < size, 1.0, settings.cross)
    on_changes = on_changes / (model.change_lag + 1.0) ** settings.decay
    on_changes = jnp.where(model.change_lag == 0, CURRENT_SPREAD, on_changes)
    is_foreign = jnp.pad(model.levels >= size, ((0, 0), (0, 1))) & _is_full(model)[:, 0]
    on_levels = jnp.where(is_foreign, settings.cross, 1.0).at[:, -1].set(settings.exogenous)
    return settings.overall * jnp.hstack([on_changes, on_levels])


def posterior(
    series: Float[Array, "time variable"],
    foreign: Float[Array, "time foreign"],
    model: Model,
    settings: Minnesota,
) -> Posterior:
    """The exact posterior of each unit, with a flat prior on its intercept.

    `settings.cross` tightens the lags of foreign variables; `own_lag_mean` is always one.
    """
    data, layout = regression(series, foreign, model), _layout(model)
    classical = reduced_rank(data, model)
    bounds = [model.changes.shape[1], layout.regressors]
    changes, levels, y = jnp.split(data.rows, bounds, axis=1)
    width = levels.shape[1]
    relations = jnp.pad(classical.beta, ((0, 0), (0, 0), (0, width - layout.variables)))
    basis = jnp.where(_is_full(model), jnp.eye(width), relations)
    levels = basis.mT @ levels
    rows = jnp.concatenate([changes, levels, y], axis=1)
    used = (rows != 0).any(axis=-1)

    later = jnp.arange(len(series)) > model.first[:, None, None]
    steps = centred(jnp.concatenate([changes, levels - lagged(levels, 1), y], axis=1), later)
    deviation = jnp.sqrt((steps**2).mean(axis=-1, where=later))
    deviation = jnp.where(deviation > 1e-12 * jnp.abs(rows).max(axis=-1), deviation, 1.0)
    variance = (_prior_spread(settings, model) / deviation[:, : layout.regressors]) ** 2

    def update(rows: Array, periods: Array, variance: Array, errors: Array) -> exact.Posterior:
        # With the padded size in the degrees of freedom, the real block has its own size + 2.
        mean, dof = jnp.zeros((layout.regressors, layout.variables)), layout.variables + 2.0
        prior = ConjugatePrior(mean, variance, jnp.diag(errors**2), jnp.asarray(dof))
        return exact.exact_posterior(Sample(triangular_factor(rows.T), periods), layout, prior)

    periods = data.periods - (data.means != 0).any(axis=1)
    units = jax.vmap(update)(rows, periods, variance, deviation[:, layout.regressors :])
    in_use = used[:, : layout.regressors, None] & used[:, None, layout.regressors :]
    return Posterior(units, basis, in_use, data, classical.max_eigenvalue)


def _as_estimates(posterior: Posterior, model: Model, coefs: Array, root: Array) -> Estimates:
    short_run, on_levels = jnp.split(coefs * posterior.used, [model.changes.shape[1]], axis=1)
    equations, full = model.own.shape[1], _is_full(model)
    alpha = jnp.where(full, jnp.eye(equations), on_levels[:, :equations].mT)
    beta = jnp.where(full, on_levels, posterior.basis[..., :equations])
    estimates = completed(posterior.data, model, alpha, beta, short_run, posterior.max_eigenvalue)
    return estimates._replace(covariance=model.block_diagonal(root @ root.mT))


def posterior_mean(posterior: Posterior, model: Model) -> Estimates:
    """Units are independent in the posterior, so the covariance is block diagonal."""
    units = posterior.units.home
    root = units.scale_root / jnp.sqrt(units.dof - model.own.shape[1] - 1)[:, None, None]
    return _as_estimates(posterior, model, units.mean, root)


def draw_posterior(stream: Stream, posterior: Posterior, model: Model) -> Estimates:
    """One draw of the slopes and the covariance; intercepts are their means given the slopes."""

    def draw(unit: Array, own: exact.Posterior) -> tuple[Array, Array]:
        _, drawn = exact.propose(stream.child(unit), own, _layout(model))
        return drawn.coefs, drawn.root

    coefs, root = jax.vmap(draw)(jnp.arange(len(model.own)), posterior.units)
    return _as_estimates(posterior, model, coefs, root)
