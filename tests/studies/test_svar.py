from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

import jaxmacro as jm
from jaxmacro.data.simulated.oca import oca_tables
from tests.var.economies import economy

EXAMPLES = Path(__file__).parents[2] / "data/svar"
SIGNS = {"demand": {"gdp": "+", "prices": "+"}, "supply": {"gdp": "+", "prices": "-"}}
RECURSIVE = {"lags": 2, "identification": "recursive", "draws": 400}


def frame(seed=0, periods=120, impact=((1, 0), (0.5, 0.8))):
    series = economy(jm.var.Layout(2, 2), periods, seed, np.array(impact))[0]
    index = pd.period_range(end="2019Q4", periods=periods, freq="Q")
    return pd.DataFrame(series, index, ["gdp", "prices"])


def responses(result, column="median"):
    return result.tables["irf"].set_index(["variable", "shock", "horizon"])[column]


@pytest.fixture(scope="module")
def example():
    return jm.studies.svar(spec=EXAMPLES / "demand_supply_policy.toml")


def test_recursive_responses_and_coefficients_match_statsmodels():
    data = frame(periods=800)
    result, fit = jm.studies.svar(data, **RECURSIVE), VAR(data.to_numpy()).fit(2)
    expected = fit.irf(20).orth_irfs.transpose(1, 2, 0).ravel()
    np.testing.assert_allclose(result.tables["irf"]["median"], expected, atol=0.01)
    coefficients = result.tables["coefficients"]["median"]
    np.testing.assert_allclose(coefficients, np.roll(fit.params, -1, axis=0).ravel(), atol=0.01)
    shocks = result.tables["shocks"].query("shock == 'gdp'")["median"]
    assert np.corrcoef(shocks, fit.resid[:, 0])[0, 1] > 0.999


def test_countries_of_different_lengths_share_a_batch_without_affecting_each_other():
    both = jm.studies.svar({"DE": frame(), "FR": frame(1, 800)}, lags=2, restrictions=SIGNS)
    alone = jm.studies.svar({"DE": frame()}, lags=2, restrictions=SIGNS)
    assert " ".join(both.tables["irf"]) == "country variable shock horizon median lower upper"
    np.testing.assert_allclose(
        both.draws["irf"].sel(country=["DE"]), alone.draws["irf"], atol=1e-10
    )
    assert {"irf", "irf_DE", "history_FR"} <= set(both.figures)


def test_a_long_file_gives_the_same_as_one_table_a_country(tmp_path):
    tables = {"DE": frame(), "FR": frame(1)}
    pd.concat(tables, names=["country", "period"]).to_csv(tmp_path / "long.csv")
    from_file = jm.studies.svar(tmp_path / "long.csv", countries="DE,FR", **RECURSIVE)
    expected = jm.studies.svar(tables, **RECURSIVE).tables["irf"]
    pd.testing.assert_frame_equal(from_file.tables["irf"], expected)


def test_the_history_adds_up_to_the_transformed_data(example):
    levels = jm.data.read(EXAMPLES / "simulated_economy.csv")
    parts = example.tables["history"].query("variable == 'gdp'")
    assert set(parts["source"]) == {
        "demand",
        "supply",
        "policy",
        "oil",
        "constant",
        "initial conditions",
    }
    growth = 100 * np.log(levels["gdp"]).diff()
    np.testing.assert_allclose(parts.groupby("period")["value"].sum(), growth[3:], atol=1e-10)
    shares = example.tables["variance_shares"].groupby(["variable", "horizon"])["mean"].sum()
    np.testing.assert_allclose(shares, 1)
    assert example.data.simulated


def test_the_median_target_is_the_nearest_draw(example):
    draws = example.draws["irf"].to_numpy().reshape(1000, -1)
    distance = (((draws - np.median(draws, axis=0)) / draws.std(axis=0)) ** 2).sum(axis=1)
    target = example.tables["median_target"]
    assert target["draw"].iloc[0] == distance.argmin()
    np.testing.assert_array_equal(target["value"], draws[distance.argmin()])


def test_a_condition_holds_in_every_draw_and_only_where_given(example):
    rate = example.tables["forecast"].query("variable == 'rate'").set_index("kind")
    band = rate.loc["conditional", ["lower_90", "upper_90"]].to_numpy()
    np.testing.assert_allclose(band[:4], 3)
    assert (band[4:, 0] < band[4:, 1] - 0.5).all()
    assert str(rate["period"].iloc[0]) == "2020Q1"


def test_forecast_bands_match_statsmodels_in_a_long_sample():
    data = frame(periods=800).assign(oil=np.random.default_rng(3).standard_normal(800))
    data["gdp"] += data["oil"].shift(3).fillna(0)
    options = {"exogenous": {"oil": {"lags": [3]}}, "forecast": 4, "paths": {"oil": [5]}}
    ours = jm.studies.svar(data, **RECURSIVE | options | {"draws": 8000}).tables["forecast"]
    series = data[["gdp", "prices"]].to_numpy()
    fit = VAR(series[1:], exog=data["oil"].shift(3).fillna(0).to_numpy()[1:]).fit(2)
    future = np.append(data["oil"][-3:], 5)[:, None]
    expected = fit.forecast_interval(series[-2:], 4, alpha=0.1, exog_future=future)
    for column, values in zip(("median", "lower_90", "upper_90"), expected, strict=True):
        np.testing.assert_allclose(ours[column], values.T.ravel(), atol=0.12)


