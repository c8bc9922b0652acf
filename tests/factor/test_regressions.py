from functools import partial

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from jaxmacro.factor import VariancePrior, factor_model, regressions
from jaxmacro.factor.regressions import Regressions, RegressionState, regressions_of
from jaxmacro.sampling.gibbs import Schedule, sample_chains
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from tests.geweke import LEVEL, joint_p_value, random_walks

PERIODS, SERIES, SCALE, DOF = 7, 2, 1.5, 8.0
SHOCK = np.random.default_rng(5).standard_normal((PERIODS, 1, 1))
OBSERVED = np.ones((PERIODS, SERIES, 1))
OBSERVED[0] = OBSERVED[:3, 1] = 0


def draw_prior(rng, chains):
    noise, drift = SCALE / rng.chisquare(DOF, (2, SERIES, chains))
    path = random_walks(rng, drift, PERIODS)
    return RegressionState(path, rng.standard_normal(noise.shape), noise, drift)


def draw_data(rng, state):
    noise = rng.standard_normal(state.sensitivity.shape) * np.sqrt(state.noise_variance)
    values = np.where(OBSERVED, state.sensitivity * SHOCK + noise, 1.0)
    for t in range(1, PERIODS):
        values[t] += OBSERVED[t] * state.persistence * values[t - 1]
    prior = VariancePrior(np.array([SCALE]), np.array([DOF]))
    lagged, observed = np.roll(values, 1, axis=0), OBSERVED * np.ones_like(values)
    return Regressions(observed * values, observed * lagged, observed, SHOCK[None, :, 0], prior)


def statistics(data, state):
    errors = data.values - state.persistence * data.lagged - state.sensitivity * SHOCK
    standardised = errors[-1] / np.sqrt(state.noise_variance)
    return np.abs(np.vstack([*state.sensitivity[[0, 3, -1]], *state[1:], standardised]))


def test_the_sweep_passes_gewekes_joint_test():
    assert joint_p_value(draw_prior, draw_data, partial(run, regressions.sweep), statistics) > LEVEL


def test_a_period_counts_only_if_its_lag_is_there_too():
    series = np.array([[1, 2, np.nan, 4, 5.0]]).T
    model = regressions_of(factor_model(series, np.zeros(5), VariancePrior(SCALE, DOF)))
    assert_array_equal(model.values.ravel(), [0, 2, 0, 0, 5])
    assert_array_equal(model.lagged.ravel(), [0, 1, 0, 0, 4])
    assert_array_equal(model.observed.ravel(), [0, 1, 0, 0, 1])


def test_each_series_path_is_recovered():
    rng, periods = np.random.default_rng(0), 200
    truth = np.sin(np.outer(np.linspace(0, 1, periods), [2, -4, 6]))
    shock, persistence = rng.standard_normal(periods), np.array([0.0, 0.4, 0.8])
    series = truth * shock[:, None] + 0.4 * rng.standard_normal(truth.shape)
    for t in range(1, periods):
        series[t] += persistence * series[t - 1]
    model = regressions_of(factor_model(series, shock, VariancePrior(0.03, 4.0)))
    sampler, schedule = regressions.REGRESSION_SAMPLER, Schedule(500, 2, 100)
    draws = sample_chains(sampler, [item_key(0)], [model], schedule)
    lower, median, upper = np.quantile(draws.sensitivity[0], [0.025, 0.5, 0.975], axis=0)
    assert np.mean((lower < truth) & (truth < upper)) > 0.9
    assert np.sqrt(np.mean((median - truth) ** 2)) < 0.15
    assert_allclose(draws.persistence[0].mean(axis=0), persistence, atol=0.1)
