import numpy as np
import pandas as pd
import pytest

from jaxmacro import InputError
from jaxmacro.data.dataset import open_dataset
from jaxmacro.studies.regimes.observables import MEMBERS, build_observables

QUARTERS = pd.period_range("2003Q1", "2012Q4", freq="Q", name="period")
YEARS = pd.period_range("2002", "2013", freq="Y", name="period")
EVERYONE = [code for members in MEMBERS.values() for code in members]


def table(values, columns=EVERYONE, index=QUARTERS):
    return pd.DataFrame(dict.fromkeys(columns, values), index, dtype=float)


def tables():
    """Output grows 1% a quarter, spending 2% and prices 0.5%. France is three times any other."""
    time = np.arange(len(QUARTERS)) / 100
    return {
        "gdp_world": table(1000 * np.exp(time)).assign(FR=3000 * np.exp(time)),
        "population": table(10, index=YEARS),
        "government_consumption": table(200 * np.exp(2 * time)).drop(columns="CN"),
        "hicp": table(50 * np.exp(time / 2)),
        "cpi_world": table(50 * np.exp(time / 2)),
        "lending_rate": pd.DataFrame({"DE": 4.0, "FR": 2.0, "IT": 6.0}, QUARTERS),
        "short_rate_world": table(1, ["US"]),
        "policy_rate": table(3, ["US", "RU"]),
        "reer": table(100 * np.exp(time)),
        "government_debt": table(60 + 4 * np.arange(len(YEARS)), ["DE", "FR", "US"], YEARS),
    }


def build(start=None, end=None, with_debt=True, **changes):
    given = {name: frame for name, frame in (tables() | changes).items() if frame is not None}
    dataset = open_dataset(given)
    return *build_observables(dataset, start, end, with_debt), dataset.log


def test_the_series_follow_appendix_b():
    series, coverage, log = build()
    assert list(series.index) == list(QUARTERS[1:])
    first = series.iloc[0]
    assert first["y_N"] == pytest.approx(100 * np.log(100) + 1)
    assert first["y_S"] == pytest.approx(100 * np.log(8000 / 60) + 1)
    assert first["g_W"] == pytest.approx(100 * np.log(20) + 2)  # China's people are left out too
    assert first["b_N"] - first["y_N"] == pytest.approx(100 * np.log(0.62))
    np.testing.assert_allclose(series["yf_S"], series["y_S"])
    np.testing.assert_allclose(series[["pi_N", "pi_S", "pi_W"]], 0.5)
    np.testing.assert_allclose(series["rxr_N"].diff()[1:], -1)
    rates = first[["R_N", "R_S", "R_W", "rcb_N", "rcb_W"]]
    assert list(rates) == pytest.approx([1, 0.75, 0.5, 0.47 + 0.53 * 0.75, 0.5])
    south = coverage.set_index(["quantity", "region"]).loc["rate", "South"]
    assert list(south) == ["FR IT", pytest.approx(0.5)]
    assert any("South, rate" in step and "FR IT (50%" in step for step in log.steps)


def without(name, code, first, last="2030Q1"):
    frame = tables()[name]
    frame.loc[first:last, code] = np.nan
    return frame


def test_a_region_goes_on_without_a_member_that_stopped_reporting():
    spending = without("government_consumption", "RU", "2010Q2")
    spending["RU"] *= 5  # so that leaving it out would make the level jump
    series, _, log = build(government_consumption=spending)
    assert series.index[-1] == QUARTERS[-1]
    np.testing.assert_allclose(series["g_W"].diff()[1:], 2)
    assert series["g_W"].iloc[0] == pytest.approx(100 * np.log(13 * 200 / 90) + 2)
    assert any("World, spending" in s and "without RU in 2010Q2" in s for s in log.steps)


def test_a_member_may_start_late_and_pause():
    rates = table(3.0).assign(EE=14.0)
    rates.loc[:"2004Q4", "EE"] = rates.loc["2008Q1":"2008Q2", "EE"] = np.nan
    prices = without("hicp", "GR", "2004Q1", "2004Q1")
    series, _, log = build(lending_rate=rates, hicp=prices)
    assert series.index[0] == QUARTERS[1]
    np.testing.assert_allclose(series["R_N"], 1)  # (10 * 3 + 14) / 11 a year, throughout
    np.testing.assert_allclose(series["pi_S"], 0.5)
    assert any("EE in 2003Q1 to 2004Q4, 2008Q1 to 2008Q2" in step for step in log.steps)


def test_the_sample_ends_with_a_large_member():
    series, _, log = build(reer=without("reer", "FR", "2012Q1"))
    assert str(series.index[-1]) == "2011Q4"
    assert any("the end is set by reer (FR)" in step for step in log.steps)


@pytest.mark.parametrize(
    ("stops", "end", "last", "rate"),
    [
        ("2011Q1", None, "2012Q4", 3),  # the policy rate adds two years
        ("2012Q3", None, "2012Q2", 2),  # a ragged end decides nothing
        ("2012Q3", "2012Q4", "2012Q4", 3),
        ("2011Q1", "2010Q4", "2010Q4", 2),
    ],
)
def test_the_worlds_rate_is_chosen_by_coverage(stops, end, last, rate):
    series, _, _ = build(end=end, short_rate_world=without("short_rate_world", "US", stops))
    assert str(series.index[-1]) == last
    np.testing.assert_allclose(series["R_W"], rate / 4)


def test_debt_is_needed_only_for_tax_shocks():
    series, _, log = build(with_debt=False, government_debt=None)
    assert "b_N" not in series
    assert any("tax shocks are zero" in step for step in log.steps)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"government_debt": None}, "no series government_debt"),
        ({"policy_rate": None, "short_rate_world": None}, "no series policy_rate"),
        ({"lending_rate": table(3, ["DE"])}, "no country of the South"),
        ({"gdp_world": tables()["gdp_world"].drop(columns="CN")}, "no values for CN"),
        ({"gdp_world": table(1000, index=YEARS)}, "is annual, but quarterly"),
        ({"population": table(10, index=YEARS.delete(5))}, "has no value in 2006Q3"),
        ({"reer": table(-1)}, "must be positive"),
        ({"start": "2008Q1"}, "20 quarters, and the model needs 32"),
    ],
)
def test_bad_data_are_explained(changes, message):
    with pytest.raises(InputError, match=message):
        build(**changes)


def test_the_euro_folder_gives_the_papers_sample(reference):
    series, _ = build_observables(open_dataset(reference / "data" / "euro"), None, None, True)
    assert [str(series.index[0] - 1), str(series.index[-1])] == ["2003Q1", "2019Q4"]
    assert (series["y_N"] - series["yf_N"]).idxmin().year == 2009
    assert 4 * series["pi_S"].mean() == pytest.approx(1.6, abs=0.3)
