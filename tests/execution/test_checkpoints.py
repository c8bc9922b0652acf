import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial
from importlib.resources import files

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.sampling import snapshots
from jaxmacro.sampling.minimise import Box, minimise
from tests.small_runs import FEW, RUNS, assert_same


class Calls:
    """Counts round trips to the device, and presses Ctrl-C after some number of them."""

    def __init__(self, monkeypatch):
        self.made, self.limit, call = 0, np.inf, jax.device_get

        def counted(results):
            self.made += 1
            if self.made > self.limit:
                raise KeyboardInterrupt
            return call(results)

        monkeypatch.setattr(jax, "device_get", counted)

    def of(self, run, limit=np.inf):
        self.made, self.limit = 0, limit
        return run(), self.made


@pytest.fixture
def calls(monkeypatch):
    return Calls(monkeypatch)


def rare_draws():
    return jm.studies.oca(model="extended", countries=FEW, draws=20)


@pytest.mark.parametrize(
    "run",
    [
        RUNS["gibbs"],
        RUNS["batch"],
        *(
            pytest.param(run, marks=pytest.mark.slow)
            for run in (rare_draws, RUNS["passthrough"], RUNS["spillovers"], RUNS["dsge"])
        ),
    ],
)
def test_an_interrupted_run_goes_on_where_it_was(run, calls, tmp_path):
    run()  # the first run makes trial calls too
    whole, needed = calls.of(run)
    with pytest.raises(KeyboardInterrupt), jm.running(checkpoint=tmp_path / "saved"):
        calls.of(run, limit=0.8 * needed)
    with jm.running(checkpoint=tmp_path / "saved", resume=True):
        resumed, made = calls.of(run)
    assert_same(resumed, whole, tolerance=0)
    assert made < needed
    assert not list(tmp_path.iterdir())


def test_finished_searches_for_a_minimum_are_not_repeated(calls, tmp_path):
    def search(centre):
        def bowl(key, x):
            return (x - centre) @ (x - centre), 2 * (x - centre)

        starts, box = np.array([[0.5, 0.2], [-0.3, 0.9]]), Box(-np.ones(2), np.ones(2))
        return minimise(partial(bowl, jax.random.key(0)), starts, box)

    with pytest.raises(KeyboardInterrupt), jm.running(checkpoint=tmp_path / "saved"):  # noqa: PT012
        first = search(0.0)
        raise KeyboardInterrupt
    with jm.running(checkpoint=tmp_path / "saved", resume=True):
        resumed, made = calls.of(lambda: search(0.0))
        assert search(0.5)[0].point == pytest.approx(0.5)
    np.testing.assert_equal(resumed, first)
    assert made == 1


GRID = f"""
study = "oca"
settings = {{ countries = "{FEW}", draws = 2000 }}
grid.seed = {{ from = 1, to = 24 }}
"""


@pytest.mark.parametrize(
    "sign", [signal.SIGKILL, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)]
)
def test_a_killed_command_resumes_to_the_same_tables(sign, command, tmp_path):
    (grid := tmp_path / "grid.toml").write_text(GRID)
    arguments, checkpoint = ["batch", grid, "--out", tmp_path / "run"], tmp_path / "run.checkpoint"
    eager = "from jaxmacro.sampling import snapshots as s; s.INTERVAL = 0; import jaxmacro.__main__"
    with subprocess.Popen(
        [sys.executable, "-c", eager, *arguments, "--quiet"], stderr=subprocess.PIPE, text=True
    ) as process:
        while len(list(checkpoint.glob("*.npz"))) < 2 and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(sign)
        said = process.communicate()[1]
    assert ("--resume" in said) == (sign == signal.SIGTERM)
    assert not (tmp_path / "run").exists()
    assert 2 <= len(list(checkpoint.glob("*.npz"))) < 24

    status, _, errors = command(*arguments, "--resume", "--end", 2016)
    assert (status, "its settings have changed: end (was None, is '2016')" in errors) == (2, True)
    assert command(*arguments, "--resume")[0] == 0
    assert_same(jm.load(tmp_path / "run"), jm.studies.batch(grid), tolerance=0)
    assert not checkpoint.exists()


@pytest.fixture
def cut_short(tmp_path):
    """A data folder, and a function that resumes a run on it which stopped before saving."""
    data = shutil.copytree(str(files("jaxmacro.data") / "bundled"), tmp_path / "data")

    def run(resume=True, stop=False):
        with jm.running(checkpoint=tmp_path / "saved", resume=resume):
            result = jm.studies.oca(data, countries=FEW, draws=40)
            if stop:
                raise KeyboardInterrupt
        return result

    with pytest.raises(KeyboardInterrupt):
        run(stop=True)
    return data, run


@pytest.mark.parametrize("name", ["gdp.csv", "data.toml"])
def test_changed_inputs_are_refused_and_nothing_is_lost(name, cut_short, tmp_path):
    data, run = cut_short
    saved = sorted((tmp_path / "saved").iterdir())
    with (data / name).open("a") as stream:
        stream.write("\n")
    with pytest.raises(jm.InputError, match=r"its inputs have changed: .*data"):
        run()
    assert sorted((tmp_path / "saved").iterdir()) == saved


def test_a_damaged_snapshot_is_computed_again(cut_short, tmp_path):
    _, run = cut_short
    first, second, *_ = (tmp_path / "saved").glob("*.npz")
    first.write_bytes(first.read_bytes()[:500])
    second.write_bytes(b"")
    assert_same(run(), run(), tolerance=0)


def test_only_a_short_run_gives_way_to_a_new_one(cut_short, tmp_path):
    _, run = cut_short
    with pytest.raises(KeyboardInterrupt):
        run(resume=False, stop=True)
    os.utime(tmp_path / "saved/jaxmacro-checkpoint", (0, 0))
    with pytest.raises(jm.InputError, match=r"holds a long run that was cut short. Add --resume"):
        run(resume=False)
    assert len(list((tmp_path / "saved").glob("*.npz"))) == 3 + 1  # countries, and joint


def test_another_folder_is_never_taken_for_a_checkpoint(tmp_path):
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(jm.InputError, match="is in the way"), jm.running(checkpoint=tmp_path):
        pass
    assert (tmp_path / "thesis.tex").exists()


def test_a_full_disk_stops_a_batch_and_keeps_its_progress(calls, monkeypatch, tmp_path):
    RUNS["batch"]()
    whole, needed = calls.of(RUNS["batch"])
    write = snapshots.write_tree

    def until_full(stream, tree):
        write(stream, tree)
        if list((tmp_path / "saved").glob("*.npz")):
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(snapshots, "INTERVAL", 0)
        patch.setattr(snapshots, "_SAVING_SHARE", np.inf)
        patch.setattr(snapshots, "write_tree", until_full)
        refusal = pytest.raises(jm.InputError, match=r"No space left on device. Free some space")
        with refusal, jm.running(checkpoint=tmp_path / "saved"):
            RUNS["batch"]()
    assert not list(tmp_path.rglob("*.part"))
    with jm.running(checkpoint=tmp_path / "saved", resume=True):
        resumed, made = calls.of(RUNS["batch"])
    assert_same(resumed, whole, tolerance=0)
    assert made < needed
