from functools import partial

import jax
import numpy as np
import pytest
import statsmodels.api as sm
from scipy.interpolate import BSpline
from scipy.signal import lfilter
from statsmodels.sandbox.regression.gmm import IV2SLS
from statsmodels.stats.sandwich_covariance import S_hac_simple

from jaxmacro import InputError, lp
from jaxmacro.lp.projection import Status

HORIZONS, LAGS, PERIODS = 6, 3, 120
TRUTH = 0.7 ** np.arange(HORIZONS + 1)
project = jax.jit(partial(lp.local_projection, horizon=HORIZONS), static_argnames="form")


def economy(strength=1.0, periods=PERIODS, batch=(), seed=0):
    """An outcome, a shock that shares its error, and an instrument."""
    z, error, noise = np.random.default_rng(seed).normal(size=(3, *batch, periods))
    x = strength * z + 0.8 * error + 0.6 * noise
    return lfilter([1], [1, -0.7], x + error), x, z


def lag_matrix(y):
    return np.column_stack([np.append([np.nan] * lag, y[:-lag]) for lag in (1, 2)])


def hac_fit(left, *right):
    options = {"maxlags": LAGS, "use_correction": False}
    regressors = sm.add_constant(np.column_stack(right), prepend=False)
    return sm.OLS(left, regressors, missing="drop").fit(cov_type="HAC", cov_kwds=options)


def led(series, horizon):
    return np.append(series[horizon:], [np.nan] * horizon)


@pytest.fixture(scope="module")
def instrumented():
    y, x, z = economy()
    return y, x, z, project(y, x, instrument=z, controls=lag_matrix(y))


def test_lagged():
    y, x, _ = economy()
    np.testing.assert_array_equal(lp.lagged(y, 2), lag_matrix(y))
    np.testing.assert_array_equal(lp.lagged(np.column_stack([y, x]), 2)[:, 1::2], lag_matrix(x))


@pytest.mark.parametrize("form", ["level", "change", "cumulative"])
def test_plain_projections_equal_statsmodels(form):
    y, x, _ = economy()
    x[:5] = np.nan
    found = project(y, x, controls=lag_matrix(y), form=form)
    errors = lp.standard_errors(found.response, LAGS)
    for h in range(HORIZONS + 1):
        total = sum(led(y, lead) for lead in range(h + 1))
        left = {"level": led(y, h), "change": led(y, h) - lag_matrix(y)[:, 0], "cumulative": total}
        fit = hac_fit(left[form], x, lag_matrix(y))
        assert found.response.value[h] == pytest.approx(fit.params[0], rel=1e-10)
        assert errors[h] == pytest.approx(fit.bse[0], rel=1e-10)
        assert found.observations[h] == fit.nobs


def test_instrumented_projections_and_their_joint_covariance_equal_statsmodels(instrumented):
    y, x, z, found = instrumented
    scores = np.zeros((PERIODS, HORIZONS + 1))
    for h in range(HORIZONS + 1):
        rows = slice(2, PERIODS - h)
        regressors, instruments = (
            np.column_stack([first, np.ones(PERIODS), lag_matrix(y)])[rows] for first in (x, z)
        )
        fit = IV2SLS(led(y, h)[rows], regressors, instruments).fit()
        scores[rows, h] = np.linalg.solve(instruments.T @ regressors, instruments.T * fit.resid)[0]
        first_stage = hac_fit(x[rows], z[rows], lag_matrix(y)[rows])
        assert found.response.value[h] == pytest.approx(fit.params[0], rel=1e-10)
        assert lp.first_stage_f(found, LAGS)[h] == pytest.approx(first_stage.tvalues[0] ** 2)
    covariance = lp.newey_west(found.response.scores, LAGS)
    np.testing.assert_allclose(covariance, S_hac_simple(scores, LAGS), atol=1e-13)


def test_anderson_rubin_sets_hold_just_the_values_that_a_regression_does_not_reject():
    kinds = set()
    for strength, seed in [(1, 0), (0.1, 1), (0.15, 2), (0, 3), (0.1, 4), (0.1, 5)]:
        y, x, z = economy(strength, seed=seed)
        found = project(y, x, instrument=z, controls=lag_matrix(y))
        sets = map(np.asarray, jax.jit(lp.anderson_rubin)(found, LAGS, 0.9))
        for h, (lower, upper, bounded) in enumerate(zip(*sets, strict=True)):
            kinds.add((bool(bounded), bool(lower < upper)))
            for b in [-1e4, lower - 1e-4, lower + 1e-4, upper - 1e-4, upper + 1e-4]:
                accepted = hac_fit(led(y, h) - b * x, z, lag_matrix(y)).pvalues[0] > 0.1
                assert accepted == ((lower < b < upper) == bounded)
    assert kinds == {(True, True), (False, True), (False, False)}


