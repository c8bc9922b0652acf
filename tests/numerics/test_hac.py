import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.sandwich_covariance import S_hac_simple

from jaxmacro.numerics import hac


@given(seed=st.integers(0, 999), lags=st.integers(0, 11))
def test_every_form_equals_statsmodels_with_more_elements_than_periods(seed, lags):
    scores = np.random.default_rng(seed).normal(size=(12, 5, 3))
    flat = scores.reshape(12, 15)
    expected = S_hac_simple(flat, lags)
    root = np.reshape(jax.jit(hac.newey_west_root)(scores, lags), (12, 15))
    paired = jax.jit(hac.paired_covariance)(flat[:, 1:], flat[:, :-1], lags)
    joint = jax.jit(hac.newey_west)(scores, lags)
    np.testing.assert_allclose(joint, expected.reshape(5, 3, 5, 3), atol=1e-12)
    np.testing.assert_allclose(root.T @ root, expected, atol=1e-12)
    np.testing.assert_allclose(paired, np.diagonal(expected, 1), atol=1e-12)


def test_automatic_lags_near_the_optimum_for_a_moving_average():
    periods, theta = 4000, 0.8
    noise = np.random.default_rng(0).normal(size=(200, periods + 1))
    chosen = jax.jit(jax.vmap(hac.automatic_lags))(noise[:, 1:] + theta * noise[:, :-1])
    optimum = 1.1447 * ((2 * theta / (1 + theta) ** 2) ** 2 * periods) ** (1 / 3)
    assert np.median(chosen) == pytest.approx(optimum, abs=1.5)


def test_scores_of_zero_need_no_lags():
    assert jax.jit(hac.automatic_lags)(np.zeros((30, 2))) == 0
