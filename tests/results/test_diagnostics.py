import arviz
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from jaxmacro.results.diagnostics import convergence_table, convergence_warnings


def test_diagnostics_of_an_autoregression_have_their_closed_form():
    noise = np.random.default_rng(0).standard_normal((400, 2000, 1))
    chains = lfilter([1], [1, -0.8], noise, axis=1)
    row = convergence_table(chains, pd.DataFrame({"name": ["x"]})).iloc[0]
    lags = np.arange(1, 81)
    assert row["autocorrelation_10"] == pytest.approx(0.8**10, abs=0.015)
    assert row["inefficiency"] == pytest.approx(1 + 2 * (1 - lags / 81) @ 0.8**lags, rel=0.08)
    assert row["ess"] == pytest.approx(chains.size * 0.2 / 1.8, rel=0.05)


@pytest.mark.parametrize("length", [100, 101])
def test_rhat_and_ess_are_those_that_arviz_reports(length):
    draws = np.random.default_rng(0).standard_t(3, (4, length, 3))
    draws = (8 * draws).round() / 8  # with ties, which no rounding error can break
    draws[0] *= [1, 4, 1]
    draws[1] += [0, 0, 1]
    table = convergence_table(draws, pd.DataFrame(index=range(3)))
    dataset = xr.Dataset({"x": (("chain", "draw", "parameter"), draws)})
    np.testing.assert_allclose(table["rhat"], arviz.rhat(dataset)["x"], rtol=1e-10)
    np.testing.assert_allclose(table["ess"], arviz.ess(dataset)["x"], rtol=1e-10)


@given(
    chains=st.integers(2, 5),
    length=st.integers(20, 300),
    persistence=st.floats(-0.99, 0.999),
    seed=st.integers(0, 99),
)
def test_they_are_arvizs_for_any_persistence_and_length(chains, length, persistence, seed):
    noise = np.random.default_rng(seed).standard_normal((chains, length, 2))
    draws = (2**20 * lfilter([1], [1, -persistence], noise, axis=1)).round()
    table = convergence_table(draws, pd.DataFrame(index=range(2)))
    dataset = xr.Dataset({"x": (("chain", "draw", "parameter"), draws)})
    np.testing.assert_allclose(table["rhat"], arviz.rhat(dataset)["x"], rtol=1e-10)
    np.testing.assert_allclose(table["ess"], arviz.ess(dataset)["x"], rtol=1e-9)


@pytest.mark.parametrize("chains", [1, 4])
def test_a_chain_that_has_not_settled_is_named(chains):
    draws = np.random.default_rng(0).standard_normal((chains, 500, 2))
    draws[0, :250, 1] += 3
    table = convergence_table(draws, pd.DataFrame({"country": ["DE", "FR"]}))
    (warning,) = convergence_warnings(table, by="country")
    assert "not converged for FR:" in warning
