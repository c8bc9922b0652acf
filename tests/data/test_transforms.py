import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from jaxmacro import InputError
from jaxmacro.data import (
    DataLog,
    common_sample,
    growth,
    leave_one_out_mean,
    seasonally_adjust,
    to_frequency,
    weighted_mean,
)

ANNUAL_WEIGHTS = pd.DataFrame(
    {"DE": [1, 2], "FR": [1, 1], "GR": [2, 1], "US": [9, 9]},
    pd.period_range("2000", "2001", freq="Y"),
)


@pytest.mark.parametrize(
    ("how", "summary"), [("mean", np.mean), ("sum", np.sum), ("last", lambda x, axis: x[:, -1])]
)
def test_months_become_whole_quarters_only(levels, how, summary):
    monthly, log = levels("2000-02", 12), DataLog()
    monthly.loc["2000-08", "FR"] = np.nan
    expected = summary(monthly.to_numpy()[2:11].reshape(3, 3, 3), axis=1).copy()
    expected[1, 1] = np.nan
    quarterly = to_frequency(monthly, "Q", how=how, name="cpi", log=log)
    assert_allclose(quarterly, expected)
    assert list(quarterly.index.astype(str)) == ["2000Q2", "2000Q3", "2000Q4"]
    assert log.steps[0].endswith("Left out where incomplete: 2000Q1, 2000Q3, 2001Q1.")


def test_quotes_cover_a_month_despite_holidays_but_not_despite_a_long_pause():
    days = pd.bdate_range("2021-01-04", "2021-05-20").to_period("D")
    quotes = pd.DataFrame({"x": days.month.astype(float)}, days).drop(pd.Period("2021-04-02"))
    paused = quotes[(quotes.index < "2021-02-05") | (quotes.index > "2021-02-25")]
    assert_allclose(to_frequency(quotes, "M")["x"], [1, 2, 3, 4])
    assert_allclose(to_frequency(paused, "M")["x"], [1, np.nan, 3, 4])


def test_events_are_summed_and_a_month_without_one_stays_missing():
    days = pd.PeriodIndex(["2020-01-23", "2020-03-12", "2020-03-30"], freq="D")
    events = pd.DataFrame({"x": [1.0, 2.0, 4.0]}, days)
    assert_allclose(to_frequency(events, "M", how="sum")["x"], [1, np.nan, 6])


def test_conversions_that_are_idle_or_impossible(levels):
    assert to_frequency(levels(), "Q").equals(levels())
    with pytest.raises(InputError, match="gdp is quarterly, but monthly data are needed"):
        to_frequency(levels(), "M", name="gdp")
    with pytest.raises(InputError, match="no whole period"):
        to_frequency(levels(periods=3), "Y")
    with pytest.raises(InputError, match="read first"):
        to_frequency(levels().to_timestamp(), "Y")


def test_growth_is_a_log_difference_that_never_spans_a_gap(levels):
    table = levels(periods=8)
    values = table.to_numpy()
    assert_allclose(growth(table, periods=4), 100 * np.log(values[4:] / values[:4]))
    assert growth(table.drop(table.index[2]))["DE"].isna().tolist()[:4] == [
        False,
        True,
        True,
        False,
    ]


def test_levels_must_be_positive(levels):
    table = levels()
    table.loc["2001Q2", "FR"] = 0
    with pytest.raises(InputError, match=r"gdp\.csv: FR is 0 in 2001Q2"):
        growth(table, name="gdp.csv")


@pytest.mark.parametrize("method", ["stable", "stl"])
def test_adjustment_recovers_a_known_trend_over_each_columns_own_span(method):
    index = pd.period_range("2000-01", periods=120, freq="M")
    trend = pd.DataFrame({name: 100 * np.exp(0.002 * np.arange(120)) for name in "ab"}, index)
    trend.iloc[:17, 1] = np.nan
    seasonal = np.exp(0.03 * np.sin(2 * np.pi * index.month.to_numpy() / 12))
    assert_allclose(seasonally_adjust(trend.mul(seasonal, axis=0), method=method), trend, rtol=1e-6)


def test_adjustment_refuses_gaps_and_short_series(levels):
    with pytest.raises(InputError, match="DE has no value in 2001Q1"):
        seasonally_adjust(levels().drop(pd.Period("2001Q1")))
    with pytest.raises(InputError, match="has 11 periods, and seasonal adjustment needs 12"):
        seasonally_adjust(levels(periods=11))


