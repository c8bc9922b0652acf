import json
import re

import pandas as pd

import jaxmacro as jm

PAPER_FIGURES = {"irf", "common_and_symmetric", "countries", "groups", "symmetric_share", "index"}


def test_the_default_run_and_its_redrawn_report(command, tmp_path):
    status, summary, progress = command("oca", "--out", tmp_path)
    assert status == 0
    assert "Admissible draws" in progress
    page = (tmp_path / "report.html").read_text()
    for text in (" ".join(summary.split()), page):
        assert "annual sample" in text
        assert "jaxmacro data pull" in text
    assert not re.search(r'(src|href)="(?!#)', page.partition("<script>")[0])
    assert {file.stem for file in (tmp_path / "figures").iterdir()} > PAPER_FIGURES

    manifest = json.loads((tmp_path / "run.json").read_text())
    assert (manifest["format_version"], manifest["seed"], manifest["settings"]["lags"]) == (1, 0, 1)
    assert [len(entry["sha256"]) for entry in manifest["inputs"]] == [64, 64]
    assert set(manifest["seconds"]) == {"compile", "compute", "total"}
    index = pd.read_csv(tmp_path / "tables/index.csv")
    assert (
        " ".join(index.columns[:7]) == "period mean sd snr mean_weighted sd_weighted snr_weighted"
    )
    assert pd.read_csv(tmp_path / "tables/symmetric_share.csv").shape == (21, 16)

    (tmp_path / "report.html").unlink()
    assert command("report", tmp_path)[0] == 0
    assert (tmp_path / "report.html").read_text() == page


def test_simulated_data_are_marked(command, tmp_path):
    options = "--model", "extended", "--countries", "DE,FR", "--draws", 10, "--out", tmp_path
    status, summary, _ = command("oca", *options)
    assert status == 0
    for name in ("report.html", "run.json", "tables/SIMULATED.txt"):
        assert "SIMULATED DATA" in (tmp_path / name).read_text()
    result = jm.load(tmp_path)
    assert "SIMULATED DATA" in summary
    assert result.draws.attrs["simulated"] == 1
    assert [text.get_text() for text in result.plot("index").texts] == ["SIMULATED DATA"]
    assert "only 10 draws" in result.warnings[0]


def test_bad_input_exits_with_one_message_and_no_folder(command, tmp_path):
    status, summary, error = command("oca", "--countries", "DE,PL", "--out", tmp_path / "run")
    assert (status, summary) == (2, "")
    assert error.startswith("Error: gdp.csv has no column for PL.")
    assert error.count("\n") == 1
    assert not any(tmp_path.iterdir())
