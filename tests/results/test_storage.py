import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import jaxmacro as jm
from jaxmacro.results import Provenance, storage

REPORT = {"report.html": b"page", "figures/one.png": b"picture"}


@pytest.fixture
def result():
    table = pd.DataFrame(
        {
            "period": pd.period_range("2000Q1", periods=3, freq="Q"),
            "year": pd.period_range("2000", periods=3, freq="Y"),
            "country": ["NA", "=1+1", "007"],
            "@value": [1 / 3, -1e-300, 0.1 + 0.2],
            "horizon": [0, 1, -2],
            "reject": [True, False, True],
        }
    )
    draws = np.random.default_rng(0).standard_normal((2, 30, 2))
    return jm.Result(
        study="oca",
        title="A <b>title</b>",
        findings=["One."],
        tables={"table": table},
        draws=xr.Dataset({"x": (("chain", "draw", "country"), draws)}, {"country": ["DE", "FR"]}),
        settings={"seed": 3, "countries": ["DE"]},
        data=Provenance(label="test", inputs=[{"series": "gdp", "source": "a", "sha256": "0"}]),
        warnings=["Two."],
        seconds={"compile": 1.0, "compute": 2.0, "total": 3.0},
    )


def contents(folder):
    return {str(f.relative_to(folder)): f.read_bytes() for f in folder.rglob("*") if f.is_file()}


def test_a_saved_run_loads_unchanged(result, tmp_path):
    loaded = jm.load(storage.write(result, tmp_path / "a/b", REPORT))
    pd.testing.assert_frame_equal(loaded.tables["table"], result.tables["table"], check_exact=True)
    xr.testing.assert_identical(loaded.draws, result.draws)
    for field in ("study", "title", "findings", "settings", "data", "warnings", "seconds"):
        assert getattr(loaded, field) == getattr(result, field)
    assert "'=1+1" in (tmp_path / "a/b/tables/table.csv").read_text()
    assert "<b>" not in loaded._repr_html_()


def test_arviz_opens_the_draws(result, tmp_path):
    import arviz

    storage.write(result, tmp_path, REPORT)
    for draws in (arviz.from_netcdf(tmp_path / "draws.nc"), result.to_arviz()):
        assert len(arviz.summary(draws)) == 2


def test_a_run_replaces_an_earlier_run_and_nothing_else(result, tmp_path):
    storage.write(result, tmp_path, REPORT)
    (tmp_path / "tables/mine.csv").write_text("mine")
    storage.write(replace(result, tables={"other": result.tables["table"]}), tmp_path, {})
    assert set(contents(tmp_path)) == {
        "run.json",
        "draws.nc",
        "tables/other.csv",
        "tables/mine.csv",
    }


@pytest.mark.parametrize("name", ["report.html", "run.json", "tables/table.csv"])
def test_a_users_file_is_never_overwritten(result, tmp_path, name):
    (tmp_path / "tables").mkdir()
    (tmp_path / name).write_text("{}")
    with pytest.raises(jm.InputError, match=f"holds {name}, which no earlier run wrote"):
        storage.write(result, tmp_path, REPORT)
    assert contents(tmp_path) == {name: b"{}"}


def test_a_manifest_cannot_claim_files_outside_its_folder(result, tmp_path):
    (tmp_path / "precious").write_text("mine")
    folder = storage.write(result, tmp_path / "run", REPORT)
    manifest = json.loads((folder / "run.json").read_text())
    manifest["files"] += ["../precious", str(tmp_path / "precious")]
    (folder / "run.json").write_text(json.dumps(manifest))
    storage.write(result, folder, REPORT)
    assert (tmp_path / "precious").read_text() == "mine"


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
@pytest.mark.parametrize(("step", "call"), [("write_bytes", 2), ("rename", 3), ("rename", 9)])
def test_a_failed_save_leaves_the_earlier_run(result, tmp_path, monkeypatch, failure, step, call):
    before = contents(storage.write(result, tmp_path, REPORT))
    original, calls = getattr(Path, step), []

    def failing(*arguments):
        calls.append(step)
        if len(calls) == call:
            raise failure
        return original(*arguments)

    monkeypatch.setattr(Path, step, failing)
    with pytest.raises((jm.InputError, KeyboardInterrupt)):
        storage.write(replace(result, title="New"), tmp_path, REPORT)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["run.json", "draws.nc", "tables/table.csv"])
def test_a_damaged_or_missing_file_is_named(result, tmp_path, name):
    storage.write(result, tmp_path, REPORT)
    (tmp_path / name).write_text("damaged")
    with pytest.raises(jm.InputError, match=f"{name} is damaged"):
        jm.load(tmp_path)
    (tmp_path / name).unlink()
    with pytest.raises(jm.InputError, match=f"{name} does not exist"):
        jm.load(tmp_path)


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    (tmp_path / "run.json").write_text('{"format_version": 99}')
    with pytest.raises(jm.InputError, match="Upgrade jaxmacro"):
        jm.load(tmp_path)


def test_a_table_may_not_hold_nan(result):
    with pytest.raises(FloatingPointError, match="'bad'"):
        replace(result, tables={"bad": pd.DataFrame({"x": [np.nan]})})
