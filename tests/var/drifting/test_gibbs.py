from functools import partial

import jax
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.linalg import block_diag
from statsmodels.tsa.api import VAR

from jaxmacro.errors import InputError
from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.gibbs import Schedule
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.var import impulse_responses
from jaxmacro.var.drifting import gibbs
from jaxmacro.var.drifting.gibbs import DriftingState, Walk, draw_drifting_var
from jaxmacro.var.drifting.model import Drift, DriftingVar, WalkPrior, drifting_var
from jaxmacro.var.drifting.volatility import approximation_error
from tests.geweke import LEVEL, joint_p_value

PERIODS, N = 5, 3
X = np.random.default_rng(3).standard_normal((PERIODS, 2))
BLOCKS = ([2 * N], [1, 2], [N])


def walk_prior(sizes):
    same_block = block_diag(*(np.ones((size, size)) for size in sizes))
    k, dof = len(same_block), np.repeat(np.add(sizes, 6.0), sizes)
    covariance = 0.2 * (np.eye(k) + 0.5 * same_block)
    return WalkPrior(
        np.linspace(-0.5, 0.5, k), np.linalg.inv(covariance), covariance, dof, same_block
    )


PRIORS = [walk_prior(sizes) for sizes in BLOCKS]


def draw_walk(rng, chains, prior, sizes):
    k = len(prior.dof)
    precision = np.zeros((chains, k, k))
    for end, size in zip(np.cumsum(sizes), sizes, strict=True):
        own = slice(end - size, end)
        law = stats.wishart(prior.dof[end - 1], np.linalg.inv(prior.scale[own, own]))
        precision[:, own, own] = law.rvs(chains, random_state=rng).reshape(-1, size, size)
    root = np.linalg.cholesky(np.linalg.inv(precision))
    steps = np.einsum("cij,tjc->tic", root, rng.standard_normal((PERIODS, k, chains)))
    start = np.linalg.inv(prior.start_precision)
    steps[0] = rng.multivariate_normal(prior.start_mean, start, chains).T
    return Walk(steps.cumsum(axis=0), np.moveaxis(precision, 0, -1))


def draw_prior(rng, chains):
    return DriftingState(
        *(draw_walk(rng, chains, *own) for own in zip(PRIORS, BLOCKS, strict=True))
    )


def fitted(state):
    return np.einsum("tr,tric->tic", X, state.coefs.path.reshape(PERIODS, 2, N, -1))


def draw_data(rng, state):
    a, volatility = state.relations.path, state.volatility.path
    errors = np.exp(volatility) * rng.standard_normal(volatility.shape)
    errors[:, 1] -= a[:, 0] * errors[:, 0]
    errors[:, 2] -= a[:, 1] * errors[:, 0] + a[:, 2] * errors[:, 1]
    return fitted(state) + errors


def statistics(y, state):
    errors, a = (y - fitted(state))[2], state.relations.path[2]
    last = (errors[2] + a[1] * errors[0] + a[2] * errors[1]) / np.exp(state.volatility.path[2, 2])
    parts = [last**2, errors[0] ** 2 / np.exp(2 * state.volatility.path[2, 0])]
    for path, precision in state:
        parts += [path[0], path[-1], np.diagonal(precision).T, precision[-1, -2]]
    return np.vstack(parts)


@pytest.mark.slow
def test_the_sweep_passes_gewekes_joint_test():
    def one(stream, y, state):
        return gibbs.sweep(stream, DriftingVar(X, y, *PRIORS), state)

    sweep = partial(run, jax.vmap(one, (Stream(0, None), -1, -1), -1))
    assert joint_p_value(draw_prior, draw_data, sweep, statistics, chains=3000, rounds=12) > LEVEL


def test_the_mixture_is_close_to_log_chi_squared():
    quantiles = np.log(stats.chi2(1).ppf(np.linspace(0.005, 0.995, 199)))
    assert np.abs(jax.jit(approximation_error)(quantiles)).mean() < 0.01


