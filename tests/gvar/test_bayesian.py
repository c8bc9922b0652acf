from functools import partial

import jax
import numpy as np

from jaxmacro import gvar
from jaxmacro.var import Minnesota
from tests.gvar.economy import LINKS, UNITS, sample

SERIES, MODEL = sample(120), gvar.build_model(UNITS)
FOREIGN = SERIES @ LINKS.T


@jax.jit
def fitted(series, overall):
    posterior = gvar.unit_posteriors(series, series @ LINKS.T, MODEL, Minnesota(overall=overall))
    return posterior, gvar.posterior_mean(posterior, MODEL)


def test_a_loose_prior_gives_least_squares():
    expected = jax.jit(gvar.estimate)(SERIES, FOREIGN, MODEL).residuals
    np.testing.assert_allclose(fitted(SERIES, 1e5)[1].residuals, expected, atol=1e-6)


def test_a_tight_prior_gives_random_walks():
    mean = fitted(SERIES, 1e-8)[1]
    np.testing.assert_allclose(mean.short_run, 0, atol=1e-9)
    np.testing.assert_allclose(mean.alpha @ mean.beta[:, :-1].mT, 0, atol=1e-9)


def test_shrinkage_is_free_of_units():
    residuals = fitted(SERIES, 0.2)[1].residuals
    np.testing.assert_allclose(
        fitted(1000 * SERIES + 50, 0.2)[1].residuals[:, :4], 1000 * residuals[:, :4], atol=1e-5
    )


def test_a_padded_unit_has_the_conjugate_posterior():
    """The dominant unit has one equation of two, and two regressors of nine."""
    changes = np.diff(np.c_[FOREIGN[:, 5], SERIES[:, 5]], axis=0)
    x, y = (part - part.mean(axis=0) for part in (changes[:-1], changes[1:, 1]))
    precision = x.T @ x + np.diag((x[1:].std(axis=0) * 2 / (0.2 * np.array([0.5, 1]))) ** 2)
    mean = np.linalg.solve(precision, x.T @ y)
    variance = (y[1:].var() + y @ y - mean @ precision @ mean) / (len(y) - 1 + 3 - 2)

    posterior, point = fitted(SERIES, 0.2)
    np.testing.assert_allclose(point.short_run[3, :2, 0], mean)
    np.testing.assert_allclose(point.covariance[5, 5], variance)

    drawn = jax.jit(partial(gvar.draw_posterior, draws=4000))(jax.random.key(0), posterior, MODEL)
    np.testing.assert_allclose(drawn.covariance[:, 5, 5].mean(), variance, rtol=0.007)
    spread = np.sqrt(variance * np.diag(np.linalg.inv(precision)))
    np.testing.assert_allclose(drawn.short_run[:, 3, :2, 0].std(axis=0), spread, rtol=0.04)
    assert abs(np.corrcoef(drawn.covariance[:, 5, 5], drawn.covariance[:, 4, 4])[0, 1]) < 0.05
