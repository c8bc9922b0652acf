"""Responses from real runs of the other studies."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm

EXAMPLES = Path(__file__).parents[3] / "data"
GAPS = np.linspace(-1, -0.3, 8)
pytestmark = pytest.mark.slow


def perturbations(responses, country="EA"):
    quarters = pd.period_range("2024Q2", periods=len(GAPS), freq="Q").astype(str)
    forecasts = pd.DataFrame({"period": quarters, "value": 2 + GAPS, "vintage": "2024Q2"})
    forecasts = forecasts.assign(country=country, variable="inflation")
    result = jm.studies.opp(forecasts=forecasts, responses=responses, rmse=0, draws=40)
    return result, result.draws["opp"].sel(country="EA").to_numpy().ravel()


def from_price_levels(prices, rate):
    """The best step in basis points, from responses by draw and horizon."""
    prices = np.reshape(np.asarray(prices), (-1, prices.shape[-1]))[:, : len(GAPS)]
    inflation = prices - np.hstack([0 * prices[:, :4], prices[:, :-4]])
    return -100 * np.ravel(rate) * (inflation @ GAPS) / (inflation**2).sum(1)


def test_a_saved_svar(tmp_path):
    run = jm.studies.svar(spec=EXAMPLES / "svar/demand_supply_policy.toml", draws=40)
    run.save(tmp_path / "svar")
    (tmp_path / "policy.toml").write_text(
        'source = "svar"\nvariables.inflation = "prices"\nforms.inflation = "level"\n'
        'rates.policy = "rate"\n'
    )
    result, found = perturbations(tmp_path / "policy.toml")
    irf = run.draws["irf"].sel(shock="policy")
    expected = from_price_levels(irf.sel(variable="prices"), irf.sel(variable="rate", horizon=0))
    np.testing.assert_allclose(found, expected)
    assert result.data.simulated


def test_a_global_var_needs_no_specification():
    run = jm.studies.spillovers(draws=40)
    prices = run.draws["irf"].sel(country="DE", variable="prices", shock="policy")
    np.testing.assert_allclose(perturbations(run, "DE")[1], from_price_levels(prices, 0.25))


def test_a_calibrated_dsge_model():
    run = jm.studies.dsge(EXAMPLES / "dsge/new_keynesian.mod")
    # Its rate is a quarterly one, so a percentage point a year is a quarter of a unit.
    spec = {"rates": {"e_policy": "rate"}, "forms": {"inflation": "growth"}, "scale": 0.25}
    irf = run.tables["irf"].query("shock == 'e_policy'").set_index("variable")["value"]
    expected = from_price_levels(irf["inflation"].cumsum(), 4 * irf["rate"].iloc[0])
    np.testing.assert_allclose(perturbations(spec | {"source": run})[1], expected[0])
