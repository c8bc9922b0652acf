"""TVP-DFX: a factor model with drifting parameters and an exogenous shock e.

    y[t, i] = loading[t, i] f[t] + N(0, noise_variance[i])
    f[t] = persistence[t] f[t - 1] + sensitivity[t] e[t] + N(0, 1)

Loadings, persistence and sensitivity are random walks that start from N(0, 1). The factor follows
its equation from the second period with data to the last, and is N(0, 10) in all others.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.errors import InputError

FREE_FACTOR_VARIANCE = 10.0


class VariancePrior(NamedTuple):
    """Every variance is a priori scale / chi-squared(dof), with dof at least 2."""

    scale: Float[Array, "*batch"]
    dof: Float[Array, "*batch"]


class FactorModel(NamedTuple):
    """The data and the prior. Make one with `factor_model`."""

    values: Float[Array, "period series *batch"]
    """Zero where missing."""
    observed: Float[Array, "period series *batch"]
    """One or zero."""
    linked: Float[Array, "period *batch"]
    """One where the factor follows its equation."""
    shocks: Float[Array, "draw period *batch"]
    """A sweep takes the first."""
    prior: VariancePrior


class FactorState(NamedTuple):
    factor: Float[Array, "period *batch"]
    loadings: Float[Array, "period series *batch"]
    persistence: Float[Array, "period *batch"]
    sensitivity: Float[Array, "period *batch"]
    noise_variance: Float[Array, "series *batch"]
    loading_drift: Float[Array, "series *batch"]
    """The variance of each loading's steps."""
    coefficient_drift: Float[Array, "2 *batch"]
    """The variances of the steps of persistence and of sensitivity."""


def comovement_prior(series: Float[Array | np.ndarray, "period series"]) -> VariancePrior:
    """The prior of Leiva-Leon, Martínez-Martín and Ortega (2020): tighter as series comove more.

    dof = 0.1 T / (the median squared difference of two series), but at least 2, and
    scale = 0.01 (dof - 1).
    """
    xp, (first, second) = series.__array_namespace__(), np.triu_indices(series.shape[1], 1)
    observed = xp.isfinite(series)
    values = xp.where(observed, series, 0)  # a NaN would spread through the gradient
    squares = (values[:, first] - values[:, second]) ** 2
    distance = xp.nanmedian(xp.where(observed[:, first] & observed[:, second], squares, np.nan))
    dof = xp.maximum(0.1 * observed.any(axis=1).sum() / distance, 2.0)
    return VariancePrior(0.01 * (dof - 1), dof)


def factor_model(
    series: Float[Array | np.ndarray, "period series"],
    shock: Float[Array | np.ndarray, "*draw period"],
    prior: VariancePrior | None = None,
) -> FactorModel:
    """The data and prior of `draw_factor_model`. NumPy arrays stay in NumPy, and compile nothing.

    Args:
        series: Standardised, with NaN where a value is missing.
        shock: Given several draws of it, a chain takes the next for each draw of its own.
        prior: By default the paper's: dof = max(0.1 periods / the median squared difference of
            two series, 2), and scale = 0.01 (dof - 1).
    """
    xp: Any = jnp if isinstance(series, Array) or isinstance(shock, Array) else np
    series, shocks = xp.asarray(series, float), xp.atleast_2d(xp.asarray(shock, float))
    if series.ndim != 2 or shocks.shape[1:] != series.shape[:1]:
        raise InputError(
            f"series has the shape {series.shape}, and shock {np.shape(shock)}. Give them as "
            "(period, series), and as (period,) or (draw, period)."
        )
    observed = xp.isfinite(series)
    with_data = xp.cumsum(observed.any(axis=1))
    earlier = with_data - observed.any(axis=1)
    linked = (earlier > 0) & (earlier < with_data[-1])
    values, prior = xp.where(observed, series, 0), prior or comovement_prior(series)
    return FactorModel(values, 1.0 * observed, 1.0 * linked, shocks, prior)
