"""The test that a unit's foreign variables are weakly exogenous."""

from typing import NamedTuple

import jax.numpy as jnp
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float, Int

from jaxmacro.gvar.estimation import Estimates, centred, lagged, moment_factor, raw_rows
from jaxmacro.gvar.model import PAD, RESTRICTED_CONSTANT, Model, with_padding


class Exogeneity(NamedTuple):
    statistic: Float[Array, "unit level"]
    """F for each of `Model.levels`; those of foreign variables matter. NaN at rank zero."""
    dof: Int[Array, " unit"]
    """The denominator's degrees of freedom. The numerator has the unit's rank."""


def weak_exogeneity(
    series: Float[Array, "time variable"],
    foreign: Float[Array, "time foreign"],
    model: Model,
    estimates: Estimates,
    auxiliary: Model,
) -> Exogeneity:
    """Do a unit's error-correction terms help to predict the changes of its foreign variables?

    The controls are the lagged changes of `auxiliary`, a model of the same units marked as
    dominant, whose orders are thus one more than the lags of changes wanted.
    """
    z, time = with_padding(jnp.hstack([series, foreign]).T), jnp.arange(len(series))
    weights = auxiliary.row_weights(len(series))[:, None]
    width = auxiliary.changes.shape[1]
    controls = raw_rows(series, foreign, auxiliary)[:, :width]
    levels = z[model.levels]
    relations = estimates.beta[:, :-1].mT @ levels
    relations += (
        estimates.beta[:, -1, :, None] * time * (model.case != RESTRICTED_CONSTANT)[:, None, None]
    )
    rows = centred(jnp.concatenate([controls, lagged(relations, 1)], axis=1), weights)
    is_relation = jnp.arange(model.own.shape[1]) < model.rank[:, None]
    used = jnp.hstack([auxiliary.changes != PAD, is_relation])
    changes = centred(levels - lagged(levels, 1), weights)
    explained = solve_triangular(moment_factor(rows, used), rows @ changes.mT, lower=True) ** 2
    unexplained = (changes**2).sum(axis=-1) - explained.sum(axis=1)
    dof = (weights > 0).sum(axis=(1, 2)) - used.sum(axis=1) - 1
    statistic = explained[:, width:].sum(axis=1) / unexplained * (dof / model.rank)[:, None]
    return Exogeneity(statistic, dof)
