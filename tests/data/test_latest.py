"""`--data latest`, against the server on loopback."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest

import jaxmacro as jm
from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.download import cache
from jaxmacro.data.download.latest import one_vintage
from jaxmacro.studies.oca import run as oca_run
from tests.data import economy

SMALL = {"countries": "DE,FR,IT", "draws": 40}


def age(folder, **time):
    """Make every copy in the cache older."""
    for file in folder.glob("*/*/pulled.json"):
        record = json.loads(file.read_text())
        retrieved = datetime.fromisoformat(record["retrieved"]) - timedelta(**time)
        file.write_text(json.dumps(record | {"retrieved": retrieved.isoformat()}))


def series_in(folder):
    return sorted(path.name for path in folder.iterdir())


def latest(name):
    dataset = open_dataset("latest")
    dataset.table(name)
    return dataset


@pytest.mark.slow
def test_a_study_gets_just_its_series_once_and_records_their_vintage(
    server, cached, command, tmp_path, capsys
):
    options = ["--countries", "DE,FR,IT", "--draws", 40]
    status, _, err = command("oca", "--data", "latest", "--out", "run", *options)
    assert (status, series_in(cached), len(server.requests)) == (0, ["gdp", "gdp_world"], 2)
    assert "Downloading gdp_world" in err
    saved = jm.load(tmp_path / "run")
    retrieved = datetime.fromisoformat(saved.data.inputs[1]["retrieved"])
    assert datetime.now(UTC) - retrieved < timedelta(hours=1)
    assert saved.data.inputs[1]["source"].startswith(
        f"the World Bank, retrieved {retrieved:%Y-%m-%d}"
    )
    assert saved.data.label.endswith(f"{retrieved:%Y-%m-%d}")

    again = jm.studies.oca("latest", **SMALL, progress=True)
    assert "Reusing gdp, downloaded" in capsys.readouterr().err
    assert (len(server.requests), again.data.inputs) == (2, saved.data.inputs)
    given = jm.studies.oca({x: economy.tables()[x] for x in ("gdp", "gdp_world")}, **SMALL)
    pd.testing.assert_frame_equal(again.tables["symmetric_share"], given.tables["symmetric_share"])


@pytest.mark.slow
def test_a_batch_shares_one_download(server, cached, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "FRESH_FOR", timedelta(0))
    (tmp_path / "grids").mkdir()
    (grid := tmp_path / "grids" / "grid.toml").write_text(
        'study = "oca"\n[settings]\ndata = "latest"\ncountries = "DE,FR,IT"\ndraws = 40\n'
        "[grid]\nseed = [1, 2]\n"
    )
    result = jm.studies.batch(grid)
    assert (len(server.requests), len(result.tables["variants"])) == (2, 2)
    assert [own["series"] for own in result.data.inputs] == ["gdp", "gdp_world"]


@pytest.mark.slow
def test_a_resumed_run_keeps_the_vintage_that_it_began_with(server, cached, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(oca_run, "country_tables", interrupt)
        with pytest.raises(KeyboardInterrupt), jm.running(checkpoint="progress"):
            jm.studies.oca("latest", **SMALL)
    age(cached, days=2)
    newer = latest("gdp").inputs[0]["retrieved"]
    with jm.running(checkpoint="progress", resume=True):
        result = jm.studies.oca("latest", **SMALL)
    assert (len(server.requests), result.data.inputs[0]["retrieved"] < newer) == (3, True)


def test_a_copy_is_renewed_after_a_day_and_removed_a_week_later(server, cached):
    latest("oil")
    for hours, requests, kept in [(23, 1, 1), (2, 2, 2), (8 * 24, 3, 2)]:
        age(cached, hours=hours)
        assert not latest("oil").log.warnings
        assert (len(server.requests), len(cache.copies(cached / "oil"))) == (requests, kept)


def test_an_old_copy_serves_at_once_while_the_services_are_down(server, cached):
    latest("oil")
    age(cached, days=40)
    server.script = [(503, "Closed")] * 2
    dataset = latest("oil")
    day = dataset.inputs[0]["retrieved"][:10]
    assert (server.script, server.waits, dataset.label[-10:]) == ([], [], day)
    assert f"copies of {day} are used" in dataset.log.warnings[0]
    assert "from FRED: HTTP 503: Closed; from the IMF" in dataset.log.steps[0]


def test_an_old_copy_serves_at_once_without_a_network(server, cached):
    latest("gdp")
    age(cached, days=2)
    server.shutdown()
    server.server_close()
    dataset = latest("gdp")
    assert (server.waits, dataset.log.steps[0].count("no connection")) == ([], 2)
    assert "Not all series could be brought up to date" in dataset.log.warnings[0]


def test_without_a_copy_the_error_has_the_cause(server, cached):
    server.refused = ["/"]
    with pytest.raises(jm.InputError, match=r"gdp could not be .*403: Refused.* has no copy"):
        jm.studies.oca("latest")

    @one_vintage(progress=False, begun_with=())
    def study_with_its_own_error():
        if not open_dataset("latest").has("oil"):
            raise jm.InputError("Add oil.")

    with pytest.raises(jm.InputError, match=r"oil could not be .*403: Refused\)\. Add oil"):
        study_with_its_own_error()


def test_a_study_does_without_a_series_that_is_optional(server, cached):
    server.refused = ["WS_LBS"]
    assert not (dataset := open_dataset("latest")).has("financial_weights")
    assert "does without financial_weights" in dataset.log.warnings[0]


@pytest.mark.parametrize(
    ("name", "message"), [("shadow_rate_wu_xia", "jingcynthiawu"), ("hcip", "Did you mean 'hicp'")]
)
def test_a_series_that_nobody_serves_is_explained(server, cached, name, message):
    with pytest.raises(jm.InputError, match=message):
        latest(name)
    assert not server.requests


@pytest.mark.parametrize("file", ["oil.csv", "pulled.json"])
def test_a_damaged_copy_is_downloaded_again(server, cached, file):
    digest = latest("oil").inputs[0]["sha256"]
    next(cached.glob(f"oil/*/{file}")).write_text("[1]")
    assert (latest("oil").inputs[0]["sha256"], len(server.requests)) == (digest, 2)


def test_a_cache_that_cannot_be_written_is_explained(server, cached):
    cached.parent.mkdir()
    cached.touch()
    with pytest.raises(jm.InputError, match="cannot be written to"):
        latest("oil")


def test_runs_at_the_same_time_download_once(server, cached):
    together = threading.Barrier(4)

    def run(number):
        together.wait()
        return latest("hicp").inputs

    with ThreadPoolExecutor(4) as pool:
        inputs = list(pool.map(run, range(4)))
    assert (len(server.requests), inputs) == (1, inputs[:1] * 4)


def test_a_mirror_has_a_cache_of_its_own(server, cached, monkeypatch):
    monkeypatch.setenv("JAXMACRO_MIRROR", server.address)
    latest("oil")
    assert (cached.exists(), series_in(cache.cache_folder(server.address))) == (False, ["oil"])


@pytest.mark.slow
def test_a_folder_called_latest_is_read_as_before(server, cached, tmp_path):
    (tmp_path / "latest").mkdir()
    for name in ("gdp", "gdp_world"):
        economy.tables()[name].to_csv(tmp_path / "latest" / f"{name}.csv")
    assert jm.studies.oca("latest", **SMALL).data.label == "the folder latest"
    assert not server.requests


@pytest.mark.slow
def test_your_own_svar_takes_it_too(server, cached):
    spec = {
        "variables": {"gdp": {"transform": "growth"}, "Oil": {"transform": "growth"}},
        "lags": 1,
    }
    result = jm.studies.svar("latest", **spec, countries="DE", identification="recursive", draws=20)
    assert [own["series"] for own in result.data.inputs] == ["gdp", "oil"]
