"""The study with responses that it estimates itself."""

import json
from itertools import count

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from benchmarks import opp_numpy
from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.data.simulated.opp import opp_tables, true_responses
from jaxmacro.sampling import memory, snapshots, threads
from jaxmacro.studies.opp import simulation
from tests.small_runs import assert_same

MEMBERS = ["DE", "FR", "IT"]
SMALL = {"countries": MEMBERS, "draws": 310}


@pytest.fixture(scope="module")
def tables():
    return opp_tables()


@pytest.fixture(scope="module")
def result():
    return jm.studies.opp(**SMALL)


def without(tables, member, *vintages):
    rows = tables["projections"]
    gone = (rows["country"] == member) & rows["vintage"].isin(vintages)
    return tables | {"projections": rows[~gone]}


def test_the_command_runs_offline_and_marks_what_is_weak_and_simulated(command, tmp_path, result):
    status, out, _ = command("opp", "--countries", "DE,FR,IT", "--draws", 310, "--out", tmp_path)
    table, page = pd.read_csv(tmp_path / "tables/opp.csv"), (tmp_path / "report.html").read_text()
    assert (status, "SIMULATED" in out) == (0, True)
    assert ",".join(table) == "round,country,instrument,median,lower,upper,reject"
    pd.testing.assert_frame_equal(table, result.tables["opp"])
    assert "QE: the direction is not identified, as the instrument is weak" in page


def test_the_table_summarises_the_draws_and_contributions_sum_to_their_mean(result):
    table, draws = result.tables["opp"], result.draws["opp"].to_numpy().reshape(310, -1)
    expected = np.quantile(draws, [0.5, 0.16, 0.84], axis=0).T
    np.testing.assert_allclose(table[["median", "lower", "upper"]], expected, atol=1e-10)
    assert (table["reject"] == (table["lower"] * table["upper"] > 0)).all()
    sums = result.tables["contributions"].groupby(["round", "instrument"], sort=False)
    union = result.tables["evidence"].query("country == 'EA'")
    np.testing.assert_allclose(
        sums[["mean", "estimate"]].sum(), union[["mean", "estimate"]], atol=1e-9
    )


@pytest.mark.slow
def test_an_accelerator_gives_the_same_numbers(result):
    with jm.running(vmap=True):
        assert_same(jm.studies.opp(**SMALL), result)


def test_a_run_goes_on_from_its_finished_rounds(result, tmp_path, monkeypatch):
    summarise, calls = simulation._summary, count()

    def fail_once(found):
        if isinstance(found[1].shifts, np.ndarray) and next(calls) == 1:  # not when traced
            raise KeyboardInterrupt
        return summarise(found)

    monkeypatch.setattr(snapshots, "INTERVAL", 0)
    monkeypatch.setattr(threads, "thread_count", lambda: 1)
    monkeypatch.setattr(simulation, "_summary", fail_once)
    with pytest.raises(KeyboardInterrupt), jm.running(checkpoint=tmp_path / "kept"):
        jm.studies.opp(**SMALL)
    with jm.running(checkpoint=tmp_path / "kept", resume=True):
        assert_same(jm.studies.opp(**SMALL), result, 0)
    resumed = next(calls)
    jm.studies.opp(**SMALL)
    groups = next(calls) - resumed - 1
    assert resumed == groups + 1  # only the group that failed was done twice


def test_draws_must_fit_the_memory(monkeypatch):
    monkeypatch.setattr(memory, "machine_bytes", lambda: 4e9)
    with pytest.raises(jm.InputError, match=r"GB of memory.*Lower --draws"):
        jm.studies.opp(countries=MEMBERS, draws=10**6)


def test_no_member_loses_by_its_own_perturbation(result):
    ratios = result.tables["loss_ratios"].set_index(["round", "country", "adjustment"]).unstack()
    for column in ("median", "estimate"):
        assert (ratios[column, "own"] <= np.minimum(ratios[column, "union"], 1)).all()


def test_joint_draws_change_the_bands_but_not_the_estimates(result):
    joint, apart = jm.studies.opp(**SMALL, joint=True).tables["evidence"], result.tables["evidence"]
    np.testing.assert_array_equal(joint["estimate"], apart["estimate"])
    assert not np.allclose(joint["upper"], apart["upper"], rtol=0.01)


