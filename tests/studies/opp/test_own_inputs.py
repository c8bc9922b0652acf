"""The study with users' own forecasts and responses."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.linalg import toeplitz
from scipy.optimize import lsq_linear

import jaxmacro as jm
from jaxmacro.results import Provenance

LABELS = {"country": ["DE", "IT"], "variable": ["inflation", "slack"], "shock": ["rate", "bonds"]}
RNG = np.random.default_rng(0)
RESPONSES = xr.DataArray(RNG.normal(size=(2, 2, 2, 8)), LABELS | {"horizon": np.arange(8)})
FORECASTS = RNG.normal(1, 1, size=(2, 2, 6))
QUARTERS = pd.period_range("2024Q2", periods=6, freq="Q").astype(str)
TARGETS = np.array([[2, 0], [2, 0.5]])[..., None]
ROOT = np.sqrt(np.einsum("c,m,h->cmh", [0.75, 0.25], [1, 0.5], 0.9 ** np.arange(6)))
OPTIONS = {
    "mandates": "inflation=1,slack=0.5",
    "targets": "slack.IT=0.5,slack=0",
    "weights": "DEU=3,Italy=1",
    "discount": 0.9,
    "rmse": 0,
    "draws": 20,
}


def forecast_table(values=FORECASTS):
    labels = {"country": LABELS["country"], "variable": LABELS["variable"], "period": QUARTERS}
    return (
        xr.DataArray(values, labels).to_dataframe("value").reset_index().assign(vintage="2024-06")
    )


def table_of(array):
    return array.to_dataframe("value").reset_index()


def run(responses=RESPONSES, forecasts=FORECASTS, **options):
    return jm.studies.opp(
        forecasts=forecast_table(forecasts), responses=responses, **OPTIONS | options
    )


def expected(responses=RESPONSES, root=ROOT, gaps=FORECASTS - TARGETS, **bounds):
    paths = np.asarray(responses)[..., :6].swapaxes(2, 3)
    matrix, right = (root[..., None] * paths).reshape(-1, 2), -(root * gaps).ravel()
    return 100 * lsq_linear(matrix, right, method="bvls", tol=1e-14, **bounds).x


def union(result, table="opp", column="median"):
    return result.tables[table].query("country == 'EA'")[column].to_numpy()


@pytest.fixture(scope="module")
def result():
    return run()


def as_run(result, study, draws, **fields):
    """A result with the responses that `study` would hold."""
    return replace(result, study=study, draws=xr.Dataset({"irf": draws}), **fields)


def test_certain_inputs_give_weighted_least_squares(result):
    np.testing.assert_allclose(union(result), expected())
    assert "count as certain" in result.warnings[0]
    assert not result.data.simulated
    after = FORECASTS - TARGETS + np.einsum("cmkh,k->cmh", RESPONSES[..., :6], expected() / 100)
    np.testing.assert_allclose(result.tables["counterfactuals"]["union"], after.ravel())
    losses = [((ROOT * gaps) ** 2).sum((1, 2)) for gaps in (after, FORECASTS - TARGETS)]
    np.testing.assert_allclose(result.tables["cost_of_union"]["union"], losses[0] / losses[1])


def test_the_optimal_policy_is_not_rejected():
    best = FORECASTS + np.einsum("cmkh,k->cmh", RESPONSES[..., :6], expected() / 100)
    found = run(forecasts=best)
    assert not union(found, column="reject").any()
    rates = found.tables["tradeoffs"]
    np.testing.assert_allclose(rates["substitution"], rates["transformation"])


def test_the_gradients_equal_finite_differences(result):
    heavier = ROOT * np.sqrt([1, 1 + 1e-6 / 0.25])[:, None, None]
    by_weight = result.tables["weight_gradient"].query("country == 'IT'")["value"]
    np.testing.assert_allclose(by_weight, (expected(root=heavier) - expected()) * 1e4, rtol=1e-4)
    gaps = FORECASTS - TARGETS
    gaps[1, 0, 3] += 1
    rows = "country == 'IT' and variable == 'inflation' and horizon == 3"
    by_forecast = result.tables["forecast_gradient"].query(rows)["value"]
    np.testing.assert_allclose(by_forecast, expected(gaps=gaps) - expected())


@pytest.mark.parametrize("correlation", [None, {"horizons": 0.8, "members": 0.5}])
def test_forecast_uncertainty_gives_the_normal_band(correlation):
    found = run(rmse="0=0.5,3=1,slack.0=0.2", correlation=correlation, draws=20_000)
    assert any("drawn as independent" in text for text in found.warnings) == (correlation is None)
    growth = np.log1p(np.arange(6)) / np.log(4)
    rmse = np.array([0.5 + 0.5 * growth, 0.2 + 0.8 * growth])
    matrix = (ROOT[..., None] * RESPONSES[..., :6].to_numpy().swapaxes(2, 3)).reshape(-1, 2)
    effects, errors = np.linalg.pinv(matrix) * (ROOT * rmse).ravel(), np.eye(24)
    if correlation:
        errors = np.kron(np.kron(toeplitz([1, 0.5]), np.eye(2)), toeplitz(0.8 ** np.arange(6)))
    spread = 100 * np.sqrt(np.diag(effects @ errors @ effects.T))
    width = union(found, column="upper") - union(found, column="lower")
    np.testing.assert_allclose(width, 2 * 0.9945 * spread, rtol=0.03)


def test_bounds_and_the_lower_bound():
    found = run(bounds="rate=-1:1,bonds=:500", lower_bound="rate")
    np.testing.assert_allclose(union(found), expected(bounds=([-0.01, -np.inf], [0.01, 5])))
    assert abs(union(found)[0]) == pytest.approx(1)
    held = expected(bounds=([0, -np.inf], [1e-14, 5]))
    np.testing.assert_allclose(union(found, "opp_lower_bound"), held[1:])


def test_every_source_of_draws_gives_the_same_perturbations(result, tmp_path):
    noise = xr.DataArray(RNG.normal(0, 0.1, (2, 10, 8)), dims=("chain", "draw", "horizon"))
    draws = (noise + RESPONSES).transpose("chain", "draw", *RESPONSES.dims)
    flat = draws.to_numpy().reshape(20, *RESPONSES.shape)
    shuffled = table_of(draws).sort_values(["horizon", "country"], ascending=False, kind="stable")
    shuffled.to_csv(tmp_path / "irf.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    for source in (draws, flat, shuffled, tmp_path / "irf.csv"):
        found = run(source, instruments="rate,bonds").draws["opp"].sel(country="EA").squeeze()
        np.testing.assert_allclose(found, [expected(own) for own in flat])


def test_standard_errors_become_draws():
    found = run(table_of(RESPONSES).assign(se=0.2), draws=20_000).tables["responses"]
    np.testing.assert_allclose(found["median"], RESPONSES[..., :6].to_numpy().ravel(), atol=0.01)
    np.testing.assert_allclose(found["upper"] - found["lower"], 0.4, atol=0.015)


def test_a_runs_shocks_are_rescaled_renamed_and_turned_into_annual_rates(result):
    rate = xr.DataArray([[0.25, 0.5], [9, 9]], {"country": ["EA", "US"], "shock": LABELS["shock"]})
    prices, slack = (
        RESPONSES.sel(variable=x, drop=True) * rate[0].drop_vars("country")
        for x in LABELS["variable"]
    )
    variables = xr.Dataset({"prices": prices, "slack": slack, "short": rate}).to_dataarray()
    draws = variables.expand_dims(chain=1, draw=1)
    svar = as_run(result, "svar", draws, data=Provenance(label="x", simulated=True))
    with pytest.raises(jm.InputError, match=r"one standard deviation.*rates"):
        run({"source": svar, "variables": {"inflation": "prices"}})
    spec = {"source": svar, "variables": {"inflation": "prices"}}
    spec["rates"] = {"rate": "EA.short", "bonds": "EA.short"}
    with pytest.raises(jm.InputError, match=r"forms\.inflation is missing"):
        run(spec)
    filters = {"level": [1, 0, 0, 0, -1], "growth": [1] * 4, "annualised_growth": [0.25] * 4}
    for form, weights in filters.items():
        annual = RESPONSES.to_numpy().copy()
        annual[:, 0] = np.apply_along_axis(np.convolve, -1, annual[:, 0], weights)[..., :8]
        found = run(spec | {"forms": {"inflation": form, "slack": "as_forecast"}})
        np.testing.assert_allclose(union(found), expected(annual))
    assert found.data.simulated


def test_the_command_reads_a_model_without_countries_through_a_specification(command, tmp_path):
    table = table_of(RESPONSES)
    table["variable"] += "_" + table.pop("country")
    table.to_csv(tmp_path / "model.csv", index=False)
    forecast_table().to_csv(tmp_path / "proposal.csv", index=False)
    (tmp_path / "model.toml").write_text(
        'source = "model.csv"\nscale = 2\n[variables]\n'
        'inflation = { DE = "inflation_DE", IT = "inflation_IT" }\n'
        'slack = { DE = "slack_DE", IT = "slack_IT" }\n'
    )
    options = [part for name, value in OPTIONS.items() for part in (f"--{name}", value)]
    files = "--forecasts", tmp_path / "proposal.csv", "--responses", tmp_path / "model.toml"
    assert command("opp", *options, *files, "--out", tmp_path / "out")[0] == 0
    saved = jm.load(tmp_path / "out")
    np.testing.assert_allclose(union(saved), expected() / 2)
    assert {entry["series"] for entry in saved.data.inputs} == {"forecasts", "responses"}


def test_one_economy_with_instrumented_local_projections(tmp_path):
    surprise, noise, error = np.random.default_rng(2).normal(size=(3, 120))
    columns = {"inflation": error - noise, "rate": 0.2 * surprise + noise, "surprise": surprise}
    data = pd.DataFrame(columns, pd.period_range("2000-01", periods=120, freq="M"))
    roles = {"outcomes": "inflation", "shocks": "rate", "instruments": "surprise"}
    projections = jm.studies.local_projections(data, **roles, lags=1, horizon=17, draws=20)
    forecasts = forecast_table().query("country == 'DE'").assign(country="EA")
    found = jm.studies.opp(forecasts=forecasts, responses=projections, rmse=0, draws=20)
    paths = projections.draws["irf"].to_numpy().reshape(20, 6, 3).mean(-1)
    each = -100 * paths @ (FORECASTS[0, 0] - 2) / (paths**2).sum(1)
    np.testing.assert_allclose(found.draws["opp"].squeeze(), each)
    assert found.tables["evidence"][["country", "weak"]].to_numpy().tolist() == [["EA", True]]
    assert (found.save(tmp_path / "out") / "figures/union.png").exists()


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Total,,,3,1.5", "row 3: the variable is missing"),
        ("DE,slack,rate,1,x", "row 3: 'x' is not"),
    ],
)
def test_a_bad_row_of_a_file_is_named(tmp_path, row, message):
    file = tmp_path / "irf.csv"
    file.write_text(f"country,variable,shock,horizon,value\nDE,slack,rate,0,0.5\n{row}\n")
    with pytest.raises(jm.InputError, match=message):
        run(file)


def _collinear():
    responses = RESPONSES.copy()
    responses[1, :, 1] = 2 * responses[1, :, 0]
    return responses


@pytest.mark.parametrize(
    ("responses", "options", "message"),
    [
        (_collinear(), {}, "IT to rate, bonds are collinear"),
        (RESPONSES.where(RESPONSES["shock"] == "rate", 0), {}, "DE to bonds are zero"),
        (RESPONSES[..., :4], {}, "horizons do not match.*--horizon 3"),
        (RESPONSES[..., 1:], {}, "must count from 0"),
        (RESPONSES[:1], {}, "no country IT"),
        (RESPONSES[:, :1], {}, "no variable slack"),
        (RESPONSES, {"instruments": "bond"}, "Did you mean 'bonds'"),
        (RESPONSES, {"rmse": None}, "errors of inflation are unknown"),
        (RESPONSES, {"targets": None}, "no target for slack"),
        (RESPONSES, {"joint": True}, "you gave --responses"),
        (RESPONSES.to_numpy()[0], {"instruments": "a,b"}, r"shape \(2, 2, 8\)"),
        (table_of(RESPONSES).drop(3), {}, "inflation to rate in DE is missing.*horizon 3"),
        (table_of(RESPONSES).iloc[[0, 0, 1]], {}, "two values for country DE"),
        (table_of(RESPONSES).drop(columns="value"), {}, "no column value"),
        ({"source": RESPONSES, "rate": {}}, {}, "Did you mean 'rates'"),
        ("absent.csv", {}, "absent.csv cannot be read"),
        (None, {}, "--forecasts needs responses"),
    ],
)
def test_bad_input_is_named(responses, options, message):
    with pytest.raises(jm.InputError, match=message):
        run(responses, **options)
