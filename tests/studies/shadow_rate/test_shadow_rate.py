"""The command, and the rates that stand in where a folder has no shadow rates."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.log import DataLog
from jaxmacro.studies.shadow_rate.maturities import maturities_of
from jaxmacro.studies.shadow_rate.stand_in import shadow_rates
from tests.shadow.curves import simulated

MONTHS = pd.period_range("2005-01", periods=120, freq="M", name="period")
QUARTERS = pd.period_range("1995Q1", "2019Q4", freq="Q", name="period")
TRUTH, _YIELDS = simulated(2)
CURVE = pd.DataFrame(_YIELDS, MONTHS, ["3m", "1y", "2y", "5y", "10y", "30y"])


def constant(**columns):
    return pd.DataFrame(columns, QUARTERS, dtype=float)


@pytest.mark.parametrize(
    "names",
    [
        "aaa_3m,aaa_18m,aaa_10y",
        "3 Mo,1.5 Yr,10 Yr",
        "DGS3MO,DGS18MO,DGS10",
        "YC.B.U2.EUR.4F.SR_3M,YC.B.U2.EUR.4F.SR_1Y6M,YC.B.U2.EUR.4F.SR_10Y",
        "13 weeks,18-month,10-Year",
        "0.25,1.5,10",
    ],
)
def test_names_give_maturities(names):
    years = maturities_of(names.split(",")[::-1], "file", DataLog())
    assert years.to_dict() == dict(zip(names.split(","), [0.25, 1.5, 10], strict=True))


def test_other_columns_are_left_out_aloud():
    log = DataLog()
    years = maturities_of(["a_3m", "a_2y", "a_10y", "b_2y", "b_10y", "cpi"], "file", log)
    assert list(years.index) == ["a_3m", "a_2y", "a_10y"]
    assert "b_2y, b_10y, cpi" in log.warnings[0]


@pytest.mark.parametrize(
    ("curve", "options", "message"),
    [
        (CURVE.set_axis(list("abcdef"), axis=1), {}, "--maturities"),
        (CURVE.set_axis(["3", "12", "24", "60", "120", "360"], axis=1), {}, "months or years"),
        (CURVE.set_axis(["a3m", "a2y", "a9y", "b3m", "b2y", "b9y"], axis=1), {}, "than one curve"),
        (CURVE[["3m", "10y"]], {}, "at least three"),
        (CURVE * 100, {}, "in percent"),
        (CURVE, {"maturities": "3m=0,1y=1,2y=2"}, "above 0"),
        (CURVE, {"maturities": "3n=0.25"}, "no column '3n'"),
        (CURVE, {"start": 2030}, "fewer than two periods"),
        (CURVE, {"params": "estimat"}, "estimate"),
        (CURVE, {"params": "correlation=-1"}, "at least -0.99"),
    ],
)
def test_bad_input_names_its_remedy(curve, options, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.shadow_rate(curve, **options)


def test_the_command_finds_the_rate_and_fills_no_gap(command, tmp_path):
    CURVE.drop(MONTHS[50]).to_csv(tmp_path / "curve.csv")
    status, out, _ = command("shadow-rate", tmp_path / "curve.csv", "--out", tmp_path / "run")
    assert status == 0
    assert f"no yield in {MONTHS[50]}" in out
    table = jm.load(tmp_path / "run").tables["shadow_rate"]
    assert list(table) == ["period", "value", "lower", "upper"]
    assert np.corrcoef(table["value"], np.delete(TRUTH, 50))[0, 1] > 0.9


def test_it_agrees_with_krippners_rate_for_the_us(reference):
    result = jm.studies.shadow_rate(reference / "data/more/yield_curve_us.csv")
    ours = result.tables["shadow_rate"].set_index("period")["value"]
    his = jm.data.read(reference / "data/euro/shadow_rate.csv")["US"]
    assert ours.corr(his) > 0.99
    assert ((ours - his) ** 2).mean() ** 0.5 < 0.4


def test_short_rates_serve_only_before_the_curve():
    dataset = open_dataset(
        {
            "yield_curve": CURVE,
            "money_market": constant(euribor_3m=3)["2000Q1":],
            "short_rate_world": constant(DE=4, US=5)[:"2009Q4"],
            "policy_rate": constant(EA=2, US=6),
        }
    )
    rates, stand_ins = shadow_rates(dataset, ["EA", "US"], ["GB"])
    monthly = jm.studies.shadow_rate(CURVE).tables["shadow_rate"]["value"].to_numpy()
    expected = [*[4] * 16, *[2] * 4, *[3] * 20, *monthly.reshape(-1, 3).mean(axis=1)]
    np.testing.assert_allclose(rates["EA"], expected + [np.nan] * 20)
    np.testing.assert_allclose(rates["US"], [5] * 60 + [6] * 40)
    assert list(stand_ins) == list(rates) == ["EA", "US"]
    assert "stands in is an estimate from yield_curve" in dataset.log.warnings[0]
    assert "add yield_curve_us.csv" in dataset.log.warnings[1]


def test_a_folders_own_rate_comes_first():
    tables = {"shadow_rate": constant(EA=1), "yield_curve": CURVE, "yield_curve_us": CURVE}
    rates, stand_ins = shadow_rates(open_dataset(tables), ["EA"], ["US"])
    assert (rates["EA"] == 1).all()
    assert list(stand_ins) == ["US"]


def test_the_euro_area_needs_its_curve():
    with pytest.raises(jm.InputError, match=r"shadow_rate\.csv or yield_curve\.csv"):
        shadow_rates(open_dataset({"policy_rate": constant(EA=2)}), ["EA"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("study", "options"),
    [
        (
            "passthrough",
            {"components": "headline", "countries": "DE,FR,IT", "draws": 40, "thin": 2},
        ),
        ("spillovers", {"draws": 10, "horizon": 4}),
    ],
)
def test_the_studies_run_without_shadow_rates(study, options, reference, tmp_path):
    for file in (reference / "data/euro").glob("*.csv"):
        if not file.name.startswith("shadow_rate"):
            (tmp_path / file.name).symlink_to(file)
    result = getattr(jm.studies, study)(tmp_path, **options)
    assert any("an estimate from yield_curve.csv" in text for text in result.warnings)