def test_the_table_of_forecasts_can_be_edited_and_given_back(tables, result):
    forecasts = result.tables["forecasts"]
    again = jm.studies.opp(tables, forecasts=forecasts, draws=310)
    pd.testing.assert_frame_equal(again.tables["opp"], result.tables["opp"])
    higher = jm.studies.opp(tables, forecasts=forecasts.eval("value = value + 1"), draws=310)
    before, after = (x.tables["evidence"].query("country == 'EA'") for x in (result, higher))
    slopes = result.tables["forecast_gradient"].groupby(["round", "instrument"], sort=False)
    np.testing.assert_allclose(after["estimate"] - before["estimate"], slopes["value"].sum())


def test_monthly_projections_recover_the_simulated_responses():
    found = jm.studies.opp(**SMALL, frequency="monthly").tables
    rows = [EURO_AREA_19.index(member) for member in MEMBERS]
    truth = true_responses(39)[rows].reshape(-1, 3).mean(1)
    errors = (found["responses"]["median"] - truth) / found["responses"]["se"]
    assert (errors.abs() < 2).mean() > 0.85
    assert np.corrcoef(found["responses"]["median"], truth)[0, 1] > 0.5
    np.testing.assert_allclose(found["strength"]["coefficient"], 1, atol=0.2)
    assert not found["strength"]["weak"].any()


def test_a_member_without_forecasts_is_never_dropped_silently(tables, result):
    gap = without(tables, "FR", "2017-06")
    with pytest.raises(jm.InputError, match=r"for FR in 2017-06.*--partial"):
        jm.studies.opp(gap, **SMALL)
    found = jm.studies.opp(gap, **SMALL, partial=True)
    assert any("FR in 2017-06" in warning for warning in found.warnings)
    weights = found.tables["weights"].query("round == '2017-06'")
    assert (list(weights["country"]), weights["weight"].sum()) == (["DE", "IT"], pytest.approx(1))
    assert found.draws["opp"].sel(round="2017-06", country="FR").isnull().all()
    assert len(found.tables["opp"]) == len(result.tables["opp"]) - 3
    assert found.plot("contributions").axes


def test_rounds_before_the_first_complete_one_are_passed_over_with_a_note(tables, result):
    late = without(tables, "IT", "2015-06")
    found = jm.studies.opp(late, **SMALL)
    assert found.settings["rounds"] == result.settings["rounds"][1:]
    assert any("IT in 2015-06" in step for step in found.data.steps)
    with pytest.raises(jm.InputError, match="IT in 2015-06"):
        jm.studies.opp(late, **SMALL, rounds="2015Q2:2016Q2")


def _shorter(rows):
    return rows.query("not (country == 'IT' and vintage == '2018-06' and period == 2020)")


