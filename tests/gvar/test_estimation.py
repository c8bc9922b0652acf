from functools import partial

import jax
import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.vector_ar.vecm import VECM, coint_johansen

from jaxmacro import gvar
from jaxmacro.gvar.exogeneity import weak_exogeneity
from tests.gvar.economy import LINKS, UNITS, sample

SERIES = sample(120)
FOREIGN = SERIES @ LINKS.T
MODEL = gvar.build_model(UNITS)
estimate = jax.jit(gvar.estimate)


def levels_regressors():
    """Those of country 1, a VARX*(1, 2) with a constant."""
    star = FOREIGN[:, 2:4]
    return sm.add_constant(np.hstack([SERIES[1:-1, 2:4], star[2:], star[1:-1], star[:-2]]))


def test_full_rank_is_least_squares_in_levels():
    residuals = estimate(SERIES, FOREIGN, MODEL).residuals
    expected = sm.OLS(SERIES[2:, 2:4], levels_regressors()).fit().resid
    np.testing.assert_allclose(residuals[2:, 2:4], expected, atol=1e-9)


@pytest.mark.parametrize(("case", "deterministic"), [(2, "ci"), (3, "co"), (4, "coli")])
def test_reduced_rank_matches_statsmodels(case, deterministic):
    model = gvar.build_model([gvar.Unit(tuple(range(6)), lags=2, rank=3, case=case)])
    ours = estimate(SERIES, FOREIGN, model)
    theirs = VECM(SERIES, k_ar_diff=1, coint_rank=3, deterministic=deterministic).fit()
    np.testing.assert_allclose(
        ours.alpha[0] @ ours.beta[0, :-1].T, theirs.alpha @ theirs.beta.T, atol=1e-8
    )
    np.testing.assert_allclose(ours.short_run[0].T, theirs.gamma, atol=1e-8)
    np.testing.assert_allclose(ours.covariance, theirs.sigma_u, atol=1e-8)
    if case == 3:
        np.testing.assert_allclose(ours.trace[0], coint_johansen(SERIES, 0, 1).lr1, atol=1e-7)


def test_padding_changes_nothing():
    """The smallest country, alone, against the same country in the padded batch."""
    alone = gvar.build_model([UNITS[2]._replace(variables=(0,))], first=2)
    ours, batched = estimate(SERIES[:, 4:5], FOREIGN, alone), estimate(SERIES, FOREIGN, MODEL)
    np.testing.assert_allclose(ours.residuals[:, 0], batched.residuals[:, 4], atol=1e-10)
    np.testing.assert_allclose(ours.trace[0, 0], batched.trace[2, 0])


def test_estimates_are_differentiable_in_the_links():
    @jax.jit
    def loss(links):
        return (gvar.estimate(SERIES, SERIES @ links.T, MODEL).residuals ** 2).sum()

    step = 1e-5 * np.random.default_rng(0).standard_normal(LINKS.shape)
    expected = float(loss(LINKS + step) - loss(LINKS - step)) / 2
    assert float((jax.grad(loss)(LINKS) * step).sum()) == pytest.approx(expected, rel=1e-5)


def test_chained_foreign_variables_ignore_base_years():
    links = LINKS * np.random.default_rng(0).uniform(0.5, 1.5, (len(SERIES), *LINKS.shape))
    links /= links.sum(axis=2, keepdims=True)
    rebased = SERIES + 100 * np.arange(6)
    first, second = (gvar.foreign_variables(s, links, chain_to=LINKS) for s in (SERIES, rebased))
    np.testing.assert_allclose(np.diff(first, axis=0), np.diff(second, axis=0), atol=1e-9)
    np.testing.assert_allclose(first[-1], FOREIGN[-1])
    np.testing.assert_allclose(gvar.foreign_variables(SERIES, links)[7], links[7] @ SERIES[7])


def test_information_criteria():
    x = levels_regressors()
    residuals = sm.OLS(SERIES[2:, 2:4], x).fit().resid
    fit, count = np.log(np.linalg.det(residuals.T @ residuals / len(x))), 2 * x.shape[1] / len(x)
    select = jax.jit(partial(gvar.select_lags, units=UNITS))
    ours = select(SERIES, FOREIGN).criteria[:, 1, 0, 1]
    np.testing.assert_allclose(ours, [fit + 2 * count, fit + np.log(len(x)) * count])
    assert not select(SERIES[:6], FOREIGN[:6]).lags.any()


def test_a_long_sample_gives_the_true_lags_and_ranks():
    series = sample(5000)
    foreign = series @ LINKS.T
    choice = jax.jit(partial(gvar.select_lags, units=UNITS))(series, foreign)
    assert choice.lags[1].tolist() == [2, 1, 1, 2]
    assert choice.foreign_lags[1].tolist() == [1, 2, 1, 2]
    ranks = jax.jit(gvar.select_ranks)(estimate(series, foreign, MODEL), MODEL).rank
    assert ranks.tolist() == [1, 2, 1, 0]


def test_period_weights_give_weighted_least_squares():
    weights = np.random.default_rng(0).uniform(0.1, 1, 120) * (np.arange(120) % 10 != 5)
    ours = estimate(SERIES, FOREIGN, gvar.build_model(UNITS, period_weights=weights))
    theirs = sm.WLS(SERIES[2:, 2], levels_regressors(), weights[2:] ** 2).fit()
    np.testing.assert_allclose(ours.residuals[2:, 2], theirs.wresid, atol=1e-9)
    np.testing.assert_allclose(ours.intercept[1, 0], theirs.params[0])
    np.testing.assert_allclose(ours.covariance[2, 2], theirs.ssr / (118 - 12))


def test_weak_exogeneity_is_the_f_test_of_the_relations():
    estimates = estimate(SERIES, FOREIGN, MODEL)
    auxiliary = gvar.build_model([u._replace(lags=2, foreign_lags=2, dominant=True) for u in UNITS])
    ours = jax.jit(weak_exogeneity)(SERIES, FOREIGN, MODEL, estimates, auxiliary)
    z = np.hstack([SERIES[:, :2], FOREIGN[:, :2]])
    relation = np.column_stack([z, np.arange(len(z))]) @ np.asarray(estimates.beta[0, :, 0])
    changes = np.diff(z, axis=0)
    theirs = sm.OLS(changes[1:, 3], sm.add_constant(np.c_[changes[:-1], relation[1:-1]])).fit()
    assert ours.statistic[0, 3] == pytest.approx(theirs.tvalues[-1] ** 2)
    assert ours.dof[0] == theirs.df_resid


def test_critical_values_agree_with_mackinnon_haug_and_michelis():
    model = gvar.build_model([gvar.Unit((0, 1, 2)), gvar.Unit((3, 4), case=2), gvar.Unit((5,))])
    critical = jax.jit(gvar.select_ranks)(estimate(SERIES, FOREIGN, model), model).critical
    expected = [[42.92, 25.87, 12.52], [20.26, 9.16, np.nan]]
    np.testing.assert_allclose(critical[:2], expected, rtol=0.01)
