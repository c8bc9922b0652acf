"""What the report shows, beside the paper and under other choices."""

import pytest

import jaxmacro as jm
from jaxmacro.data.simulated.opp import opp_tables
from jaxmacro.report.charts import HeatMap
from jaxmacro.studies.common.registry import report_of

SMALL = {"countries": ["DE", "FR", "IT"], "draws": 310}


def charts(result):
    return {chart.name: chart for chart in report_of(result).charts()}


def test_charts_leave_out_what_is_not_identified_and_every_figure_keeps_its_name():
    mixed, weak = (jm.studies.opp(opp_tables(reaction=x), **SMALL) for x in (0, 8))
    assert set(mixed.figures) == set(weak.figures)
    for name in ("union", "members", "contributions", "responses"):
        shown = {x for mark in charts(mixed)[name].marks for x in mark.rows["instrument"]}
        assert shown == {"target", "forward_guidance"}
        assert name not in charts(weak)
    for result in (mixed, weak):
        assert set(charts(result)["counterfactuals"].marks[0].rows["path"]) == {"Forecast"}
    assert set(charts(weak)["verdicts"].marks[0].rows["verdict"]) == {"Not identified"}
    assert weak.plot("union").axes


def test_one_heat_map_has_the_verdicts_of_both_sources():
    result = jm.studies.opp(opp_tables(), **SMALL, effects="svar")
    marks = [mark for chart in charts(result).values() for mark in chart.marks]
    (cells,) = (mark.rows for mark in marks if isinstance(mark, HeatMap))
    assert len(cells) == len(result.tables["evidence"]) + len(result.tables["surprise_evidence"])
    assert "assuming that a tightening" in charts(result)["verdicts"].words["policy"]
    assert "paper" not in result.tables


@pytest.mark.slow
def test_robustness_compares_the_verdicts_of_real_reruns():
    tables, options = opp_tables(), SMALL | {"effects": "svar"}
    result = jm.studies.opp(tables, **options, robustness=True)
    checks = result.tables["robustness_checks"].set_index(["choice", "topic"])
    union = jm.studies.opp(tables, **options, rate="overnight").tables["evidence"]
    union = union.query("country == 'EA'").set_index("round")
    own = checks.loc["the overnight rate"].filter(like="Policy rate", axis=0)
    assert len(own) == 2
    for topic, row in own.iterrows():
        assert row["figure"].startswith(f"{union.at[topic[-7:], 'median']:+z.0f} ")
    assert ("This holds under all 3" in result.findings[0]) == checks["holds"].iloc[:-4].all()


@pytest.mark.slow
def test_the_papers_figures_stand_beside_a_run_on_its_sample(reference):
    result = jm.studies.opp(reference / "data/euro")
    assert result.tables["paper"]["this_run"].str.startswith("not identified").all()
    assert "8 to 38 basis points lower" in result.tables["paper"]["paper"].iloc[2]
    assert "paper" not in jm.studies.opp(reference / "data/euro", **SMALL).tables
