import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import jaxmacro as jm
from tests.small_runs import assert_same

QUARTERS = pd.period_range("1980Q1", periods=160, freq="Q")
MODEL = {"outcomes": "gdp,prices", "shocks": "rate", "instruments": "surprise", "horizon": 5}


def countries():
    rng = np.random.default_rng(0)
    surprise, demand, common = rng.normal(size=(3, len(QUARTERS)))
    tables = {}
    for country, effect in {"DE": -1.0, "FR": -0.5}.items():
        rate, own = surprise + demand, rng.normal(0, 0.3, (2, len(QUARTERS)))
        gdp, prices = lfilter(
            [1], [1, -0.6], [[effect], [effect / 2]] * rate + demand + common + own
        )
        columns = {"gdp": gdp, "prices": prices, "rate": rate, "surprise": surprise}
        tables[country] = pd.DataFrame(columns, QUARTERS)
    return tables


@pytest.fixture(scope="module")
def result():
    return jm.studies.local_projections(countries(), **MODEL, draws=4000)


def test_known_responses_are_recovered(result):
    irf = result.tables["irf"]
    truth = np.multiply.outer(np.outer([-1, -0.5], [1, 0.5]), 0.6 ** np.arange(6)).ravel()
    assert list(irf.columns[:7]) == "country variable shock horizon median lower upper".split()  # noqa: SIM905
    assert (np.abs(irf["median"] - truth) < 3 * irf["se"]).all()
    assert not result.tables["first_stage"]["weak"].any()
    assert not result.warnings


def test_draws_have_the_estimated_moments_and_are_joint_across_countries_on_request(result):
    joint = jm.studies.local_projections(countries(), **MODEL, draws=4000, joint=True)
    irf = result.tables["irf"]
    for run, across in [(result, 0), (joint, 0.95)]:
        draws = run.draws["irf"].to_numpy().reshape(4000, -1)
        assert (np.abs(draws.mean(0) - irf["median"]) < 0.06 * irf["se"]).all()
        np.testing.assert_allclose(draws.std(0), irf["se"], rtol=0.05)
        correlation = np.corrcoef(draws.T)
        assert correlation[0, 6] > 0.8  # the same country's other variable
        assert correlation[0, 12] == pytest.approx(across, abs=0.06)


@pytest.mark.slow
def test_an_accelerator_gives_the_same_numbers(result):
    with jm.running(vmap=True):
        assert_same(jm.studies.local_projections(countries(), **MODEL, draws=4000), result)


def test_a_result_is_saved_with_its_report(result, tmp_path):
    loaded = jm.load(result.save(tmp_path / "run"))
    pd.testing.assert_frame_equal(loaded.tables["anderson_rubin"], result.tables["anderson_rubin"])
    assert loaded.figures == ["irf_1"]
    assert "Lowest F" in (tmp_path / "run/report.html").read_text()


def test_a_weak_instrument_is_named():
    noise = np.random.default_rng(1).normal(size=len(QUARTERS))
    tables = {name: table.assign(surprise=noise) for name, table in countries().items()}
    weak = jm.studies.local_projections(tables, **MODEL, draws=4000)
    assert "instrument for rate is weak" in weak.warnings[0]
    assert (weak.tables["anderson_rubin"].query("level == 0.95")["kind"] != "between").all()


def test_one_table_with_a_short_series_and_a_control_equals_statsmodels():
    table = countries()["DE"]
    table.loc[:"1984Q4", "surprise"] = np.nan
    options = {"controls": "prices", "lagged": "rate", "lags": 1, "horizon": 2, "hac_lags": 3}
    found = jm.studies.local_projections(table, outcomes="gdp", shocks="surprise", **options)
    regressors = sm.add_constant(table[["surprise", "prices"]].join(table["rate"].shift()))
    model = sm.OLS(table["gdp"].shift(-2), regressors, missing="drop")
    fit = model.fit(cov_type="HAC", cov_kwds={"maxlags": 3, "use_correction": False})
    last = found.tables["irf"].iloc[-1]
    assert (last["median"], last["se"]) == pytest.approx((fit.params.iloc[1], fit.bse.iloc[1]))
    assert any("surprise cover only 1985Q1" in step for step in found.data.steps)


def test_ramey_and_zubairys_multipliers(reference):
    raw = jm.data.read(reference / "data/classics/ramey_zubairy2018.csv")
    potential = raw["rgdp_pott6"] * raw["pgdp"]
    table = pd.DataFrame(
        {
            "y": raw["rgdp"] / raw["rgdp_pott6"],
            "g": raw["ngov"] / potential,
            "news": raw["news"] / potential.shift(),
        }
    )
    roles = {"outcomes": "y", "shocks": "g", "instruments": "news", "lagged": "y,g,news"}
    found = jm.studies.local_projections(table, **roles, form="multiplier", start="1889Q1")
    expected = [1.3064594207, 0.6689611147, 0.7096110639]
    np.testing.assert_allclose(
        found.tables["irf"]["median"][[0, 8, 16]], expected, rtol=0, atol=1e-8
    )


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda x: x.assign(surprise=0.0), {}, r"\(FR, horizon 0\).*surprise has no variation"),
        (lambda x: x.assign(gdp=2 * x["rate"]), {}, "gdp to rate.*collinear"),
        (lambda x: x.drop(QUARTERS[50]), {}, "FR: gdp has no value in 1992Q3"),
        (lambda x: x.drop(columns="prices"), {}, "FR has no values for prices"),
        (lambda x: x.where(x.index.to_series() > "2017", axis=0), {}, "observations are too few"),
        (lambda x: x, {"instruments": "surprise,gdp"}, "one instrument for each shock"),
        (lambda x: x, {"outcomes": []}, "Name at least one"),
        (lambda x: x, {"smoothing": -1}, "'auto', or a penalty"),
        (lambda x: x, {"horizon": 200}, "160 periods are too few"),
        (lambda x: x, {"draws": 10**10}, "--draws is 10,000,000,000, above its limit"),
        (lambda x: x, {"hac_lags": 10**10}, "--hac-lags is .*above its limit of 10,000"),
        (lambda x: x, {"start": 2030}, "no value from 2030Q1"),
    ],
)
def test_bad_input_is_named(change, options, message):
    tables = countries()
    tables["FR"] = change(tables["FR"])
    with pytest.raises(jm.InputError, match=message):
        jm.studies.local_projections(tables, **MODEL | options)
