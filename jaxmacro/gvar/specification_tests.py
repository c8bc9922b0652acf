"""Tests of the units' specification: rank, lag orders and weak exogeneity."""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float, Int

from jaxmacro.gvar.estimation import Estimates, centred, lagged, moment_factor, regression
from jaxmacro.gvar.model import PAD, RESTRICTED_CONSTANT, Model, with_padding

MOST_TABULATED = 12
"""The most own variables, and the most foreign ones, that have critical values."""


@cache
def _critical_values() -> Float[np.ndarray, "case trends foreign"]:
    text = files("jaxmacro.gvar").joinpath("trace_critical_values.txt").read_text()
    return np.loadtxt(text.splitlines()).reshape(3, MOST_TABULATED, MOST_TABULATED + 1)


def trace_critical_values(variables: int, foreign: int, case: int) -> Float[np.ndarray, " rank"]:
    """Asymptotic 5% values for ranks 0, 1, ..., given weakly exogenous I(1) foreign variables."""
    return _critical_values()[case - RESTRICTED_CONSTANT, :variables, foreign][::-1]


def information_criteria(
    series: Float[Array, "time variable"], foreign: Float[Array, "time foreign"], model: Model
) -> Float[Array, "2 unit"]:
    """Akaike's and Schwarz's criteria of the models in levels; lower is better."""
    data, width = regression(series, foreign, model), model.own.shape[1]
    diagonal = jnp.diagonal(moment_factor(data.rows, data.used), axis1=1, axis2=2)[:, -width:]
    equations = (model.own != PAD).sum(axis=1)
    log_determinant = 2 * jnp.log(diagonal).sum(axis=1) - equations * jnp.log(data.periods)
    regressors = data.used[:, :-width].sum(axis=1) + (model.case != RESTRICTED_CONSTANT)
    penalty = jnp.stack([jnp.full_like(data.periods, 2), jnp.log(data.periods)])
    return log_determinant + penalty * equations * regressors / data.periods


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
    fitted = time >= auxiliary.first[:, None, None]
    width = auxiliary.changes.shape[1]
    controls = regression(series, foreign, auxiliary).rows[:, :width]
    levels = z[model.levels]
    relations = estimates.beta[:, :-1].mT @ levels
    relations += (
        estimates.beta[:, -1, :, None] * time * (model.case != RESTRICTED_CONSTANT)[:, None, None]
    )
    rows = centred(jnp.concatenate([controls, lagged(relations, 1)], axis=1), fitted)
    is_relation = jnp.arange(model.own.shape[1]) < model.rank[:, None]
    used = jnp.hstack([auxiliary.changes != PAD, is_relation])
    changes = centred(levels - lagged(levels, 1), fitted)
    explained = solve_triangular(moment_factor(rows, used), rows @ changes.mT, lower=True) ** 2
    unexplained = (changes**2).sum(axis=-1) - explained.sum(axis=1)
    dof = len(series) - auxiliary.first - used.sum(axis=1) - 1
    statistic = explained[:, width:].sum(axis=1) / unexplained * (dof / model.rank)[:, None]
    return Exogeneity(statistic, dof)