@pytest.mark.parametrize("build", [drifting_var, partial(run, drifting_var)])
def test_the_prior_is_calibrated_on_the_training_sample_by_least_squares(build):
    series = np.random.default_rng(0).standard_normal((80, N)).cumsum(axis=0)
    model, fit = build(series, lags=2, training=40), VAR(series[:42]).fit(2)
    constant_last = np.roll(np.arange(7), -1)
    assert_allclose(model.y, series[42:])
    assert_allclose(model.coefs.start_mean, fit.params[constant_last].ravel())
    variances = fit.bse[constant_last].ravel() ** 2 * fit.df_resid / 40
    assert_allclose(np.diag(np.linalg.inv(model.coefs.start_precision)), 4 * variances)
    assert_allclose(np.diag(model.coefs.scale), 0.01**2 * 40 * variances)
    triangle = np.eye(N)
    triangle[np.tril_indices(N, -1)] = model.relations.start_mean
    diagonal = np.diag(np.exp(2 * model.volatility.start_mean))
    assert_allclose(triangle @ fit.sigma_u_mle @ triangle.T, diagonal, atol=1e-12)


@pytest.mark.parametrize(("shape", "training"), [((80, 1), None), ((80, 3), 9), ((80, 3), 78)])
def test_too_few_data_are_refused(shape, training):
    with pytest.raises(InputError, match="A drifting VAR needs two variables"):
        drifting_var(np.ones(shape), lags=2, training=training)


def one_chain(model, schedule):
    draws = schedule.discarded + schedule.kept
    chain = run(draw_drifting_var, item_key(0), model, draws=draws, thin=schedule.thin)
    return chain.coefs[schedule.discarded :], chain.root[schedule.discarded :]


def test_drifting_coefficients_relations_and_volatilities_are_recovered():
    rng, periods = np.random.default_rng(0), 400
    time = np.linspace(0, 1, periods)
    persistence, volatility, relation = 0.9 - 1.2 * time, np.sin(2 * np.pi * time), 2 * time - 1
    series = rng.standard_normal((periods, 2))
    series[:, 0] *= np.exp(volatility)
    series[:, 1] += relation * series[:, 0]
    for t in range(1, periods):
        series[t, 0] += persistence[t] * series[t - 1, 0]
    model = drifting_var(series, lags=1, drift=Drift(coefs=0.5, relations=1.0, volatility=0.1))
    coefs, root = one_chain(model, Schedule(300, 1, 50))
    for draws, truth in (
        (coefs[..., 0, 0], persistence),
        (np.log(root[..., 0, 0]), volatility),
        (root[..., 1, 0] / root[..., 0, 0], relation),
    ):
        lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
        assert np.mean((lower < truth[1:]) & (truth[1:] < upper)) > 0.85
        assert np.corrcoef(median, truth[1:])[0, 1] > 0.9


@pytest.mark.slow
def test_primiceris_example_shows_volcker_in_the_volatilities_and_stable_responses(reference):
    data = pd.read_csv(reference / "data/classics/primiceri2005.csv", index_col="period")
    model = drifting_var(data.to_numpy(), lags=2, training=40)
    coefs, root = one_chain(model, Schedule(500, 3, 150))
    deviations = pd.DataFrame(
        np.diagonal(root, 0, 2, 3).mean(axis=0), data.index[42:], data.columns
    )
    policy, inflation = deviations["tbi"], deviations["inf"]
    assert "1979Q4" <= policy.idxmax() <= "1982Q4"
    assert policy.max() > 4 * policy["1990Q1":].mean()
    assert "1974Q1" <= inflation[:"1978Q4"].idxmax() <= "1975Q4"  # a peak with each oil shock
    assert inflation[["1975Q1", "1981Q1"]].min() > 2 * inflation["1990Q1":].mean()

    medians = []
    for date in ("1975Q1", "1981Q3", "1996Q1"):  # to a rise in the interest rate of one point
        t = deviations.index.get_loc(date)
        impact = np.broadcast_to(np.eye(N)[:, 2:, None], (N, 1, len(coefs)))
        responses = impulse_responses(np.moveaxis(coefs[:, t], 0, -1), impact, lags=2, horizon=20)
        medians.append(np.median(responses[:, :, 0], axis=-1))
    assert (np.array(medians)[:, 10, 1] > 0.05).all()  # unemployment rises
    assert (np.array(medians)[:, 20, 0] < -0.05).all()  # and inflation falls, in the end
    assert np.ptp(medians, axis=0)[:, :2].max() < 0.1
