"""Weekly and undated series give the results that the same numbers give as quarters."""

import tomllib
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import jaxmacro as jm
from jaxmacro.studies.svar.options import SvarOptions
from jaxmacro.studies.svar.plan import read_plan

HERE = Path(__file__).parent
WEEKLY = pd.read_csv(HERE / "weekly/weekly.csv", index_col=0, parse_dates=True)
SVAR = {"lags": 1, "restrictions": {"cost": {"v1": "+", "v2": "-"}}}


def indexed(table, kind):
    if kind == "undated":
        return table.reset_index(drop=True)
    freq = {"weekly": "W-FRI", "quarterly": "QS"}[kind]
    return table.set_axis(pd.date_range("1970", periods=len(table), freq=freq))


def periods_of(data, **options):
    plan = read_plan(SvarOptions(data=data, **SVAR, **options))
    return plan.data["data"].var.series.index, plan.sources.dataset.log.warnings


def test_150_weeks_stay_150_periods(tmp_path):
    result = jm.studies.svar(spec=HERE / "weekly/weekly.toml", draws=20, forecast=2)
    loaded = jm.load(result.save(tmp_path / "run"))
    weeks = loaded.tables["series"].query("variable == 'v2'")
    assert_allclose(weeks["value"], WEEKLY["v2"])
    assert list(weeks["period"]) == list(WEEKLY.index.to_period("W"))
    assert loaded.tables["forecast"]["period"].max() == weeks["period"].max() + 2


@pytest.mark.slow
def test_an_undated_var(tmp_path):
    options = SVAR | {"draws": 20, "forecast": 2}
    result = jm.studies.svar(data=indexed(WEEKLY, "undated"), **options)
    dated = jm.studies.svar(data=indexed(WEEKLY, "quarterly"), **options)
    loaded = jm.load(result.save(tmp_path / "run"))
    assert_allclose(loaded.tables["irf"]["median"], dated.tables["irf"]["median"])
    assert set(loaded.tables["forecast"]["period"]) == {151, 152}


def test_the_sample_of_a_var():
    assert len(periods_of(WEEKLY, start="2015-01-09", end="2015-02-27")[0]) == 8
    assert len(periods_of(WEEKLY, frequency="M")[0]) == 34
    assert list(periods_of(indexed(WEEKLY, "undated"), start=3, end=9)[0]) == [3, 4, 5, 6, 7, 8, 9]
    holiday = WEEKLY.rename({pd.Timestamp("2015-04-03"): pd.Timestamp("2015-04-02")})
    assert len(periods_of(holiday)[0]) == 150
    days = WEEKLY.set_axis(pd.bdate_range("2015-06-01", periods=150))
    assert "daily values became monthly averages" in periods_of(days)[1][0]
    assert len(periods_of(days, frequency="W")[0]) == 30


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (WEEKLY.drop(WEEKLY.index[9]), {}, "no value in 2015-03-02/2015-03-08"),
        (indexed(WEEKLY, "undated"), {"start": "2001Q1"}, "Give a row number"),
        (indexed(WEEKLY, "undated"), {"frequency": "Q"}, "has no dates"),
        (indexed(WEEKLY, "undated"), {"pandemic": "drop"}, "needs dates"),
        (indexed(WEEKLY, "quarterly"), {"frequency": "W"}, "weekly data are needed"),
    ],
)
def test_what_needs_a_calendar_says_so(data, options, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.svar(data=data, **SVAR, **options)


@pytest.mark.parametrize("kind", ["weekly", "undated"])
def test_local_projections(kind, tmp_path):
    found, dated = (
        jm.studies.local_projections(indexed(WEEKLY, one), outcomes="V1", shocks="v2", draws=10)
        for one in (kind, "quarterly")
    )
    assert_allclose(found.tables["irf"]["median"], dated.tables["irf"]["median"])
    assert jm.load(found.save(tmp_path / "run")).settings["frequency"] in "WN"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["weekly", "undated"])
def test_a_global_var(kind, tmp_path):
    case = HERE / "gvar/capital_name"  # which also names a series in capitals
    data = {name: indexed(jm.data.read(case / f"{name}.csv"), kind) for name in ("GDP", "rate")}
    spec = tomllib.loads((case / "model.toml").read_text()) | {"forecast": 2}
    spec["weights"]["trade"]["matrix"] = str(case / "weights.csv")
    found, dated = (jm.studies.gvar(spec, data=one, draws=2) for one in (data, case))
    responses = jm.load(found.save(tmp_path / "run")).tables["irf"]
    assert_allclose(responses.select_dtypes(float), dated.tables["irf"].select_dtypes(float))
