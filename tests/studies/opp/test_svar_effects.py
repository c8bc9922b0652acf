"""The study with effects from the SVARs."""

import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.data.simulated.opp import opp_tables
from tests.small_runs import assert_same

SMALL = {"countries": ["DE", "FR", "IT"], "draws": 310}
SVAR = SMALL | {"effects": "svar"}


@pytest.fixture(scope="module")
def tables():
    return opp_tables()


@pytest.fixture(scope="module")
def result(tables):
    return jm.studies.opp(tables, **SVAR)


def test_both_sources_are_kept_and_the_assumption_is_named(tables, result):
    assert result.findings[0].startswith("Assuming that a tightening lowers prices, the two-year")
    assert "lowers the union's inflation for 2 quarters" in result.warnings[0]
    assert set(result.tables["evidence"]["identification"]) == {"assumed sign"}
    alone = jm.studies.opp(tables, **SMALL).tables["evidence"]
    assert result.tables["surprise_evidence"].equals(alone)


def test_inflation_far_above_target_calls_for_a_rise_and_far_below_for_a_cut(tables):
    rest = {name: table for name, table in tables.items() if not name.startswith("surprises")}
    for target, direction in {-3: "higher", 7: "lower"}.items():
        found = jm.studies.opp(rest, **SVAR, targets={"inflation": target})
        assert set(found.tables["evidence"].query("country == 'EA'")["direction"]) == {direction}
    assert any("stand alone" in step for step in found.data.steps)


def test_a_member_whose_prices_rise_after_a_tightening_gets_no_direction(tables):
    prices = tables["hicp"].assign(IT=1e4 / tables["hicp"]["IT"])
    evidence = jm.studies.opp(tables | {"hicp": prices}, **SVAR).tables["evidence"]
    kinds = evidence.groupby("country")["identification"].unique().map(list)
    assert (kinds["IT"], kinds["DE"]) == (["sign unsettled"], ["assumed sign"])


@pytest.mark.slow
def test_an_accelerator_gives_the_same_numbers(tables, result):
    with jm.running(vmap=True):
        assert_same(jm.studies.opp(tables, **SVAR), result, 1e-6)


@pytest.mark.parametrize(
    ("changed", "options", "message"),
    [
        ({"gdp": lambda x: x.drop(columns="EA")}, {}, "gdp has no values for EA"),
        ({"gdp": lambda x: x.assign(DE=x["EA"])}, {}, "DE: .*growth' is collinear"),
        ({}, {"rate": "shadow"}, "needs the column EA of the series shadow_rate"),
        ({}, {"start": "2017", "rmse": 0.5}, "too few periods"),
        ({}, {"restricted": 13}, "above its limit of 12"),
        ({}, {"effects": "surprises", "var_lags": 4}, "--var-lags .*Add --effects svar"),
        ({}, {"responses": np.zeros(1)}, "--effects .*you gave --responses"),
    ],
)
def test_bad_input_is_named(tables, changed, options, message):
    data = tables | {name: change(tables[name]) for name, change in changed.items()}
    with pytest.raises(jm.InputError, match=message):
        jm.studies.opp(data, **SVAR | options)


@pytest.mark.slow
def test_the_ecb_should_have_been_tighter_in_2022_and_looser_in_mid_2020(reference):
    found = jm.studies.opp(reference / "data/euro", effects="svar", draws=1000)
    union = found.tables["evidence"].query("country == 'EA'").set_index("round")["direction"]
    assert union[["2020-06", "2022-06", "2022-12"]].tolist() == ["lower", "higher", "higher"]
    assert (found.settings["rate"], found.settings["end"]) == ("shadow", "2019Q4")


@pytest.mark.slow
def test_one_economy_needs_no_pooling(reference):
    options = {"countries": "EA", "rounds": "2022-06", "draws": 310}
    found = jm.studies.opp(reference / "data/euro", effects="svar", **options)
    assert found.tables["evidence"][["country", "direction"]].to_numpy().tolist() == [
        ["EA", "higher"]
    ]
