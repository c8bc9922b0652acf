from dataclasses import fields
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from jax import monitoring

import jaxmacro as jm
from jaxmacro.data import dataset, digests
from jaxmacro.sampling.threads import holding
from jaxmacro.studies.batch.grid import read_grid
from jaxmacro.studies.common.registry import STUDIES
from jaxmacro.studies.common.spec import Spec
from tests.small_runs import EXAMPLES, FEW, assert_same

SETTINGS = {"countries": FEW, "draws": 40}


def grid(**axes):
    return {"study": "oca", "settings": SETTINGS, "grid": axes}


@pytest.fixture(scope="module")
def windows():
    return jm.studies.batch(grid(end={"from": 1999, "to": 2017, "step": 6}, seed=[0, 1]))


def test_each_variant_equals_its_own_run(windows):
    alone = jm.studies.oca(**SETTINGS, end=2011, seed=1).tables["index"]
    rows = windows.tables["index"].query("end == 2011 and seed == 1")
    assert set(rows["variant"]) == {6}
    pd.testing.assert_frame_equal(rows[alone.columns].reset_index(drop=True), alone)


def test_a_failed_variant_is_recorded_and_the_others_go_on(windows):
    variants = windows.tables["variants"]
    assert list(variants["status"]) == ["failed"] * 2 + ["done"] * 6
    assert "too few periods" in variants["message"][0]
    assert windows.warnings[0].startswith("Variants 1, 2 failed: ")
    assert windows.findings[0].startswith("6 of 8 variants of oca ran; 2 failed")


def test_the_real_time_index_sets_each_window_beside_the_longest(windows):
    index = windows.tables["index"].query("seed == 1").set_index(["end", "period"])["snr"]
    row = windows.tables["real_time"].query("seed == 1").iloc[1]
    assert row["period"] == pd.Period("2011")
    assert (row["snr"], row["snr_final"]) == (index[2011, "2011"], index[2017, "2011"])


def test_the_spread_holds_the_other_axes_fixed(windows):
    by_seed = windows.tables["index"].pivot(index=["end", "period"], columns="seed")["snr_weighted"]
    spread = windows.tables["spread"].set_index("axis")["spread"]
    assert spread["seed"] == pytest.approx((by_seed[0] - by_seed[1]).abs().mean())


def test_windows_seeds_and_priors_share_one_compilation():
    compiled = []

    def note(event, duration, **details):
        if event.endswith("backend_compile_duration"):
            compiled.append(details)

    jm.studies.oca(**SETTINGS, prior={"overall": 0.3})
    monitoring.register_event_duration_secs_listener(note)
    try:
        priors = [{"overall": 0.1}, {"overall": 0.5, "decay": 2}]
        result = jm.studies.batch(grid(end=[2007, 2013, 2016], seed=[3, 4], prior=priors))
        assert not compiled
        jm.studies.oca(**SETTINGS, lags=3, prior={"overall": 0.3})
        assert compiled
    finally:
        monitoring.unregister_event_duration_listener(note)
    assert set(result.tables["index"]["prior"]) == {"overall=0.1", "overall=0.5, decay=2"}


def test_the_data_are_read_once_and_each_variant_has_its_own_record(monkeypatch, tmp_path):
    (folder := tmp_path / "data").mkdir()
    for name in ("gdp", "gdp_world"):
        text = files("jaxmacro.data").joinpath(f"bundled/{name}.csv").read_text()
        (folder / f"{name}.csv").write_text(text)
    reads, noted, read = [], [], dataset.read_source

    def counted(source, reading):
        reads.append(source.name)
        reading.note("a step.")
        reading.warn("a doubt.")
        return read(source, reading)

    monkeypatch.setattr(dataset, "read_source", counted)
    with holding(digests.input_watcher, lambda path, _: noted.append(path.name)):
        jm.studies.batch(grid(end=[2011, 2017], seed=[0, 1]) | {"runs": str(tmp_path)}, data=folder)
    assert reads == ["gdp.csv", "gdp_world.csv"]
    assert noted == ["data", *reads]
    alone, last = jm.studies.oca(folder, **SETTINGS, end=2011, seed=1), jm.load(tmp_path / "2")
    assert len(reads) == 4  # nothing is remembered beyond the batch
    assert "gdp.csv: a doubt." in last.warnings
    assert (last.data, last.warnings) == (alone.data, alone.warnings)


