"""Simulated VARs with known parameters."""

import numpy as np

from jaxmacro import var


def simulate(rng, coefs, impact, exogenous, lags):
    n = len(impact)
    series = np.zeros((len(exogenous), n))
    for t in range(lags, len(series)):
        regressors = np.concatenate([*series[t - lags : t][::-1], exogenous[t]])
        series[t] = regressors @ coefs + impact @ rng.standard_normal(n)
    return series


def economy(layout, periods=120, seed=0, impact=None):
    """Series, exogenous regressors, and the true coefficients and impact."""
    rng, n = np.random.default_rng(seed), layout.variables
    coefs = 0.08 * rng.standard_normal((layout.regressors, n)) + 0.4 * np.eye(layout.regressors, n)
    coefs *= layout.free
    if impact is None:
        impact = np.triu(np.full((n, n), 0.5)) + 0.5 * np.eye(n)
    exogenous = rng.standard_normal((periods, layout.exogenous))
    exogenous[:, :1] = 1
    return simulate(rng, coefs, impact, exogenous, layout.lags), exogenous, coefs, impact


def sample_of(layout, **options):
    series, exogenous, *_ = economy(layout, **options)
    return var.summarise_sample(series, exogenous, lags=layout.lags)
