import jax
import numpy as np
from numpy.testing import assert_allclose

from jaxmacro import opp
from tests.opp.test_statistic import least_squares

RNG, KEY = np.random.default_rng(0), jax.random.key(0)
GAPS, DRAWS = RNG.normal(size=(2, 2, 5)), RNG.normal(size=(4, 2, 2, 5, 2))
WEIGHTS = opp.Weights(np.array([0.7, 0.3]), np.array([1, 0.5]), 0.9 ** np.arange(5))
simulate = jax.jit(opp.simulate, static_argnames="free")


def test_certain_forecasts_give_least_squares_in_each_draw():
    found = simulate(KEY, DRAWS, GAPS, np.zeros((2, 5)), WEIGHTS, free=(1,))
    steps = np.array([least_squares(own, GAPS, WEIGHTS) for own in DRAWS])
    assert_allclose(found.perturbation.union, steps)
    assert_allclose(found.subset.union, [least_squares(x[..., 1:], GAPS, WEIGHTS) for x in DRAWS])
    after = GAPS + np.einsum("dcmhk,dk->dcmh", DRAWS, steps)
    losses = [np.einsum("...mh,m,h->...", gaps**2, *WEIGHTS[1:]) for gaps in (after, GAPS)]
    assert_allclose(found.loss_ratios[..., 0], losses[0] / losses[1])


def test_forecast_errors_give_the_normal_covariance_and_calls_go_on_from_each_other():
    errors, certain = RNG.uniform(0.5, 1, GAPS.shape), np.repeat(DRAWS[:1], 20_000, axis=0)
    root = np.sqrt(np.einsum("c,m,h->cmh", *WEIGHTS))
    effects = np.linalg.pinv((root[..., None] * DRAWS[0]).reshape(-1, 2)) * (root * errors).ravel()
    steps, later = (
        simulate(KEY, certain, GAPS, errors, WEIGHTS, first=first).perturbation.union
        for first in (0, 100)
    )
    expected = effects @ effects.T
    assert_allclose(np.cov(steps.T), expected, atol=0.03 * expected.max())
    assert_allclose(later[:-100], steps[100:], atol=1e-12)