@pytest.mark.parametrize("sampler", ["exact", "gibbs"])
def test_a_tight_minnesota_prior_pulls_towards_its_mean(sampler):
    prior = {"overall": 1e-4, "own_lag_mean": {"gdp": 0.9, "prices": 0.2}}
    result = jm.studies.svar(frame(), prior=prior, sampler=sampler, **RECURSIVE)
    lags = result.draws["coefs"].mean(["chain", "draw"]).to_numpy()[0, :4]
    np.testing.assert_allclose(lags, np.eye(4, 2) * [0.9, 0.2], atol=1e-3)


def test_a_data_folder_with_an_exogenous_block(tmp_path):
    tables = oca_tables()
    for name in ("gdp", "hicp"):
        union = tables[name].mean(axis=1)
        tables[name].assign(EA=union, EA19=union).to_csv(tmp_path / f"{name}.csv")
    result = jm.studies.svar(tmp_path, spec=EXAMPLES / "euro_area.toml", draws=200)
    irf = result.draws["irf"].sel(shock=["local_demand", "local_supply"])
    assert list(irf["country"]) == ["DE", "FR", "IT", "ES"]
    assert not irf.sel(variable=["euro_gdp", "euro_prices"]).any()
    assert (irf.sel(variable="gdp", horizon=0) > 0).all()


def test_blanchard_quah(reference):
    file = reference / "data/classics/blanchard_quah1989.csv"
    result = jm.studies.svar(file, spec=EXAMPLES / "blanchard_quah.toml")
    output, unemployment = (responses(result).loc[name] for name in ("y", "u"))
    assert output["demand"].idxmin() in (2, 3, 4)  # a hump that peaks within a year
    assert abs(output["demand"][40]) < 0.02
    assert output["supply"].idxmax() in range(6, 11)
    assert output["supply"][40] > 0.3
    assert unemployment["supply"][0] > 0 > unemployment["supply"][8]

    series, layout = jm.data.read(file).to_numpy(), jm.var.Layout(2, 8)
    sample = jm.var.summarise_sample(series, np.ones((len(series), 1)), lags=8)
    posterior, fit = jm.var.exact_posterior(sample, layout).home, VAR(series).fit(8)
    np.testing.assert_allclose(posterior.mean, np.roll(fit.params, -1, axis=0), atol=1e-10)
    covariance = posterior.scale_root @ posterior.scale_root.T / posterior.dof
    np.testing.assert_allclose(covariance, fit.sigma_u, rtol=1e-10)


def test_uhlig(reference):
    file = reference / "data/classics/uhlig2005.csv"
    result = jm.studies.svar(file, spec=EXAMPLES / "uhlig.toml")
    median, lower, upper = (responses(result, name) for name in ("median", "lower", "upper"))
    # A tightening has no clear effect on output, and prices fall only slowly.
    assert (upper.loc["y"] > 0).all()
    assert (lower.loc["y"].iloc[18:] < 0).all()
    assert median["pi", "tightening", 60] < 4 * median["pi", "tightening", 5] < 0
    assert 0.1 < median["ff", "tightening", 0] < 0.3


def test_optimism(reference):
    file = reference / "data/classics/arw2018_optimism.csv"
    result = jm.studies.svar(file, spec=EXAMPLES / "optimism.toml")
    lower, upper = responses(result, "lower"), responses(result, "upper")
    # With only these restrictions, nothing shows that optimism moves consumption or hours.
    for variable in ("consumption", "hours_worked"):
        assert (lower.loc[variable] < 0).all()
        assert (upper.loc[variable] > 0).all()
    assert lower["productivity", "optimism", 0] == upper["productivity", "optimism", 0] == 0
    effective = result.tables["acceptance"]["effective_draws"].item()
    assert 0.5 < effective / 4000 < 1
    assert result.tables["diagnostics"]["ess"].median() == pytest.approx(effective, rel=0.1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lags": None}, "lags is missing"),
        ({"lags": "two"}, "lags is 'two'. It must be a whole number"),
        ({"lags": 50}, "too few periods"),
        ({"variables": ["gdp", "price"]}, "no values for 'price'.*Did you mean 'prices'"),
        ({"variables": {"gdp": {"transfrom": "log"}}}, "variables.gdp.transfrom.*'transform'"),
        ({"variables": {"gdp": {"transform": "log"}, "prices": {}}}, "must be positive"),
        (
            {"variables": {"gdp": {}, "prices": {"series": "gdp"}}},
            "'prices' is collinear with 'gdp'",
        ),
        ({"identification": "recursiv"}, "identification cannot be.*'recursive'"),
        ({"identification": "recursive"}, "restrictions cannot be combined"),
        ({"restrictions": {"a": {"gdp": 0}}}, "restrictions.a has no sign"),
        ({"restrictions": None}, "restrictions is missing"),
        ({"cumulative": ["gpd"]}, "cumulative has 'gpd'.*Did you mean 'gdp'"),
        ({"prior": "minnesota"}, "prior must be 'diffuse', or.*own_lag_mean"),
        ({"prior": {"own_lag_mean": 0, "cross": 0.5}}, "prior.cross is 1 in a conjugate prior"),
        ({"prior": {"own_lag_mean": 0, "overall": 0}}, "prior.overall is 0.0"),
        ({"importance_weights": True, "sampler": "gibbs"}, "needs the exact sampler"),
        ({"paths": {"gdp": [1]}}, "paths needs forecast"),
        ({"forecast": 1, "paths": {"gdp": [1, 2]}}, "paths.gdp must have at most 1"),
        (
            {"exogenous": ["prices"], "restrictions": {"a": {"gdp": "+"}}, "forecast": 2},
            "paths.prices needs 2 values",
        ),
    ],
)
def test_mistakes_name_the_key(options, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.svar(frame(), **{"lags": 2, "restrictions": SIGNS} | options)
