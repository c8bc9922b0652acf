import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.simulated.passthrough import passthrough_tables
from jaxmacro.sampling import memory
from jaxmacro.studies.passthrough.components import chained_index, read_inflation
from jaxmacro.studies.passthrough.inputs import for_lags, svar_data
from jaxmacro.studies.passthrough.paper import COUNTRIES

LEVELS = pd.period_range("1995Q1", "2019Q4", freq="Q", name="period")


def year_on_year(index, periods=4):
    return 100 * (index / index.shift(periods) - 1).iloc[periods:]


def inflation(tables, component="core", growth="quarterly", countries=("DE", "EE")):
    dataset = open_dataset(tables)
    return read_inflation(dataset, component, list(countries), LEVELS, LEVELS[3:], growth), dataset


def test_the_series_are_log_differences_but_for_the_interest_rate_and_oil_is_lagged():
    tables = passthrough_tables()
    data = svar_data(open_dataset(tables))
    growth = {name: 100 * np.log(table.abs()).diff().iloc[:, 0] for name, table in tables.items()}
    rates = tables["shadow_rate"]
    assert_allclose(data.series["exchange_rate"], growth["usd_per_eur"][1:])
    assert_allclose(data.series["relative_gdp"], (growth["gdp"] - growth["gdp_world"])[1:])
    assert_allclose(data.series["relative_rate"], (rates["EA"] - rates["US"])[1:])
    assert data.exogenous.loc["2000Q3", "oil(-2)"] == pytest.approx(growth["oil"]["2000Q1"])
    for lags in (1, 2, 4):
        assert np.isfinite(for_lags(data, lags).arrays()[1][lags:]).all()


def test_rates_give_the_inflation_of_their_index_and_the_log_says_which_was_used():
    index = passthrough_tables()["hicp_core"] * np.resize([1, 1.02, 0.97, 1.01], (100, 1))
    direct, _ = inflation({"hicp_core": index})
    rebuilt, dataset = inflation({"hicp_core_yoy": year_on_year(index)})
    assert_allclose(rebuilt.rates, direct.rates, atol=0.02)
    assert rebuilt.rates["EE"].first_valid_index() == pd.Period("2001Q2")
    assert any("rebuilt from year-on-year rates" in step for step in dataset.log.steps)
    assert any("EE (22)" in step for step in dataset.log.steps)


def test_annual_growth_takes_rates_as_given():
    rates = year_on_year(passthrough_tables()["hicp_core"])
    given, _ = inflation({"hicp_core_yoy": rates}, growth="annual")
    assert_allclose(given.rates["DE"].dropna(), rates["DE"])


def test_rounded_monthly_rates_give_back_real_quarterly_inflation(reference):
    index = open_dataset(reference / "data/euro").table("hicp", COUNTRIES).loc[:"2019-12"]
    chained = chained_index(year_on_year(index, 12).round(1), "rates")
    direct, rebuilt = (
        jm.data.growth(jm.data.seasonally_adjust(jm.data.to_frequency(table, "Q")))
        for table in (index, chained)
    )
    assert direct.corrwith(rebuilt).min() > 0.99


def changed(name, change):
    tables = passthrough_tables()
    tables[name] = change(tables[name])
    return tables


def with_gap(table):
    return table.assign(DE=table["DE"].mask(table.index == "2005Q2"))


def as_rates(change):
    tables = passthrough_tables()
    tables["hicp_food_yoy"] = change(year_on_year(tables.pop("hicp_food")))
    return tables


@pytest.mark.parametrize(
    ("tables", "options", "message"),
    [
        (None, {"components": "headline,cor"}, "Did you mean 'core'"),
        (None, {"components": ""}, "--components is empty"),
        (None, {"countries": "DE"}, "at least two countries"),
        (None, {"countries": "DE,PL"}, "hicp has no column for PL"),
        (None, {"scheme": "alternate"}, "Did you mean 'alternative'"),
        (None, {"thin": 0}, "--thin is 0"),
        (None, {"thin": 10**5}, "--thin is 100,000, above its limit"),
        (None, {"draws": 10**10}, "--draws is 10,000,000,000, above its limit"),
        (None, {"lags": 25}, "--lags is 25, above its limit"),
        (None, {"draws": 10, "chains": 4}, "multiple of --chains"),
        (None, {"split": "2030Q1", "components": "headline"}, "--split is 2030Q1"),
        (None, {"start": "2015Q1"}, "too few periods"),
        (None, {"end": "2004Q4"}, "EE, SI has fewer than 20 quarters"),
        (changed("hicp", with_gap), {}, "DE has no value in 2005Q2"),
        (changed("hicp", lambda t: t.assign(FR=t["DE"])), {}, "DE and FR have the same"),
        (changed("hicp", lambda t: t.assign(FR=100.0)), {}, "inflation in FR is constant"),
        (changed("oil", lambda t: t.assign(wti=1.0)), {}, "the model takes one"),
        (changed("shadow_rate", lambda t: t[["EA"]]), {}, "no values for US"),
        (as_rates(with_gap), {"components": "food"}, "DE has no usable rate in 2005Q2"),
        ({k: v for k, v in as_rates(abs).items() if "food" not in k}, {}, "leave food out"),
    ],
)
def test_bad_input_is_refused_with_its_cause(tables, options, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.passthrough(tables, **{"countries": "DE,FR,EE,SI"} | options)


def test_a_run_that_cannot_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "machine_bytes", lambda: 16e9)
    with pytest.raises(jm.InputError, match=r"GB of memory.*Lower --draws"):
        jm.studies.passthrough(draws=100_000)
