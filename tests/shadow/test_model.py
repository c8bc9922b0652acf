"""The shadow rate model against quadrature, the linear filter, and known states and parameters."""

import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import multivariate_normal

from jaxmacro import shadow
from jaxmacro.shadow.estimation import estimate
from jaxmacro.shadow.filtering import FIRST_SD, FIRST_STATE
from tests.shadow.curves import MATURITIES, curves, simulated

DEFAULTS = shadow.Parameters()
yields, filter_curve = jax.jit(shadow.yields), jax.jit(shadow.filter_curve)


@given(st.floats(0, 10), st.floats(-12, 3), st.floats(-1, 1), st.permutations(range(6)))
def test_yields_are_mean_forward_rates_in_any_order(level, slope, bound, order):
    state = np.array([level, slope])
    found = yields(DEFAULTS, state, MATURITIES[order], bound)
    assert_allclose(found, curves(state, bound, points=2000)[order], atol=2e-4)
    assert (found >= bound).all()


def test_far_above_the_bound_the_likelihood_is_one_gaussians():
    curve, bound = simulated(1, periods=8)[1], -1000.0
    curve[2], curve[4, :3] = np.nan, np.nan
    intercept, *moved = curves(np.array([[0.0, 0], [1, 0], [0, 1]]), bound, points=20_000)
    loadings = np.transpose(moved - intercept)
    steps = np.minimum.outer(range(8), range(8)) / 12
    states = np.kron(steps, [[1, -0.98], [-0.98, 1.96]])
    states += np.kron(np.ones((8, 8)), FIRST_SD**2 * np.eye(2))
    stacked, seen = np.kron(np.eye(8), loadings), ~np.isnan(curve.ravel())
    covariance = (stacked @ states @ stacked.T + 0.04 * np.eye(48))[np.ix_(seen, seen)]
    surprise = (curve - intercept - loadings @ FIRST_STATE).ravel()[seen]
    link = (states @ stacked.T)[-2:, seen].sum(axis=0)
    gain = np.linalg.solve(covariance, link)

    fit = filter_curve(DEFAULTS, curve, MATURITIES, bound=bound)
    assert_allclose(fit.log_likelihood, multivariate_normal(cov=covariance).logpdf(surprise), 1e-6)
    assert_allclose(fit.rate[-1], sum(FIRST_STATE) + gain @ surprise, atol=1e-6)
    assert_allclose(fit.sd[-1] ** 2, states[-2:, -2:].sum() - gain @ link, rtol=1e-6)


def test_the_band_covers_the_true_rate_below_the_bound_too():
    truth, covered = [], []
    for seed in range(60):
        rate, curve = simulated(seed)
        curve[curve < -0.5] = np.nan  # so that no yield takes the bound's place
        fit = filter_curve(DEFAULTS, curve, MATURITIES, bound=-0.5)
        truth.append(rate)
        covered.append(abs(fit.rate - rate) < fit.sd)
    below = np.array(truth) < -0.5
    assert below.mean() > 0.25
    assert np.array(covered)[~below].mean() == pytest.approx(0.68, abs=0.04)
    assert np.array(covered)[below].mean() == pytest.approx(0.68, abs=0.08)


def test_the_lowest_yield_lowers_the_bound():
    curve = np.array([[1, 1, 2, 2, 3, 3], [-0.4, -0.6, np.nan, 0, 1, 2], [np.nan] * 6])
    assert_allclose(filter_curve(DEFAULTS, curve, MATURITIES).bound, [0.125, -0.6, 0.125])


@pytest.mark.slow
def test_maximum_likelihood_finds_known_parameters():
    curve = simulated(3, periods=400, bound=-20.0)[1]
    found = estimate(curve, MATURITIES, bound=-20.0)
    assert found.converged
    assert not any(found.at_limit)
    assert_allclose(found.parameters, DEFAULTS, rtol=0.12)
