"""From an empty folder or cache to all five studies, on the server's simulated data."""

import pytest

import jaxmacro as jm
from jaxmacro.studies.common.rehearsal import CHECKED, rehearse

pytestmark = pytest.mark.slow

FEW = ["--countries", "DE,FR,IT"]
SMALL = {
    "oca": [*FEW, "--draws", 40],
    "passthrough": [
        *FEW,
        "--components",
        "headline",
        "--draws",
        40,
        "--thin",
        2,
        "--no-robustness",
    ],
    "spillovers": ["--draws", 10, "--horizon", 4, "--rotations", 2000],
    "opp": [*FEW, "--draws", 100],
    "regimes": ["--draws", 200, "--no-optimise", "--pandemic", "keep"],
}


def test_all_five_studies_run_on_a_pulled_folder(server, command, tmp_path):
    folder = tmp_path / "euro"
    assert command("data", "pull", folder)[0] == 0
    status, out, _ = command("data", "check", folder)
    assert (status, out.count("ready to run")) == (0, len(CHECKED)), out
    for study, options in SMALL.items():
        status, _, err = command(study, "--data", folder, "--out", tmp_path / study, *options)
        assert status == 0, err
        assert jm.load(tmp_path / study).findings
        assert (tmp_path / study / "report.html").exists()
    read = {x["series"] for study in SMALL for x in jm.load(tmp_path / study).data.inputs}
    assert read >= {
        "yield_curve_us",
        "usd_rate",
        "trade_weights",
        "financial_weights",
        "benchmark_yields",
    }
    assert any("without RU in 2021Q4" in x for x in jm.load(tmp_path / "regimes").data.steps)


@pytest.mark.parametrize(
    ("study", "options", "needed", "spared"),
    [
        ("oca", {"model": "extended"}, "hicp_weights", "hicp_core"),
        ("passthrough", {"components": "food"}, "hicp_food", "hicp_energy"),
        ("spillovers", {}, "financial_weights", "hicp"),
        ("opp", {}, "projections", "gdp_world"),
        ("regimes", {}, "lending_rate", "government_debt"),
        ("regimes", {"tax_shocks": True}, "government_debt", "oil"),
    ],
)
def test_latest_gives_each_study_what_its_options_need(cached, study, options, needed, spared):
    assert rehearse(study, "latest", **options)[0].startswith("ready to run")
    assert ((cached / needed).exists(), (cached / spared).exists()) == (True, False)
