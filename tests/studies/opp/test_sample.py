"""Which yields and periods the effects are estimated on."""

import numpy as np
import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.simulated.opp import opp_tables

SMALL = {"countries": ["DE", "FR", "IT"], "draws": 310}


@pytest.fixture(scope="module")
def tables():
    return opp_tables()


def first_stage(result, instrument):
    return result.tables["strength"].set_index(["country", "instrument"])["coefficient"][
        "EA", instrument
    ]


def test_the_yields_of_all_issuers_serve_where_they_cover_the_sample(tables):
    doubled = 2 * tables["yield_curve"].set_axis(["y2", "y10"], axis=1)
    every = jm.studies.opp(tables | {"benchmark_yields": doubled}, **SMALL)
    best = jm.studies.opp(tables | {"benchmark_yields": doubled}, **SMALL, yields="aaa")
    assert first_stage(every, "qe") == pytest.approx(2 * first_stage(best, "qe"))
    assert list(every.settings["yields"].values()) == [
        "benchmark_yields.y2",
        "benchmark_yields.y10",
    ]

    late = {
        "benchmark_yields": doubled.loc["2016-09":],
        "long_rate": doubled[["y10"]].set_axis(["EA"], axis=1),
    }
    mixed = jm.studies.opp(tables | late, **SMALL)
    assert list(mixed.settings["yields"].values()) == ["yield_curve.aaa_2y", "long_rate.EA"]
    assert first_stage(mixed, "qe") == pytest.approx(first_stage(every, "qe"))
    assert any("benchmark_yields covers only 2016-09" in step for step in mixed.data.steps)
    ended = jm.studies.opp(tables | {"benchmark_yields": doubled.loc[:"2008"]}, **SMALL)
    assert ended.settings["yields"] == best.settings["yields"]


@pytest.fixture(scope="module")
def euro(reference):
    names = "hicp hicp_weights projections surprises_release surprises_conference money_market"
    return {x: reference / f"data/euro/{x}.csv" for x in [*names.split(), "yield_curve"]}


def test_by_default_nothing_after_2019_moves_the_estimates(euro):
    default, cut = (jm.studies.opp(euro, **SMALL, **x) for x in ({}, {"end": "2019Q4"}))
    for name in ("responses", "forecast_errors", "error_correlation"):
        pd.testing.assert_frame_equal(default.tables[name], cut.tables[name])
    assert not any("pandemic" in text for text in default.warnings + cut.warnings)


@pytest.mark.slow
def test_the_pandemic_is_kept_with_a_warning_or_dropped(euro):
    kept = jm.studies.opp(euro, **SMALL, end="2023Q4", lags=0)
    assert sum("includes the pandemic" in text for text in kept.warnings) == 1
    prices = jm.data.read(euro["hicp"])
    prices.loc["2020-04":"2020-06"] *= 1.5  # so the rates of 2020Q2 and 2021Q2 are wild
    options = SMALL | {"end": "2023Q4", "lags": 0, "pandemic": "drop", "rmse": 0.5}
    calm, wild = (jm.studies.opp(euro | x, **options).tables for x in ({}, {"hicp": prices}))
    np.testing.assert_allclose(wild["responses"]["median"], calm["responses"]["median"])
    assert not np.allclose(kept.tables["responses"]["median"], calm["responses"]["median"])
