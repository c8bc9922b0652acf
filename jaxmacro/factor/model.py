"""TVP-DFX: a factor model with drifting parameters and an exogenous shock e.

    y[t, i] = loading[t, i] f[t] + N(0, noise_variance[i])
    f[t] = persistence[t] f[t - 1] + sensitivity[t] e[t] + N(0, 1)

Loadings, persistence and sensitivity are random walks that start from N(0, 1). The factor follows
its equation from the second period with data to the last, and is N(0, 10) in all others.
"""

from typing import NamedTuple

import numpy as np
from jaxtyping import Array, Float

FREE_FACTOR_VARIANCE = 10.0


class VariancePrior(NamedTuple):
    """Every variance is a priori scale / chi-squared(dof)."""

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


def comovement_prior(series: Float[np.ndarray, "period series"]) -> VariancePrior:
    """The prior of Leiva-Leon, Martínez-Martín and Ortega (2020): tighter as series comove more.

    dof = 0.1 T / (the median squared difference of two series), but at least 2, and
    scale = 0.01 (dof - 1).
    """
    first, second = np.triu_indices(series.shape[1], 1)
    distance = np.nanmedian((series[:, first] - series[:, second]) ** 2)
    dof = np.maximum(0.1 * np.isfinite(series).any(axis=1).sum() / distance, 2.0)
    return VariancePrior(0.01 * (dof - 1), dof)


def factor_model(
    series: Float[np.ndarray, "period series"],
    shock: Float[np.ndarray, "*draw period"],
    prior: VariancePrior | None = None,
) -> FactorModel:
    """A model of standardised series, with NaN where one is missing, under `comovement_prior`.

    Given several draws of the shock, a chain takes the next for each draw of its own.
    """
    observed = np.isfinite(series)
    with_data, period = np.flatnonzero(observed.any(axis=1)), np.arange(len(series))
    linked = (period > with_data[0]) & (period <= with_data[-1])
    parts = np.where(observed, series, 0), observed, linked, np.atleast_2d(shock)
    values, seen, links, shocks = (np.asarray(part, float) for part in parts)
    return FactorModel(values, seen, links, shocks, prior or comovement_prior(series))  # type: ignore[arg-type]
