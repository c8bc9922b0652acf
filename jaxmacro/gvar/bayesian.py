"""Bayesian country models: conjugate Minnesota shrinkage towards independent random walks.

A unit of full rank is a regression on its lagged levels. A unit of lower rank is one on its
cointegrating relations, which are held at their maximum likelihood estimates.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Float, Int

from jaxmacro.gvar.estimation import (
    Estimates,
    Regression,
    centred,
    completed,
    lagged,
    raw_rows,
    reduced_rank,
    regression,
)
from jaxmacro.gvar.model import PAD, Model, draw_numbers, each
from jaxmacro.numerics.random import Stream
from jaxmacro.var import exact
from jaxmacro.var.layout import Layout, Sample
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


def unit_posteriors(
    series: Float[Array, "time variable"],
    foreign: Float[Array, "time foreign"],
    model: Model,
    prior: Minnesota,
) -> Posterior:
    """The exact posterior of each unit, with a flat prior on its intercept.

    A slope at lag l is normal around zero, with a deviation of overall / l^decay, scaled by the
    deviations of the changes of its equation and its regressor.

    Args:
        series: The global vector.
        foreign: From `foreign_variables`.
        model: From `build_model`.
        prior: Its `cross` tightens the lags of foreign variables; `own_lag_mean` is always one.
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

    weights = model.row_weights(len(series))[:, None]
    weights = jnp.minimum(weights, lagged(weights, 1))
    changes, levels, y = jnp.split(raw_rows(series, foreign, model), bounds, axis=1)
    steps = jnp.concatenate([changes, basis.mT @ (levels - lagged(levels, 1)), y], axis=1)
    variance = (centred(steps, weights) ** 2).mean(axis=-1, where=weights > 0)
    varies = variance > (1e-12 * jnp.abs(rows).max(axis=-1)) ** 2
    deviation = jnp.sqrt(jnp.where(varies, variance, 1.0))
    variance = (_prior_spread(prior, model) / deviation[:, : layout.regressors]) ** 2

    def update(rows: Array, periods: Array, variance: Array, errors: Array) -> exact.Posterior:
        # With the padded size in the degrees of freedom, the real block has its own size + 2.
        mean, dof = jnp.zeros((layout.regressors, layout.variables)), layout.variables + 2.0
        own = ConjugatePrior(mean, variance, jnp.diag(errors**2), jnp.asarray(dof))
        # The rows stand in for their triangular factor, which padding leaves without a derivative.
        return exact.exact_posterior(Sample(rows.T, periods), layout, own)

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
    """The mean slopes and covariance, which is block diagonal as the units are independent.

    Args:
        posterior: From `unit_posteriors`.
        model: The one given there.
    """
    units = posterior.units.home
    root = units.scale_root / jnp.sqrt(units.dof - model.own.shape[1] - 1)[:, None, None]
    return _as_estimates(posterior, model, units.mean, root)


def draw_posterior(
    key: Array, posterior: Posterior, model: Model, *, draws: int | Int[Array, " draw"]
) -> Estimates:
    """Normal-inverse-Wishart draws, on a first axis. Intercepts are their means given the slopes.

    Args:
        key: A JAX random key.
        posterior: From `unit_posteriors`.
        model: The one given there.
        draws: How many, or their numbers. A draw is the same in any batch.
    """

    def draw(number: Array) -> Estimates:
        def of_unit(unit: Array, own: exact.Posterior) -> tuple[Array, Array]:
            _, drawn = exact.propose(Stream.from_key(key, number).child(unit), own, _layout(model))
            return drawn().coefs(), drawn().root

        coefs, root = jax.vmap(of_unit)(jnp.arange(len(model.own)), posterior.units)
        return _as_estimates(posterior, model, coefs, root)

    return each(draw, draw_numbers(draws))
