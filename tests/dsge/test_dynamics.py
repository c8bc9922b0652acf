"""A random walk, an AR(1), their sum, and the sum's growth, all with moments by hand."""

from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from jaxmacro import dsge

SD = np.array([0.5, 2.0])


def solution(rho=0.8):
    transition = jnp.array([[1, 0, 0, 0], [0, rho, 0, 0], [1, rho, 0, 0], [0, rho - 1, 0, 0]])
    impact = np.array([[1.0, 0], [0, 1], [1, 1], [1, 1]])
    return dsge.Solution(np.zeros(4), transition, impact, np.diag(SD), np.zeros((4, 4)), 0)


def test_only_stationary_variables_have_moments():
    found = jax.jit(dsge.moments)(solution())
    assert list(found.stationary) == [False, True, False, True]
    assert_allclose(found.variance, [np.nan, 4 / 0.36, np.nan, 0.25 + 8 / 1.8])
    assert_allclose(found.autocorrelation[:, 1], 0.8 ** np.arange(1, 6))
    assert_allclose(found.variance_shares[3], np.array([0.25, 8 / 1.8]) / found.variance[3])


def test_a_variance_is_differentiable_beside_a_unit_root():
    slope = jax.jit(jax.grad(lambda rho: dsge.moments(solution(rho)).variance[3]))(0.8)
    assert slope == pytest.approx(-8 / 1.8**2)


def test_responses_and_forecast_errors():
    responses = jax.jit(partial(dsge.impulse_responses, horizon=4))(solution())
    assert_allclose(responses[:, 2], np.column_stack([[0.5] * 5, 2 * 0.8 ** np.arange(5)]))
    parts = np.array([5 * 0.25, 4 * (1 - 0.64**5) / 0.36])
    shares = jax.jit(partial(dsge.variance_decomposition, horizon=4))(solution())
    assert_allclose(shares[-1, 2], parts / parts.sum())
    covariance = jax.jit(partial(dsge.forecast_covariance, periods=5))(solution())
    assert covariance[2, 2] == pytest.approx(parts.sum())


def test_simulated_samples_and_their_decomposition():
    innovations, start = np.random.default_rng(0).normal(size=(6, 2, 3)), np.array([3.0, 1, 4, 0])
    paths = jax.jit(dsge.simulate)(solution(), innovations, start=start)
    assert_allclose(paths[:, 0], 3 + innovations[:, 0].cumsum(axis=0))
    assert_allclose(paths[1:, 3], np.diff(paths[:, 2], axis=0))
    history = jax.jit(dsge.historical_decomposition)(solution(), innovations[..., 0], start)
    assert_allclose(history.initial[:, 2], 3 + 0.8 ** np.arange(1, 7))
    assert_allclose(history.initial + history.contributions.sum(2), paths[..., 0])
