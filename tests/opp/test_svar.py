"""The pooled SVARs, against known parameters and a NumPy sampler."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import jaxmacro as jm
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run

RNG, PERIODS, HORIZON = np.random.default_rng(0), 3000, 4
DYNAMICS = np.array([[0.5, 0.1, -0.2], [0, 0.4, -0.3], [0.3, 0.2, 0.7]])
IMPACT = np.array([[0.6, 0.5, -0.3], [0.7, -0.5, -0.3], [0.3, 0.2, 0.5]])
OWN = np.array([[0.3, 0.1], [0, 0.2]]) + RNG.normal(0, 0.1, (3, 2, 2))
NOW, BEFORE = np.eye(2, 3) + RNG.normal(0, 0.3, (3, 2, 3)), RNG.normal(0, 0.2, (3, 2, 3))


def members_given(union, errors):
    """Paths by period, member and variable."""
    paths, before = [np.zeros((3, 2))], np.vstack([np.zeros(3), union[:-1]])
    for now, past, error in zip(union, before, errors, strict=True):
        paths.append(np.einsum("cij,cj->ci", OWN, paths[-1]) + NOW @ now + BEFORE @ past + error)
    return np.array(paths[1:])


@pytest.fixture(scope="module")
def data():
    union = np.zeros((PERIODS, 3))
    for t in range(1, PERIODS):
        union[t] = DYNAMICS @ union[t - 1] + IMPACT @ RNG.normal(size=3)
    errors = RNG.normal(size=(PERIODS, 3, 2)) @ [[0.1, 0.1], [0, 0.1]]
    return members_given(union, errors).swapaxes(0, 1), union


def responses(members, union, **options):
    sizes = {"lags": 1, "horizon": HORIZON, "draws": 2005}
    return run(jm.opp.policy_responses, item_key(0), members, union, **sizes, **options)


@pytest.mark.slow
def test_members_answer_the_unions_path_by_their_true_equations(data):
    found = responses(*data, period_weights=np.ones(PERIODS))
    assert found.found == 2005
    assert_allclose(found.union[:, 2, 0], 1)
    assert (found.union[:, 0, :2] < 0).all()
    assert (found.union[:, 2, :2] > 0).all()
    expected = np.array([members_given(own.T, np.zeros(HORIZON + 1)) for own in found.union])
    apart = np.abs(found.members - np.moveaxis(expected, 1, -1)).max((1, 2, 3))
    assert (apart < 0.03 * np.abs(found.union).max((1, 2))).all()


@pytest.mark.slow
def test_the_unions_responses_are_those_of_a_numpy_sampler_on_the_periods_kept(data):
    union, kept, count = data[1], 60, 40_000
    found = responses(data[0], union, period_weights=1.0 * (np.arange(PERIODS) < kept))
    x, y = np.column_stack([union[: kept - 1], np.ones(kept - 1)]), union[1:kept]
    fit = np.linalg.lstsq(x, y)[0]
    scale = (y - x @ fit).T @ (y - x @ fit)
    roots = np.linalg.cholesky(stats.invwishart(len(y) - 4, scale).rvs(count, RNG))
    noise = np.linalg.cholesky(np.linalg.inv(x.T @ x)) @ RNG.normal(size=(count, 4, 3))
    slopes = (fit + noise @ roots.mT)[:, :3].mT
    impact = roots @ RNG.normal(size=(count, 3, 1))
    steps = [np.linalg.matrix_power(slopes, h) @ impact / impact[:, 2:] for h in range(HORIZON + 1)]
    paths = np.concatenate(steps, axis=2)
    paths = paths[(paths[:, 0, :2] < 0).all(1) & (paths[:, 2, 1] > 0)]
    for level in (0.16, 0.5, 0.84):
        assert_allclose(
            (found.union < np.quantile(paths, level, axis=0))[:, :2].mean(0), level, atol=0.04
        )


def test_series_of_the_wrong_shape_are_refused():
    with pytest.raises(jm.InputError, match="for the same periods"):
        jm.opp.policy_responses(item_key(0), np.zeros((2, 40, 2)), np.zeros((39, 3)))
