from functools import partial

import jax
import numpy as np
from statsmodels.tsa.api import VAR

from jaxmacro import var
from tests.var.economies import economy

LAYOUT, STEPS = var.Layout(3, 2, exogenous=2), 5
FUTURE = np.column_stack([np.ones(STEPS), np.arange(STEPS)])


def test_the_expected_path_matches_statsmodels():
    series, exogenous, *_ = economy(LAYOUT)
    fit = VAR(series, exog=exogenous[:, 1:]).fit(2)
    ours = jax.jit(partial(var.forecast, lags=2))(
        np.roll(fit.params, -2, axis=0), np.eye(3), series, FUTURE, np.zeros((STEPS, 3))
    )
    np.testing.assert_allclose(ours, fit.forecast(series[-2:], STEPS, FUTURE[:, 1:]), atol=1e-12)


def test_conditioning_gives_the_conditional_gaussian():
    series, _, coefs, impact = economy(LAYOUT)
    cells, values = [(0, 2), (1, 2), (3, 0)], np.array([1.0, 2.0, -1.0])
    # Paths are linear in the shocks, so zero and the unit vectors give their mean and covariance.
    shocks = np.eye(3 * STEPS, 3 * STEPS + 1, 1).reshape(STEPS, 3, -1)
    batch = [np.repeat(x[..., None], shocks.shape[-1], -1) for x in (coefs, impact)]

    def moments(function):
        paths = np.array(jax.jit(function)(*batch, series, FUTURE, shocks)).reshape(3 * STEPS, -1)
        loadings = paths[:, 1:] - paths[:, :1]
        return paths[:, 0], loadings @ loadings.T

    mean, covariance = moments(partial(var.forecast, lags=2))
    known = [3 * step + variable for step, variable in cells]
    gain = covariance[:, known] @ np.linalg.inv(covariance[np.ix_(known, known)])
    ours = moments(partial(var.conditional_forecast, lags=2, cells=cells, values=values))
    np.testing.assert_allclose(ours[0], mean + gain @ (values - mean[known]), atol=1e-12)
    np.testing.assert_allclose(ours[1], covariance - gain @ covariance[known], atol=1e-12)