def test_a_tighter_prior_shrinks_the_lags_towards_zero():
    def size(prior):
        coefs = jm.studies.oca(**SETTINGS, prior=prior).draws["coefs"]
        return float(abs(coefs.drop_sel(regressor="constant").mean(["chain", "draw"])).mean())

    assert size("overall=0.001") < 0.01 < size({"overall": 0.2}) < size("diffuse")


def test_the_command_saves_the_batch_and_whole_runs(command, tmp_path):
    (tmp_path / "grid.toml").write_text("""
        study = "oca"
        tables = ["symmetric_share", "indx_change"]
        runs = "whole"
        [grid]
        union.north = { countries = ["DE", "NL"] }
        union."=south" = { countries = "IT,ES,DE", seed = 2 }
    """)
    status, said, _ = command(
        "batch", tmp_path / "grid.toml", "--draws", 40, "--out", tmp_path / "o"
    )
    saved = jm.load(tmp_path / "o")
    assert (status, saved.figures) == (0, ["axis_1"])
    assert list(saved.tables["symmetric_share"]) == ["variant", "union", "period", "DE"]
    assert list(saved.tables["variants"]["union"]) == ["north", "=south"]
    assert "leaves out the columns ES, IT, NL" in " ".join(said.split())
    assert any("Did you mean 'index_change'?" in text for text in saved.warnings)
    alone = jm.studies.oca(countries="IT,ES,DE", seed=2, draws=40)
    assert_same(jm.load(tmp_path / "whole/2"), alone, tolerance=0)


def test_another_study_with_an_option_named_like_a_column():
    model = EXAMPLES / "dsge/new_keynesian.mod"
    name = next(iter(jm.dsge.read_mod(model).model.parameters))
    axes = {"horizon": [3, 5], "parameters": [{name: 0.9}, {name: 0.95}, {"nonsense": 1}]}
    result = jm.studies.batch({"study": "dsge", "settings": {"model": model}, "grid": axes})
    lengths = result.tables["irf"].groupby("horizon_setting")["horizon"].max()
    assert lengths.to_dict() == {3: 3, 5: 5}
    spread = result.tables["spread"].groupby("axis")["spread"].max()
    assert np.isclose(spread["horizon_setting"], 0) and spread["parameters"] > 1e-3  # noqa: PT018
    assert len(result.plot("axis_2").axes) == 6


@pytest.mark.parametrize(
    ("study", "paths"),
    [
        ("dsge", ["model", "data"]),
        ("gvar", ["spec", "data"]),
        ("local_projections", ["data"]),
        ("oca", ["data", "compare"]),
        ("opp", ["data", "forecasts", "responses"]),
        ("svar", ["data", "spec"]),
    ],
)
def test_only_paths_are_relative_to_the_grids_file(study, paths, tmp_path):
    given = {
        x.name: "text" for x in fields(STUDIES[study].options) if x.name not in ("seed", "progress")
    }
    spec = Spec({"study": study, "settings": given, "grid": {"seed": [0]}}, tmp_path / "grid.toml")
    assert read_grid(spec, {}).settings == given | dict.fromkeys(paths, tmp_path / "text")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"grid": {"lags": [1]}}, "study is missing"),
        ({"study": "ocaa"}, "Did you mean 'oca'"),
        ({"study": "oca"}, r"grid is missing. Add \[grid\]"),
        ({"study": "dsge", "grid": {"seed": [1]}}, "settings.model is missing"),
        (grid(lgas=[1, 2]), "grid.lgas is not an option of this study. Did you mean 'lags'"),
        (grid(lags=2), r"move a single one to \[settings\]"),
        (grid(lags=[]), "grid.lags has no values"),
        (grid(lags=[1, 1]), "has 1 twice"),
        (grid(draws=[10, 20]), "varies draws, which is also set elsewhere"),
        (grid(lags=[1], size=[{"lags": 2}]), "varies lags, which is also set elsewhere"),
        (grid(size=[{"lag": 2}]), "grid.size.lag is not a known key"),
        (grid(end={"from": 2010}), "grid.end.to is missing"),
        (grid(end={"from": "2012Q1", "to": "2010Q1"}), "Put the earlier one first"),
        (grid(end={"from": "2010Q1", "to": "2012-01"}), "one frequency"),
        (grid(seed={"from": 0, "to": 10**18}), "Give at most 100,000"),
        (grid(lags=["a", "b"]), "All 2 variants failed. The first: --lags is 'a'"),
        (grid(prior=["tight"]), "--prior is 'tight'"),
    ],
)
def test_mistakes_in_a_grid_are_named(given, message):
    with pytest.raises(jm.InputError, match=message):
        jm.studies.batch(given)