def test_means_match_numpy_with_fixed_and_annual_weights(levels):
    table = levels(periods=8)
    values, by_quarter = table.to_numpy(), ANNUAL_WEIGHTS.to_numpy()[:, :3].repeat(4, axis=0)
    fixed = ANNUAL_WEIGHTS.iloc[0][::-1]
    assert_allclose(weighted_mean(table, fixed), np.average(values, 1, by_quarter[0]))
    assert_allclose(weighted_mean(table, ANNUAL_WEIGHTS), np.average(values, 1, by_quarter))
    others = leave_one_out_mean(table, ANNUAL_WEIGHTS)
    assert_allclose(others["FR"], np.average(values[:, ::2], 1, by_quarter[:, ::2]))


def test_a_missing_value_is_not_averaged_away(levels):
    table = levels(periods=4)
    table.iloc[0, 0] = np.nan
    assert np.isnan(weighted_mean(table, ANNUAL_WEIGHTS).iloc[0])
    assert leave_one_out_mean(table, ANNUAL_WEIGHTS).iloc[0].isna().tolist() == [False, True, True]


def test_weights_held_beyond_their_years_are_reported(levels):
    table, log = levels(periods=12), DataLog()
    mean = weighted_mean(table, ANNUAL_WEIGHTS, log=log)
    assert_allclose(mean[8:], np.average(table[8:], 1, [2, 1, 1]))
    assert "the nearest weight stands in for 2002" in log.warnings[0]
    with pytest.warns(UserWarning, match="stands in for 2002"):
        weighted_mean(table, ANNUAL_WEIGHTS)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (pd.Series({"DE": 1, "FR": 1}), "no weight for GR"),
        (pd.Series({"DE": 1, "FR": -1, "GR": 1}), "FR is negative"),
        (pd.Series({"DE": 0, "FR": 0, "GR": 0}), "all weights are zero"),
        (pd.Series({"DE": 1, "FR": 0, "GR": 0}), "two columns with a positive weight"),
        (ANNUAL_WEIGHTS.set_axis(pd.PeriodIndex(["2000", "2002"], freq="Y")), "missing in 2001"),
    ],
)
def test_bad_weights(levels, weights, message):
    with pytest.raises(InputError, match=message):
        leave_one_out_mean(levels(), weights)


@pytest.fixture
def ragged(levels):
    gdp = levels()
    gdp.loc[:"2000Q4", "GR"] = np.nan
    return {"gdp.csv": gdp, "oil.csv": levels(periods=78, columns=["brent"])}


def test_the_common_sample_says_who_sets_its_edges(ragged):
    log = DataLog()
    cut = common_sample(ragged, log=log)
    assert cut["gdp.csv"].equals(ragged["gdp.csv"].iloc[4:78])
    assert log.steps == [
        "Sample: 2001Q1 to 2019Q2, 74 periods; the start is set by gdp.csv (GR); "
        "the end is set by oil.csv (brent)."
    ]
    assert not log.warnings


def test_losing_much_of_the_sample_is_a_warning(ragged):
    ragged["gdp.csv"].loc[:"2009Q4", "GR"] = np.nan
    common_sample(ragged, log=(log := DataLog()))
    assert "only 2010Q1 to 2019Q2 is used" in log.warnings[0]


def test_bounds_may_be_coarser_or_aligned(ragged):
    index = common_sample(ragged, start=2002, end="2005M12")["oil.csv"].index
    assert (str(index[0]), str(index[-1])) == ("2002Q1", "2005Q4")


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        (
            {"start": "2000"},
            r"gdp.csv \(GR\) has no value before 2001Q1.*--start 2001Q1 --end 2019Q2",
        ),
        ({"end": "2019"}, r"oil.csv \(brent\) has no value after 2019Q2"),
        ({"start": "2010", "end": "2005"}, "is after --end"),
        ({"start": "2005M02"}, "falls inside 2005Q1"),
    ],
)
def test_bounds_that_the_data_do_not_cover(ragged, bounds, message):
    with pytest.raises(InputError, match=message):
        common_sample(ragged, **bounds)


def test_a_gap_names_the_longest_sample_that_works(ragged):
    ragged["gdp.csv"].loc["2004Q2", "FR"] = np.nan
    with pytest.raises(InputError, match=r"FR has no value in 2004Q2.*--start 2004Q3 --end 2019Q2"):
        common_sample(ragged)
    assert len(common_sample(ragged, start="2004Q3")["gdp.csv"]) == 60


def test_tables_that_cannot_share_a_sample(levels):
    with pytest.raises(InputError, match="a is quarterly, b is monthly"):
        common_sample({"a": levels(), "b": levels("2000-01")})
    with pytest.raises(InputError, match="share no period"):
        common_sample({"a": levels(), "b": levels("2030Q1")})
