import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.studies.common.robustness import Claim, marked
from jaxmacro.studies.oca import robustness
from tests.report.charted import report

SMALL = {"countries": "DE,FR,IT", "draws": 400}


def test_a_finding_is_marked_by_its_verdict_and_a_size_by_its_band():
    def claims(estimate, verdict):
        return [Claim("Size", "", "", 0, estimate, (1, 3)), Claim("Sign", verdict, "", 1)]

    others = {"a": claims(2.9, "fell"), "b": claims(1.0, "rose"), "c": claims(3.1, "flat")}
    result = marked(report().result, claims(2, "rose"), others)
    assert result.findings[0] == "The answer. This does not hold with c (above the band)."
    assert result.findings[1].endswith(" This does not hold with a (fell), nor with c (flat).")
    held = marked(report().result, claims(2, "rose"), {"b": others["b"]})
    assert held.findings[0] == "The answer. This holds under the other choice tried."


def test_each_choice_is_the_run_that_a_user_would_make(monkeypatch, tmp_path):
    choices = {"another seed": {"seed": 1}, "too many lags": {"lags": 9}}
    monkeypatch.setattr(robustness, "choices", lambda *_: choices)
    with jm.running(checkpoint=tmp_path / "checkpoint"):
        result = jm.studies.oca(**SMALL, robustness=True)
    plain, other = jm.studies.oca(**SMALL), jm.studies.oca(**SMALL, seed=1)
    pd.testing.assert_frame_equal(result.tables["joint_index"], plain.tables["joint_index"])
    checks = result.tables["robustness_checks"].set_index(["topic", "choice"])
    level = other.tables["joint_index"].query("weighting == 'equal'")["median"].iloc[-1]
    figure = checks.at[("Level of the index", "another seed"), "figure"]
    assert float(figure.split()[0]) == pytest.approx(level, abs=0.005)
    assert result.findings[0] == f"{plain.findings[0]} This holds under the other choice tried."
    assert "could not be checked with too many lags: DE: too few periods" in result.warnings[-1]
    assert (
        "Robustness" in (result.save(tmp_path / "run", figures=False) / "report.html").read_text()
    )
