"""Devices, hosts and the memory budget change no result."""

import pytest

import jaxmacro as jm
from jaxmacro.sampling.memory import memory_budget
from jaxmacro.sampling.programs import Program
from tests import small_runs
from tests.execution import two_hosts
from tests.small_runs import ROOT, RUNS, assert_same

QUICK = ["oca", "batch"]
SPREAD = ["gibbs", "extended", "svar", "passthrough", "spillovers", "opp", "dsge"]
needs_namespace = pytest.mark.skipif(
    not two_hosts.is_possible(), reason="needs a private network namespace (unshare --net)"
)


@pytest.mark.parametrize("names", [QUICK, pytest.param(SPREAD, marks=pytest.mark.slow)])
def test_four_devices_agree_with_one(names, plain, tmp_path):
    process = small_runs.start(tmp_path, *names, devices=4)
    expected = [plain(name) for name in names]
    small_runs.finish(process)
    for name, run in zip(names, expected, strict=True):
        assert_same(jm.load(tmp_path / name), run)


@needs_namespace
@pytest.mark.parametrize(
    "names", [QUICK, pytest.param(["gibbs", "spillovers", "dsge"], marks=pytest.mark.slow)]
)
def test_two_hosts_agree_with_one(names, plain, tmp_path):
    for status, errors in two_hosts.run(
        "-m", "tests.small_runs", tmp_path / "{host}", *names, cwd=ROOT
    ):
        assert status == 0, errors
    for name in names:
        for host in "01":
            assert_same(jm.load(tmp_path / host / name), plain(name))


@needs_namespace
@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["--quiet"], 0, ""),
        (["--seed", "{host}"], 2, "The hosts differ in their settings: seed"),
        (["--countries", "DE,F{host}"], 2, "The hosts differ in their settings: countries"),
        (["--model", "extended", "--budget", "1"], 2, "Host 0: DE: "),
    ],
)
def test_the_command_on_two_hosts_saves_once_or_fails_on_both(options, status, message, tmp_path):
    command = "-m", "jaxmacro", "oca", "--countries", "DE,FR", "--draws", 40, "--out", "run"
    for found, errors in two_hosts.run(*command, *options, cwd=tmp_path):
        assert (found, message in errors, "Traceback" in errors) == (status, True, False), errors
    assert [path.name for path in tmp_path.iterdir()] == ["run"] * (status == 0)


@pytest.mark.parametrize(
    ("name", "memory"),
    [
        ("svar", "1500kB"),
        pytest.param("opp", "3MB", marks=pytest.mark.slow),
        pytest.param("spillovers", "14MB", marks=pytest.mark.slow),
    ],
)
def test_small_chunks_agree_with_large_ones(name, memory, plain, monkeypatch):
    needs, measure = [], Program.bytes_needed
    monkeypatch.setattr("jaxmacro.sampling.memory.thread_count", lambda: 2)
    monkeypatch.setattr(
        Program, "bytes_needed", lambda *call: needs.append(measure(*call)) or needs[-1]
    )
    with jm.running(memory=memory):
        assert_same(RUNS[name](), plain(name))
        assert 2 * max(needs) > memory_budget.get() >= 2 * needs[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--memory", "lots"], "--memory cannot be 'lots'. Give a size such as"),
        (["--memory", "0GB"], "--memory cannot be"),
        (["--memory", "0.1kB"], "even the smallest chunks of this work need"),
        (["--hosts", "2/2@localhost:1"], "--hosts cannot be"),
        (["--hosts", "two"], "--hosts cannot be"),
    ],
)
def test_bad_options_are_named(options, message, command, tmp_path):
    status, _, errors = command("oca", "--out", tmp_path / "a/b", *options)
    assert (status, message in errors) == (2, True)
    assert not list(tmp_path.iterdir())
