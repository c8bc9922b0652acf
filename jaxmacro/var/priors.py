"""Priors on a VAR's coefficients B and error covariance, and their Minnesota settings."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.var.layout import Layout, Sample, triangular_factor


class IndependentPrior(NamedTuple):
    """Each coefficient N(mean, variance), independent of a covariance that is IW(scale, dof)."""

    mean: Float[Array, "regressor equation"]
    variance: Float[Array, "regressor equation"]
    scale: Float[Array, "variable variable"]
    dof: Float[Array, ""]


class ConjugatePrior(NamedTuple):
    """Covariance S ~ IW(scale, dof), and given it vec(B) ~ N(mean, S kron diag(variance)).

    Under block exogeneity this holds for the coefficients that are left in.
    """

    mean: Float[Array, "regressor equation"]
    variance: Float[Array, " regressor"]
    scale: Float[Array, "variable variable"]
    dof: Float[Array, ""]


class Minnesota(NamedTuple):
    """Hyperparameters, with s_i the residual deviation of variable i's own autoregression.

    In equation i the prior deviation is overall / lag^decay on an own lag, that times
    cross * s_i / s_j on a lag of variable j, and overall * exogenous * s_i on an exogenous term.
    """

    overall: float = 0.2
    cross: float = 0.5
    decay: float = 1.0
    exogenous: float = 1e4
    own_lag_mean: float | tuple[float, ...] = 0.0
    """For all variables or for each: 0 suits growth rates, 1 suits levels."""


def autoregression_deviations(sample: Sample, layout: Layout) -> Float[Array, " variable"]:
    """Residual deviation of each variable, regressed on its own lags and the exogenous terms."""
    n, k = layout.variables, layout.regressors
    exogenous = range(k - layout.exogenous, k)
    columns = np.array([[*range(i, n * layout.lags, n), *exogenous, k + i] for i in range(n)])
    factors = jax.vmap(triangular_factor, in_axes=1)(sample.factor[:, columns])
    return factors[:, -1, -1] / jnp.sqrt(sample.periods - layout.lags - layout.exogenous)


def _minnesota_moments(
    settings: Minnesota, deviations: Array, layout: Layout
) -> tuple[Float[Array, "regressor equation"], Float[Array, " regressor"]]:
    """The prior mean, and each regressor's prior deviation per unit of its equation's s_i."""
    mean = jnp.eye(layout.regressors, layout.variables) * jnp.asarray(settings.own_lag_mean)
    lag = jnp.arange(1.0, layout.lags + 1)[:, None]
    on_lags = (1 / (lag**settings.decay * deviations)).ravel()
    on_exogenous = jnp.full(layout.exogenous, settings.exogenous)
    return mean, settings.overall * jnp.concatenate([on_lags, on_exogenous])


def independent_minnesota(settings: Minnesota, sample: Sample, layout: Layout) -> IndependentPrior:
    """The Minnesota prior on the coefficients, with Jeffreys's prior on the covariance.

    Args:
        settings: The hyperparameters, with the formulas.
        sample: Gives each variable's deviation s_i.
        layout: The VAR's shape; static.
    """
    n, deviations = layout.variables, autoregression_deviations(sample, layout)
    mean, spread = _minnesota_moments(settings, deviations, layout)
    other = np.vstack([np.tile(1 - np.eye(n), (layout.lags, 1)), np.zeros((layout.exogenous, n))])
    deviation = jnp.outer(spread, deviations) * jnp.where(other, settings.cross, 1.0)
    return IndependentPrior(mean, deviation**2, jnp.zeros((n, n)), jnp.zeros(()))


def conjugate_minnesota(settings: Minnesota, sample: Sample, layout: Layout) -> ConjugatePrior:
    """The conjugate form, in which `cross` is 1 and the covariance has prior mean diag(s^2).

    Args:
        settings: The hyperparameters, with the formulas.
        sample: Gives each variable's deviation s_i.
        layout: The VAR's shape; static.
    """
    deviations = autoregression_deviations(sample, layout)
    mean, spread = _minnesota_moments(settings, deviations, layout)
    dof = jnp.asarray(layout.variables + 2.0)
    return ConjugatePrior(mean, spread**2, jnp.diag(deviations**2), dof)
