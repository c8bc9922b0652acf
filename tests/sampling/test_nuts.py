from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import digamma, polygamma

import jaxmacro as jm
from jaxmacro.sampling.nuts import normal_approximation, sample_nuts
from jaxmacro.sampling.runner import run


def log_density(x):
    """The logarithm of a Gamma(3), and a normal that follows it closely in other units."""
    return 3 * x[0] - jnp.exp(x[0]) - (x[1] - 100 * x[0]) ** 2 / 2 / 25


evaluate = partial(run, jax.value_and_grad(log_density))
MODE = np.log(3) * np.array([1.0, 100])


def sample(draws, seed=0):
    return sample_nuts(log_density, evaluate, MODE, chains=2, draws=draws, warmup=200, seed=seed)


def test_normal_approximation_inverts_the_hessian():
    expected = [[1 / 3, 100 / 3], [100 / 3, 1e4 / 3 + 25]]
    assert_allclose(normal_approximation(evaluate, MODE), expected, rtol=1e-4)


@pytest.mark.parametrize("vmap", [False, True])
def test_draws_have_the_moments_of_a_skewed_and_correlated_target(vmap):
    with jm.running(vmap=vmap):
        found = sample(2995)
    first, second = found.position.reshape(-1, 2).T
    assert found.position.shape == (2, 2995, 2)
    assert first.mean() == pytest.approx(digamma(3), abs=0.04)
    assert first.var() == pytest.approx(polygamma(1, 3), rel=0.1)
    assert (second - 100 * first).std() == pytest.approx(5, rel=0.05)
    assert not found.diverging.any()
    assert found.gradients.mean() < 8  # the metric has removed the correlation


def test_the_seed_decides_the_draws():
    assert_array_equal(sample(20).position[:, :10], sample(10).position)
    assert (sample(10, seed=1).position != sample(10).position).all()