@pytest.mark.parametrize(
    ("series", "change", "message"),
    [
        (
            "projections",
            _shorter,
            r"2018-06 do not match: inflation of IT reaches 2019Q4.*horizon 6",
        ),
        ("hicp_weights", lambda x: x.assign(FR=-1.0), "weight of FR is negative"),
        ("hicp_weights", lambda x: x.drop(columns="IT"), "no weight for IT"),
        ("hicp_weights", lambda x: x.drop(pd.Period("2017")), "DE is missing in 2017"),
        ("hicp", lambda x: x.drop(columns="DE"), "no values for DE"),
        ("hicp", lambda x: x.drop(pd.Period("2010-05")), "DE has no value in 2010-05"),
        ("surprises_release", lambda x: x * 0, "surprises_release.*too little variation"),
        ("surprises_release", lambda x: x.assign(OIS_1M=0.0), "OIS_1M has no variation"),
        ("surprises_conference", lambda x: x.loc["2009":], "needs events up to 2008-08-07"),
        ("surprises_conference", lambda x: x.mask(x > 30), r"OIS_\w+ has no value on"),
        ("yield_curve", lambda x: x.assign(aaa_10y=3.0), "shock qe has no variation"),
    ],
)
def test_bad_data_are_named(tables, series, change, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.opp(tables | {series: change(tables[series])}, **SMALL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"end": "2012", "rmse": 0.5}, "instrument qe surprise has no variation"),
        ({"end": "2012"}, "errors are unknown.*--rmse"),
        ({"weights": "DE=1,FR=-1,IT=1"}, "weight of FR is negative"),
        ({"weights": "DE=1,FR=1"}, "no weight for IT"),
        ({"weights": {"DE": 1, "FR": None, "IT": 1}}, "weight of FR is None, which is missing"),
        ({"mandates": "inflation=-1"}, "weight of inflation is negative"),
        ({"mandates": "inflation=1,growth=1"}, "no forecasts of growth"),
        ({"discount": 1.5}, "at most 1"),
        ({"discount": 0}, "above 0"),
        ({"draws": 10**10}, "--draws is 10,000,000,000, above its limit of 1,000,000"),
        ({"horizon": 10**10}, "--horizon is .*above its limit of 10,000"),
        ({"lags": 10**10}, "--lags is .*above its limit of 10,000"),
        ({"rounds": "2030"}, "no round in 2030"),
        ({"instruments": "targt"}, "Did you mean 'target'"),
        ({"bounds": "qe=5:10"}, "lower one of at most 0"),
        ({"bounds": "qe=5"}, "two ends"),
        ({"rmse": "soon=1"}, "'soon' is no horizon"),
        ({"correlation": "members=1.5"}, "--correlation members.*at most 1"),
        ({"correlation": "member=0.5"}, "Did you mean 'members'"),
        ({"pandemic": "scale"}, "scale needs a VAR"),
        ({"start": "2021"}, "stops before the pandemic"),
        ({"pair": "DE"}, "two members"),
        ({"countries": "DE,EA"}, "EA beside members"),
    ],
)
def test_bad_options_are_named(tables, options, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.opp(tables, **SMALL | options)


def test_real_data_give_what_statsmodels_and_numpy_give(reference):
    folder, members, draws = reference / "data/euro", ["DE", "IT", "FI"], 100_000
    ours = jm.studies.opp(
        folder, countries=members, end="2019Q4", rounds="2019Q4:2020Q2", draws=draws
    )
    settings, found = ours.settings, ours.tables
    inputs, correlation = opp_numpy.read(folder, members), found["error_correlation"].iloc[0]
    theirs = opp_numpy.study(inputs, settings["rounds"], settings["hac_lags"], correlation, draws)
    fits = [fit for own in theirs.fits for fit in own]
    exact = [
        (found["responses"]["median"], [fit.value for fit in fits]),
        (found["responses"]["se"], [np.sqrt(np.diag(fit.covariance)) for fit in fits]),
        (found["first_stage"]["f_statistic"], [fit.f_statistic for fit in fits]),
        (found["forecasts"]["value"], [path.ravel() for path in theirs.paths]),
        (found["forecast_errors"].query("kind == 'curve'")["rmse"], [theirs.rmse]),
    ]
    for column, expected in exact:
        np.testing.assert_allclose(column, np.concatenate(expected), rtol=1e-6, atol=1e-6)
    for name in ("opp", "opp_lower_bound", "loss_ratios"):
        band = np.concatenate([own[name].reshape(3, -1).T for own in theirs.results])
        apart = np.abs(found[name][["median", "lower", "upper"]] - band).max(axis=1)
        assert (apart < 0.04 * (band[:, 2] - band[:, 1])).all()
    paths = found["counterfactuals"]
    shifts = np.concatenate([own["shifts"].swapaxes(1, 2).reshape(-1, 2) for own in theirs.results])
    np.testing.assert_allclose(paths[["union", "own"]].sub(paths["gap"], axis=0), shifts, atol=0.03)


@pytest.mark.slow
def test_the_command_tests_19_members_and_three_instruments(reference, command, tmp_path):
    status, out, _ = command("opp", "--data", reference / "data/euro", "--out", tmp_path)
    table = pd.read_csv(tmp_path / "tables/opp.csv")
    assert status == 0
    assert table.nunique()[["round", "country", "instrument"]].tolist() == [20, 20, 3]
    assert len(table) == 20 * 20 * 3
    assert json.loads((tmp_path / "run.json").read_text())["settings"]["draws"] == 5000
    assert "weak instruments for the target rate" in " ".join(out.split())


@pytest.mark.slow
def test_growth_as_a_second_mandate_averages_to_its_projection(reference):
    folder = reference / "data/euro"
    options = {"mandates": "inflation=1,growth=0.25", "targets": "growth=1.2,growth.IT=0.5"}
    found = jm.studies.opp(folder, **SMALL, **options, end="2019Q4", smoothing="auto")
    rows = "round == '2018-12' and country == 'IT' and variable == 'growth' and 5 <= horizon <= 8"
    projected = pd.read_csv(folder / "projections.csv").set_index(
        ["vintage", "country", "variable", "period"]
    )
    annual = projected.at[("2018-12", "IT", "real_gdp_growth", 2020), "value"]
    assert found.tables["counterfactuals"].query(rows)["gap"].mean() == pytest.approx(
        annual - 0.5, abs=0.01
    )
    assert any("lacks the two years before 2025-06, 2025-12" in text for text in found.warnings)
