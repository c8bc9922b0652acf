"""The pooling sampler, against its posterior integrated on a grid."""

import numpy as np
from scipy import stats

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.var import Layout
from jaxmacro.var.pooling import basis, pool_home_equations

LAYOUT, COUNTRIES, PERIODS = Layout(3, 1, foreign=2), 5, 4000


def pooled(key, rows, dof, units):
    stream = Stream.from_key(key)
    return pool_home_equations(stream, rows, dof, units, LAYOUT, sweeps=6000, repeats=1)


def exact_moments(estimates, variance):
    """Of normal means with a flat centre and a standard half-normal spread."""
    spread = np.geomspace(1e-5, 6, 4000)[:, None]
    total, gaps = variance + spread**2, estimates - estimates.mean()
    weight = stats.norm.pdf(spread) * spread * total ** (-(len(gaps) - 1) / 2)
    weight = (weight * np.exp(-(gaps @ gaps) / total / 2))[:, 0]
    kept = spread**2 / total
    means = estimates.mean() + kept * gaps
    variances = kept * variance + (1 - kept) * variance / len(gaps)
    mean = np.average(means, 0, weight)
    return mean, np.sqrt(np.average(variances + (means - mean) ** 2, 0, weight))


def test_orthogonal_regressors_are_pooled_as_normal_means_are():
    """With so many periods the error variance, of 1, is as good as known."""
    error = PERIODS**-0.5
    spreads = error * np.array([0.3, 1, 2, 1, 5, 30])
    estimates = 0.2 + spreads * np.random.default_rng(0).normal(size=(COUNTRIES, 6))
    regressors, units = [0, 1, 2, 3, 5, 6], np.full((COUNTRIES, 3), 1.0)
    rows = np.tile(np.eye(7), (COUNTRIES, 1, 1))
    rows[:, regressors, 4] = estimates
    found = run(pooled, item_key(0), rows / error, np.full(COUNTRIES, float(PERIODS)), units)
    to_slopes = np.linalg.inv(basis(LAYOUT))
    means, roots = found.mean[:, 0, :, 0] @ to_slopes.T, to_slopes @ found.root[:, :, 0]
    deviations = np.sqrt(means.var(0) + (roots**2).sum(-1).mean(0))
    for k in range(6):
        own = (estimates[:, k], error) if k == 3 else exact_moments(estimates[:, k], error**2)
        np.testing.assert_allclose(means.mean(0)[:, k], own[0], atol=0.05 * error)
        np.testing.assert_allclose(deviations[:, k], own[1], rtol=0.04)
    np.testing.assert_allclose(found.deviation.mean(), 1, atol=0.005)
