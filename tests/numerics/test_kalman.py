"""The filter against one dense Gaussian over all periods."""

from functools import partial

import jax
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from jaxmacro.numerics import kalman

OBSERVED, STATES, PERIODS = 2, 3, 12
sequential = jax.jit(partial(kalman.log_likelihood, presample=3))
in_blocks = jax.jit(partial(kalman.log_likelihood, presample=3, complete=True))


def example(seed, directions=0, shocks=2):
    random, size = np.random.default_rng(seed), OBSERVED + STATES
    loading, root = random.normal(size=(size, shocks)), random.normal(size=(size, size))
    transition = 0.4 * random.normal(size=(size, STATES))
    diffuse = random.normal(size=(size, directions))
    space = kalman.StateSpace(transition, loading @ loading.T, root @ root.T, diffuse)
    return space, random.normal(size=(PERIODS, OBSERVED))


def dense(space, data):
    """The data that are present, their loading on all disturbances, and the covariance of those."""
    size = OBSERVED + STATES
    step = np.hstack([np.zeros((size, OBSERVED)), space.transition])
    loading = np.linalg.inv(np.eye(size * len(data)) - np.kron(np.eye(len(data), k=-1), step))
    present = np.pad(~np.isnan(data), ((0, 0), (0, STATES))).ravel()
    noise = scipy.linalg.block_diag(space.first, *[space.noise] * (len(data) - 1))
    return data[~np.isnan(data)], loading[present], noise


def density(space, data):
    values, loading, noise = dense(space, data)
    covariance, effects = (
        loading @ noise @ loading.T,
        loading[:, : len(space.noise)] @ space.diffuse,
    )
    information = effects.T @ np.linalg.solve(covariance, effects)
    estimate = np.linalg.solve(information, effects.T @ np.linalg.solve(covariance, values))
    normal = multivariate_normal(effects @ estimate, covariance)
    return normal.logpdf(values) - np.linalg.slogdet(information)[1] / 2


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_both_routes_match_the_dense_density(seed):
    space, data = example(seed, shocks=3)
    expected = density(space, data) - density(space, data[:3])
    assert sequential(space, data) == pytest.approx(expected, rel=1e-8)
    assert in_blocks(space, data) == pytest.approx(expected, rel=1e-8)


def test_states_in_very_different_units_change_nothing():
    space, data = example(1)
    units = np.array([1, 1, 1e5, 1e-5, 1])
    scaled = kalman.StateSpace(
        space.transition * units[:, None] / units[OBSERVED:],
        *(matrix * np.outer(units, units) for matrix in (space.noise, space.first)),
        space.diffuse,
    )
    assert in_blocks(scaled, data) == pytest.approx(float(sequential(space, data)), rel=1e-9)


def test_a_variable_that_is_known_a_period_ahead_is_no_obstacle():
    space, data = example(2)
    space.noise[0] = space.noise[:, 0] = 0
    assert in_blocks(space, data) == pytest.approx(float(sequential(space, data)), rel=1e-8)


@pytest.mark.parametrize("route", [sequential, in_blocks])
@pytest.mark.parametrize("seed", range(4))
def test_fewer_shocks_than_observables_give_nan(route, seed):
    assert np.isnan(route(*example(seed, shocks=1)))


def test_missing_values_and_a_diffuse_start():
    space, data = example(3, directions=2, shocks=3)
    data[1, 0] = data[4] = data[-1, 1] = np.nan
    expected = density(space, data)
    assert jax.jit(kalman.log_likelihood)(space, data) == pytest.approx(expected, rel=1e-9)

    weights, estimate = jax.jit(kalman.smooth)(space, data)
    values, loading, noise = dense(space, data)
    surprise = values - loading[:, : len(space.noise)] @ space.diffuse @ estimate
    expected = loading.T @ np.linalg.solve(loading @ noise @ loading.T, surprise)
    assert_allclose(weights.ravel(), expected, atol=1e-9)
    assert_allclose(space.diffuse.T @ weights[0], 0, atol=1e-9)
