import jax
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from jaxmacro import opp

disaggregate = jax.jit(opp.disaggregate)
SEASONS = 100 + np.sin(np.arange(12))


@given(seed=st.integers(0, 999), known=st.integers(0, 11), years=st.integers(1, 4))
def test_published_months_are_held_and_annual_growth_is_met(seed, known, years):
    rng = np.random.default_rng(seed)
    levels = SEASONS * np.exp(rng.normal(0.002, 0.003, 72).cumsum()).reshape(6, 12)
    published = np.where(np.arange(48).reshape(4, 12) < known, levels[2:], np.nan)
    growth = np.where(np.arange(4) < years, rng.uniform(-2, 12, 4), np.nan)
    index = np.asarray(disaggregate(levels[:2], published, growth))
    averages = np.append(levels[1].mean(), index.mean(1))
    np.testing.assert_allclose(index[0, :known], levels[2, :known], rtol=1e-13)
    found = 100 * (averages[1:] / averages[:-1] - 1)
    np.testing.assert_allclose(found[:years], growth[:years], atol=1e-7)


def test_steady_inflation_keeps_the_seasonal_pattern():
    levels = SEASONS * 1.02 ** np.arange(6)[:, None]
    found = disaggregate(levels[:2], np.full((4, 12), np.nan), np.full(4, 2.0))
    np.testing.assert_allclose(found, levels[2:], rtol=1e-13)


def test_the_error_curve_is_least_squares_in_the_logarithm():
    horizons, rmse = np.array([1, 4, 8]), np.array([0.5, 0.9, 1.0])
    expected = np.polyval(np.polyfit(np.log1p(horizons), rmse, 1), np.log1p(np.arange(13)))
    curve = jax.jit(opp.error_curve, static_argnums=2)
    np.testing.assert_allclose(curve(horizons, rmse, 13), expected)
    np.testing.assert_allclose(curve(horizons[:1], rmse[:1], 13), 0.5)
    assert curve(horizons, np.array([0.1, 2, 4]), 13)[0] == 0.05