def test_smoothing_solves_the_stacked_penalised_regression():
    y, x, _ = economy()
    found, penalty, size = project(y, x, controls=lag_matrix(y)), 5.0, HORIZONS + 1
    basis = BSpline.design_matrix(np.arange(size), np.arange(-3.0, size + 3), 3).toarray()
    left, right = [], []
    for h in range(size):
        rows = slice(2, PERIODS - h)
        controls = np.kron(np.eye(size)[h], sm.add_constant(lag_matrix(y)[rows]))
        left.append(led(y, h)[rows])
        right.append(np.hstack([np.outer(x[rows], basis[h]), controls]))
    differences = np.diff(np.eye(size + 2, right[0].shape[1]), 2, axis=0)
    right.append(np.sqrt(penalty * found.information.mean()) * differences)
    left.append(np.zeros(size))
    coefficients = np.linalg.lstsq(np.vstack(right), np.concatenate(left))[0][: size + 2]
    np.testing.assert_allclose(lp.smooth(found, penalty).value, basis @ coefficients, atol=1e-10)
    np.testing.assert_allclose(lp.smooth(found, 0.0).value, found.response.value)
    np.testing.assert_allclose(np.diff(lp.smooth(found, 1e8).value, 2), 0, atol=1e-6)


@pytest.fixture(scope="module")
def replications():
    @jax.jit
    @jax.vmap
    def estimate(y, x, z):
        found = lp.local_projection(y, x, horizon=HORIZONS, instrument=z, controls=lp.lagged(y, 1))
        lags = lp.automatic_lags(found.response.scores)
        smoothed = lp.smooth(found, lp.choose_penalty(found, lags)).value
        errors = lp.standard_errors(found.response, lags)
        return found.response.value, errors, lp.anderson_rubin(found, lags, 0.95), smoothed

    return lambda strength: jax.device_get(estimate(*economy(strength, 250, (1000,))))


def test_bands_cover_the_true_response(replications):
    value, errors, _, smoothed = replications(1.0)
    for width, level in [(0.9945, 0.68), (1.96, 0.95)]:
        coverage = (np.abs(value - TRUTH) < width * errors).mean(0)
        np.testing.assert_allclose(coverage, level, atol=0.07)
    assert ((smoothed - TRUTH) ** 2).mean() < ((value - TRUTH) ** 2).mean()


def test_anderson_rubin_sets_cover_where_a_weak_instrument_ruins_the_bands(replications):
    value, errors, (lower, upper, bounded), _ = replications(0.02)
    coverage = (((lower < TRUTH) & (upper > TRUTH)) == bounded).mean(0)
    wald = (np.abs(value - TRUTH) < 1.96 * errors).mean(0)
    np.testing.assert_allclose(coverage, 0.95, atol=0.04)
    assert wald[0] < 0.85


def test_gradient_with_missing_values_equals_a_finite_difference(instrumented):
    y, x, z, _ = instrumented
    direction = np.random.default_rng(1).normal(size=PERIODS)

    def total(outcome):
        found = project(outcome, x, instrument=z, controls=lp.lagged(outcome, 2))
        return found.response.value.sum()

    difference = (total(y + 1e-6 * direction) - total(y - 1e-6 * direction)) / 2e-6
    assert jax.jit(jax.grad(total))(y) @ direction == pytest.approx(float(difference), rel=1e-6)


def test_failures_are_a_status(instrumented):
    y, x, z, found = instrumented
    inputs = {"outcome": y, "shock": x, "instrument": z, "controls": lag_matrix(y)}
    cases = {
        Status.CONSTANT_INSTRUMENT: {"instrument": np.full(PERIODS, 0.3)},
        Status.CONSTANT_SHOCK: {"shock": np.zeros(PERIODS)},
        Status.COLLINEAR_CONTROLS: {"controls": lag_matrix(y)[:, [0, 0]]},
        Status.TOO_FEW_OBSERVATIONS: {"shock": np.where(np.arange(PERIODS) < 7, x, np.nan)},
    }
    assert not found.status.any()
    for status, change in cases.items():
        assert (project(**inputs | change).status == status).all()
    with pytest.raises(InputError, match="Did you mean 'level'"):
        project(y, x, form="levels")
