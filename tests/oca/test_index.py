import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from jaxmacro import InputError
from jaxmacro.numerics.selection import bands
from jaxmacro.oca import index, moments
from jaxmacro.oca.aggregation import bhatia_davis_bound
from jaxmacro.oca.decomposition import SHARES, shock_shares
from jaxmacro.studies.oca.index_tables import leave_one_out_effects

shares = arrays(float, 6, elements=st.floats(0, 1))
weights = arrays(float, 6, elements=st.floats(0.01, 1))


def test_shares_of_a_worked_example():
    home = jnp.array([1.0, -1.0, 2.0, -1.0, -4.0, 1.0])
    rest = jnp.array([0.0, 0.0, 1.0, 1.0, -1.0, 3.0])
    expected = {"local": 0.2, "symmetric_euro_area": 0.2, "symmetric_global": 0.5}
    expected |= {"asymmetric_common": 0.1, "symmetric": 0.7}
    assert dict(zip(SHARES, map(float, shock_shares(home, rest)), strict=True)) == pytest.approx(
        expected
    )


@given(shares, weights)
def test_moments_match_numpy_and_respect_the_bound(shares, weights):
    mean, sd = np.ravel(moments(shares[:, None], weights, window=1))
    assert mean == pytest.approx(np.average(shares, weights=weights))
    assert sd**2 == pytest.approx(np.cov(shares, aweights=weights), abs=1e-12)
    assert sd <= bhatia_davis_bound(min(mean, 1), weights) + 1e-7


def test_the_bound_is_reached_by_shares_of_zero_and_one():
    extreme = np.array([0.0, 1, 1, 0, 1])
    assert bhatia_davis_bound(0.6, np.ones(5)) == pytest.approx(extreme.std(ddof=1))


def test_leave_one_out_matches_dropping_the_country():
    table = pd.DataFrame(np.random.default_rng(0).uniform(size=(12, 5)))

    def formula(table):
        return (table.mean(axis=1).rolling(4).mean() / table.std(axis=1).rolling(4).mean()).dropna()

    effects = leave_one_out_effects(table.to_numpy().T, np.ones(5), 4)
    np.testing.assert_allclose(effects[2], formula(table) - formula(table.drop(columns=2)))
    for array in (np.array, jnp.array):
        draws = array([table.T, table.T[::-1]]).swapaxes(0, 1)
        np.testing.assert_allclose(index(draws, np.ones(5), window=4), [formula(table)] * 2)


@given(arrays(float, st.tuples(st.just(2), st.integers(1, 30)), elements=st.floats(-9, 9)))
def test_bands_match_numpy_quantiles(draws):
    expected = np.quantile(draws, [0.5, 0.16, 0.84], axis=-1)
    np.testing.assert_allclose(bands(draws), expected, atol=1e-12)


def test_a_window_without_symmetric_shocks_has_an_index_of_zero():
    shares = np.array([[0.3, 0.7, 0, 0], [0.1, 0.2, 0, 0]])
    for array in (np.array, jnp.array):
        assert index(array(shares), np.ones(2), window=2)[-1] == 0


def test_bands_are_the_same_on_a_device():
    draws = np.random.default_rng(0).normal(size=(30, 4))
    np.testing.assert_allclose(bands(jnp.array(draws), axis=0), bands(draws.T), atol=1e-12)


@pytest.mark.parametrize(
    ("shape", "countries", "message"),
    [
        ((3, 20), 2, "countries on the first axis"),
        ((1, 20), 1, "two or"),
        ((3, 9), 3, "window is 16"),
    ],
)
def test_shapes_that_give_no_index_are_refused(shape, countries, message):
    with pytest.raises(InputError, match=message):
        index(np.ones(shape), np.ones(countries), window=16)
