"""What a command loads and compiles, in processes of their own."""

import os
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.sampling import executables
from jaxmacro.sampling.programs import Call
from jaxmacro.var.analysis import responses_and_shares
from tests.small_runs import EXAMPLES, ROOT, assert_same

SCRIPT = """
import sys
from jaxmacro.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""


def run(folder, name, *arguments):
    """The modules that the command loaded, and what JAX says of its work."""
    own = {name: x for name, x in os.environ.items() if name != "JAX_COMPILATION_CACHE_DIR"}
    own |= {"XDG_CACHE_HOME": str(folder / "cache"), "JAX_LOG_COMPILES": "1"}
    command = [sys.executable, "-c", SCRIPT, *arguments, "--quiet", "--out", folder / name]
    done = subprocess.run(command, cwd=ROOT, env=own, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split()), done.stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cache's folder is set as on Linux")
def test_a_warm_command_neither_traces_nor_loads_what_it_does_not_need(tmp_path):
    spec = "svar", EXAMPLES / "svar/demand_supply_policy.toml", "--draws", "100"
    assert "compilation of jit(_apply)" in run(tmp_path, "cold", *spec, "--no-figures")[1]
    modules, log = run(tmp_path, "warm", *spec)
    assert "_apply" not in log
    assert not modules & {"arviz", "matplotlib", "plotly", "scipy.stats", "statsmodels", "openpyxl"}
    assert (tmp_path / "warm/figures/irf.png").exists()
    assert not (tmp_path / "cold/figures").exists()
    assert_same(jm.load(tmp_path / "cold"), jm.load(tmp_path / "warm"), tolerance=0)

    kept = tmp_path / "cache/jaxmacro/compiled"
    damaged = min(kept.glob("*-executable"), key=lambda file: file.stat().st_size)
    damaged.write_bytes(damaged.read_bytes()[:-100])
    for shortcut in kept.glob("*-call"):  # as after a change of the source
        shortcut.write_bytes(b"")
    assert run(tmp_path, "mended", *spec)[1].count("compilation of jit(_apply)") == 1
    assert_same(jm.load(tmp_path / "cold"), jm.load(tmp_path / "mended"), tolerance=0)


def test_calls_that_trace_differently_are_described_differently():
    def described(**keywords):
        return repr(
            executables._described(Call.split(partial(responses_and_shares, **keywords))[0])
        )

    values = [1, True, "1", (1,), [1], {"a": 1}, {"b": 1}, None, jm.var.Layout(1, 1, 1)]
    assert len({described(lags=value) for value in values}) == len(values)
    assert described(lags=1) != described(horizon=1)
    assert described(lags=np.ones(2)) == described(lags=np.zeros(2))
    for unnamed in (lambda: 1, described, object()):
        with pytest.raises(executables._UnnamedError):
            described(lags=unnamed)
