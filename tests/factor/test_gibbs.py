from functools import partial

import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose

import jaxmacro as jm
from jaxmacro.factor import VariancePrior, draw_factor_model, factor_model, gibbs
from jaxmacro.factor.model import FREE_FACTOR_VARIANCE, FactorState, comovement_prior
from jaxmacro.sampling.runner import run
from tests.geweke import LEVEL, joint_p_value, random_walks

PERIODS, SERIES = 7, 3
PRIOR = VariancePrior(np.float64(1.5), np.float64(8))
SHOCK = np.random.default_rng(5).standard_normal(PERIODS)
PATTERN = np.ones((PERIODS, SERIES))
PATTERN[0] = PATTERN[:3, 1] = PATTERN[4, 2] = np.nan
TEMPLATE = jax.tree.map(lambda part: part[..., None], factor_model(PATTERN, SHOCK, PRIOR))
sweep = partial(run, gibbs.sweep)


def draw_prior(rng, chains):
    noise, drift, pi = (
        PRIOR.scale / rng.chisquare(PRIOR.dof, (size, chains)) for size in (SERIES, SERIES, 2)
    )
    persistence, sensitivity = random_walks(rng, pi, PERIODS).swapaxes(0, 1)
    factor = rng.standard_normal((PERIODS, chains))
    factor[:2] *= np.sqrt(FREE_FACTOR_VARIANCE)  # before the data, and their first period
    for t in range(2, PERIODS):
        factor[t] += persistence[t] * factor[t - 1] + sensitivity[t] * SHOCK[t]
    loadings = random_walks(rng, drift, PERIODS)
    return FactorState(factor, loadings, persistence, sensitivity, noise, drift, pi)


def draw_data(rng, state):
    noise = rng.standard_normal(state.loadings.shape) * np.sqrt(state.noise_variance)
    return TEMPLATE.observed * (state.loadings * state.factor[:, None] + noise)


def statistics(values, state):
    errors = (values - state.loadings * state.factor[:, None])[5] / np.sqrt(state.noise_variance)
    innovation = state.factor[4] - state.persistence[4] * state.factor[3]
    innovation -= state.sensitivity[4] * SHOCK[4]
    paths = [path[t] for path in state[:4] for t in (0, 1, -1)]
    steps = np.diff(state.loadings, axis=0)[2] / np.sqrt(state.loading_drift)
    return np.abs(np.vstack([*paths, *state[4:], errors, innovation, steps]))


def p_value(step, prior_scale=PRIOR.scale):
    def one_sweep(stream, values, state):
        model = TEMPLATE._replace(prior=TEMPLATE.prior._replace(scale=np.array([prior_scale])))
        model = jax.tree.map(lambda part: np.repeat(part, values.shape[-1], -1), model)
        return step(stream, model._replace(values=values), state)

    return joint_p_value(draw_prior, draw_data, one_sweep, statistics)


def test_the_sweep_passes_gewekes_joint_test():
    assert p_value(sweep) > LEVEL


def test_the_change_of_scale_alone_leaves_the_distribution_as_it_is():
    assert p_value(partial(run, gibbs.rescale)) > LEVEL


def test_the_joint_test_notices_a_slightly_wrong_prior():
    assert p_value(sweep, prior_scale=1.1 * PRIOR.scale) < LEVEL


def test_the_prior_follows_the_median_squared_difference():
    series = np.tile([0.0, 0.5, 2.0], (50, 1))  # the squared differences are 0.25, 2.25 and 4
    series[:5] = np.nan
    assert_allclose(comovement_prior(series), (0.01 * (4.5 / 2.25 - 1), 4.5 / 2.25))
    assert_allclose(comovement_prior(series / 3), (0.17, 18))


@pytest.mark.parametrize("build", [factor_model, jax.jit(factor_model)])
def test_the_factor_is_linked_from_the_second_period_with_data_to_the_last(build):
    series = np.random.default_rng(0).standard_normal((PERIODS, SERIES)) / 9
    series[[0, 3, -1]] = series[2, 1] = np.nan
    model = build(series, SHOCK)
    assert list(model.linked) == [0, 0, 1, 1, 1, 1, 0]
    squares = (series[:, [0, 0, 1]] - series[:, [1, 2, 2]]) ** 2
    assert_allclose(model.prior.dof, 0.4 / np.nanmedian(squares))
    with pytest.raises(jm.InputError, match=r"shape \(7, 3\), and shock \(6,\)"):
        build(series, SHOCK[1:])


@pytest.fixture(scope="module")
def recovery():
    rng, periods, n = np.random.default_rng(0), 160, 10
    time, shock = np.linspace(0, 1, periods), rng.standard_normal(periods)
    loadings = 1 + 0.05 * rng.standard_normal((periods, n)).cumsum(axis=0)  # as the prior expects
    persistence, sensitivity = 0.7 - 0.9 * time, -0.2 - 1.6 * time
    factor = sensitivity * shock + rng.standard_normal(periods)
    for t in range(1, periods):
        factor[t] += persistence[t] * factor[t - 1]
    series = loadings * factor[:, None] + 0.4 * rng.standard_normal((periods, n))
    series[:60, 4] = np.nan
    model = factor_model(series, shock, VariancePrior(0.01, 4.0))
    draw = jm.jit(draw_factor_model, static_argnames="draws")
    draws = jax.tree.map(
        lambda x: np.asarray(x)[200:], draw(jax.random.key(0), model, draws=700, thin=3)
    )
    return FactorState(factor, loadings, persistence, sensitivity, 0.16, None, None), draws


@pytest.mark.parametrize("name", ["factor", "loadings", "persistence", "sensitivity"])
def test_drifting_paths_are_recovered(recovery, name):
    truth, draws = (getattr(part, name) for part in recovery)
    lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
    assert np.mean((lower < truth) & (truth < upper)) > 0.85
    drift, true_drift = median - median.mean(axis=0), truth - truth.mean(axis=0)
    assert np.corrcoef(drift.ravel(), true_drift.ravel())[0, 1] > 0.7


def test_the_noise_is_recovered_and_the_mean_loading_is_positive(recovery):
    truth, draws = recovery
    assert_allclose(np.median(draws.noise_variance), truth.noise_variance, rtol=0.15)
    assert (draws.loadings.mean(axis=(1, 2)) > 0).all()


def test_a_negative_factor_is_turned_with_its_sensitivity():
    state = draw_prior(np.random.default_rng(0), 20)
    turned = jax.jit(gibbs.normalised)(TEMPLATE, state)
    assert ((turned.loadings * TEMPLATE.observed).sum(axis=(0, 1)) > 0).all()
    for part in ("factor", "sensitivity"):
        before, after = (s.loadings * getattr(s, part)[:, None] for s in (state, turned))
        assert_allclose(after, before)
