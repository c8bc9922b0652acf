"""From simulated data through local projections to the perturbation's band."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy.signal import lfilter

from jaxmacro import lp, opp
from jaxmacro.numerics.hac import newey_west_root

SAMPLES, PERIODS, HORIZONS, DRAWS, RMSE = 500, 200, 8, 400, 0.1
SENSITIVITY = np.array([-1.0, -0.6])
WEIGHTS = opp.Weights(np.array([0.6, 0.4]), np.ones(1), np.ones(HORIZONS))
RESPONSES = np.outer(SENSITIVITY, 0.8 ** np.arange(HORIZONS))


@jax.jit
def band(inflation, rate, surprise, forecast, by_period, by_horizon):
    def project(y):
        options = {"instrument": surprise, "controls": lp.lagged(y, 1)}
        return lp.local_projection(y, rate, horizon=HORIZONS - 1, **options).response

    value, scores = jax.vmap(project, out_axes=lp.Estimate(0, 1))(inflation)
    root = newey_west_root(scores, lp.automatic_lags(scores))
    responses = value[..., None] + jnp.tensordot(root, by_period, (0, 0))
    gaps = forecast[..., None] + RMSE * by_horizon
    return opp.perturbation(responses[:, None, :, None], gaps[:, None], WEIGHTS).union[0]


@pytest.mark.parametrize("mistake", [0.0, 0.5])
def test_the_band_covers_the_true_perturbation(mistake):
    rng, covered = np.random.default_rng(0), []
    # Gaps that offset each other, so that the best policy can do nothing about them.
    unavoidable = 0.3 * RESPONSES * [[1], [-0.6 * 1.0**2 / (0.4 * 0.6**2)]]
    noise = rng.normal(size=(PERIODS, DRAWS)), rng.normal(size=(2, HORIZONS, DRAWS))
    for _ in range(SAMPLES):
        surprise, demand, *own = rng.normal(size=(4, PERIODS))
        rate = surprise + 0.5 * demand
        pushes = np.outer(SENSITIVITY, rate) + 0.5 * demand + 0.5 * np.array(own)
        forecast = unavoidable + mistake * RESPONSES + RMSE * rng.normal(size=RESPONSES.shape)
        draws = band(lfilter([1], [1, -0.8], pushes), rate, surprise, forecast, *noise)
        lower, upper = np.quantile(draws, [0.16, 0.84])
        covered.append(lower < -mistake < upper)
    assert np.mean(covered) == pytest.approx(0.68, abs=0.07)
