"""Correlated forecast errors, against their covariance written out in full."""

from functools import partial

import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from jaxmacro import opp
from jaxmacro.opp.errors import correlated, fitted_correlation, variance_of_sums

MEMBERS, HORIZONS = 3, 5
SIZE = MEMBERS * HORIZONS


def matrix(horizons, members):
    across = members + (1 - members) * np.eye(MEMBERS)
    return np.kron(across, toeplitz(horizons ** np.arange(HORIZONS)))


@given(st.floats(0, 1), st.floats(0, 1))
def test_draws_and_sums_have_the_stated_covariance(horizons, members):
    correlation, expected = opp.Correlation(horizons, members), matrix(horizons, members)
    units = np.eye(SIZE).reshape(MEMBERS, 1, HORIZONS, SIZE)
    root = jax.jit(correlated)(units, correlation).reshape(SIZE, SIZE)
    assert_allclose(root @ root.T, expected, atol=1e-12)
    loadings, shares = np.sin(np.arange(SIZE)), np.array([[0.5, 0.3, 0.2]])
    found = jax.jit(variance_of_sums)(loadings.reshape(*units.shape[:3], 1), shares, correlation)
    weighted = loadings * shares.repeat(HORIZONS)
    assert_allclose(found, weighted @ expected @ weighted, atol=1e-12)


def test_the_fit_recovers_them_from_errors_of_any_size_with_gaps():
    rng = np.random.default_rng(0)
    errors = rng.multivariate_normal(np.zeros(SIZE), matrix(0.8, 0.4), 4000)
    errors = np.where(rng.random(errors.shape) < 0.3, np.nan, errors * rng.uniform(0.2, 3, SIZE))
    errors = errors.reshape(-1, MEMBERS, HORIZONS)
    assert_allclose(fitted_correlation(errors, 4), [0.8, 0.4], atol=0.02)
    assert np.isnan(fitted_correlation(errors[:3], 4)).all()
    assert np.isnan(fitted_correlation(errors[:, :1], 4)).tolist() == [False, True]


@jax.jit
@partial(jax.vmap, in_axes=(None, 0, None, None))
def each_round(responses, gaps, weights, correlation):
    inputs = responses, gaps, np.ones((1, HORIZONS)), weights
    return opp.simulate(jax.random.key(0), *inputs, correlation=correlation)


def test_the_band_covers_the_true_perturbation_only_with_the_correlation():
    rng, truth = np.random.default_rng(0), opp.Correlation(0.8, 0.6)
    responses = -rng.uniform(0.5, 1, (MEMBERS, 1, HORIZONS, 1))
    weights = opp.Weights(np.full(MEMBERS, 1 / MEMBERS), np.ones(1), np.ones(HORIZONS))
    forecasts = rng.multivariate_normal(np.zeros(SIZE), matrix(*truth), 1000)  # of gaps of zero

    def coverage(correlation):
        inputs = np.repeat(responses[None], 1000, 0), forecasts.reshape(-1, MEMBERS, 1, HORIZONS)
        steps = each_round(*inputs, weights, correlation).perturbation.union
        return (abs((np.asarray(steps) > 0).mean(1) - 0.5) < 0.34).mean()

    assert coverage(truth) == pytest.approx(0.68, abs=0.05)
    assert coverage(opp.Correlation()) < 0.4
