from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from statsmodels.tsa.api import VAR

from jaxmacro import var
from tests.var.economies import economy


@pytest.fixture(scope="module")
def least_squares():
    fit = VAR(economy(var.Layout(3, 2))[0]).fit(2)
    return fit, np.roll(fit.params, -1, axis=0), np.linalg.cholesky(fit.sigma_u)


def test_responses_and_variance_shares_match_statsmodels(least_squares):
    fit, coefs, impact = least_squares
    responses = var.impulse_responses(coefs, impact, lags=2, horizon=9)
    np.testing.assert_allclose(responses, fit.irf(9).orth_irfs, atol=1e-12)
    shares = var.variance_decomposition(responses)
    np.testing.assert_allclose(shares, fit.fevd(10).decomp.swapaxes(0, 1), atol=1e-12)
    long_run = jax.jit(partial(var.long_run_responses, lags=2))(coefs, impact)
    np.testing.assert_allclose(long_run, fit.long_run_effects() @ impact, atol=1e-12)


def test_trailing_batch_axes_agree_with_vmap(least_squares):
    _, coefs, impact = least_squares
    batch = np.stack([coefs, coefs / 2], -1), np.stack([impact, impact.T], -1)
    respond = partial(var.impulse_responses, lags=2, horizon=4)
    np.testing.assert_allclose(respond(*batch), jax.vmap(respond, -1, -1)(*batch), atol=1e-14)


def test_the_gradient_of_a_response_has_its_closed_form():
    def third(rho):
        return var.impulse_responses(rho.reshape(1, 1), jnp.eye(1), lags=1, horizon=3)[3, 0, 0]

    assert jax.jit(jax.grad(third))(jnp.array(0.5)) == pytest.approx(3 * 0.5**2)


@pytest.mark.parametrize("exogenous_series", [-1, 0, 1, 2], ids=["no constant", "0", "1", "2"])
def test_the_historical_decomposition_adds_up_to_the_data(exogenous_series):
    layout = var.Layout(3, 2, exogenous=1 + exogenous_series)
    series, exogenous, coefs, impact = economy(layout, periods=40)
    series, exogenous = series[5:], exogenous[5:]  # so that the initial conditions are not zero
    history = jax.jit(partial(var.historical_decomposition, lags=2))(
        coefs, impact, series, exogenous
    )
    assert history.exogenous.shape == (33, 3, layout.exogenous)
    whole = history.initial + history.exogenous.sum(2) + history.contributions.sum(2)
    np.testing.assert_allclose(whole, series[2:], atol=1e-12)
    responses = var.impulse_responses(coefs, impact, lags=2, horizon=32)
    last = np.einsum("hvs,hs->vs", responses, history.shocks[::-1])
    np.testing.assert_allclose(history.contributions[-1], last, atol=1e-12)
