import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.oca.index import bhatia_davis_bound, leave_one_out_effects, moments
from jaxmacro.studies.oca.shares import SHARES, shock_shares

shares = arrays(float, 6, elements=st.floats(0, 1))
weights = arrays(float, 6, elements=st.floats(0.01, 1))


def test_shares_of_a_worked_example():
    home = jnp.array([1.0, -1.0, 2.0, -1.0, -4.0, 1.0])
    rest = jnp.array([0.0, 0.0, 1.0, 1.0, -1.0, 3.0])
    expected = {"local": 0.2, "symmetric_euro_area": 0.2, "symmetric_global": 0.5}
    expected |= {"asymmetric_common": 0.1, "symmetric": 0.7}
    assert dict(zip(SHARES, shock_shares(home, rest).tolist(), strict=True)) == pytest.approx(
        expected
    )


@given(shares, weights)
def test_moments_match_numpy_and_respect_the_bound(shares, weights):
    mean, sd = moments(shares, weights)
    assert mean == pytest.approx(np.average(shares, weights=weights))
    assert sd**2 == pytest.approx(np.cov(shares, aweights=weights), abs=1e-12)
    assert sd <= bhatia_davis_bound(min(mean, 1), weights) + 1e-7


def test_the_bound_is_reached_by_shares_of_zero_and_one():
    extreme = np.array([0.0, 1, 1, 0, 1])
    assert bhatia_davis_bound(0.6, np.ones(5)) == pytest.approx(extreme.std(ddof=1))


def test_leave_one_out_matches_dropping_the_country():
    table = pd.DataFrame(np.random.default_rng(0).uniform(size=(12, 5)))

    def index(table):
        return (table.mean(axis=1).rolling(4).mean() / table.std(axis=1).rolling(4).mean()).dropna()

    effects = leave_one_out_effects(table.to_numpy().T, np.ones(5), 4)
    np.testing.assert_allclose(effects[2], index(table) - index(table.drop(columns=2)))


@given(arrays(float, st.tuples(st.just(2), st.integers(1, 30)), elements=st.floats(-9, 9)))
def test_bands_match_numpy_quantiles(draws):
    expected = np.quantile(draws, [0.5, 0.16, 0.84], axis=-1)
    np.testing.assert_allclose(bands(draws), expected, atol=1e-12)
