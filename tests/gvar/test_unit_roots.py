import jax
import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

from jaxmacro.gvar.unit_roots import WEIGHTED_SYMMETRIC_CRITICAL, unit_root

SHOCKS = np.random.default_rng(0).standard_normal((4000, 100))
batched = jax.jit(jax.vmap(unit_root, in_axes=(0, None)))


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", [0, 1])
def test_adf_matches_statsmodels(trend):
    walks = SHOCKS.cumsum(axis=1)
    found = batched(walks, trend)
    assert set(found.lags[:40].tolist()) == {1, 2, 3, 4}
    for walk, lags, statistic in zip(walks[:40], found.lags, found.adf, strict=False):
        expected = adfuller(walk, int(lags), "ct" if trend else "c", autolag=None)[0]
        assert statistic == pytest.approx(expected)


@pytest.mark.parametrize("trend", [0, 1])
def test_weighted_symmetric_has_about_its_size_and_rejects_noise(trend):
    critical = WEIGHTED_SYMMETRIC_CRITICAL[bool(trend)]
    assert (
        0.035 < np.mean(batched(SHOCKS.cumsum(axis=1), trend).weighted_symmetric < critical) < 0.08
    )
    assert np.mean(batched(SHOCKS, trend).weighted_symmetric < critical) > 0.97
