"""What the package does to a user's process, and that it needs no private switch of JAX."""

import os
import subprocess
import sys
import threading

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.numerics import small
from jaxmacro.sampling import cache, compiler
from tests.small_runs import ROOT, RUNS, assert_same

FIRST_USE = """
{imports}
import numpy as np

shock, noise = np.random.default_rng(0).normal(size=(2, 80))

@jax.jit
def impact(y, x):
    jm.dsge, jm.factor, jm.gvar, jm.oca, jm.opp, jm.var
    return jm.lp.local_projection(y, x, horizon=2).response[0][0]

with jax.checking_leaks():
    assert abs(impact(shock + noise, shock) - np.polyfit(shock, shock + noise, 1)[0]) < 1e-12
"""

WITHOUT_SWITCHES = """
import os, sys
import jax, jaxmacro as jm
from jaxmacro.results import storage
from tests.small_runs import RUNS

del os.environ["PJRT_NPROC"]
jax.__version_info__ = (99, 0, 0)
sys.modules["jax.experimental.compilation_cache.compilation_cache"] = None
storage.write(RUNS["svar"](), __import__("pathlib").Path(sys.argv[1]), {})
"""


def python(program, *arguments):
    environment = {k: v for k, v in os.environ.items() if not k.startswith("JAX_")}
    command = [sys.executable, "-c", program, *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("imports", ["import jax, jaxmacro as jm", "import jaxmacro as jm, jax"])
def test_a_first_use_may_come_inside_jit(imports):
    python(FIRST_USE.format(imports=imports))


def test_the_cache_serves_a_study_and_not_the_users_own_code(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path)
    monkeypatch.setattr(cache, "_in_use", threading.Lock())
    before, threshold = (
        jax.config.jax_compilation_cache_dir,
        jax.config.jax_persistent_cache_min_compile_time_secs,
    )
    cache._configure(None, 0.0)
    try:
        with pytest.raises(KeyError), cache.caching_compilations():  # noqa: PT012
            jax.jit(lambda x: x + 17)(1.0)
            raise KeyError
        kept = list(tmp_path.rglob("*-cache"))
        jax.jit(lambda x: x + 19)(1.0)
        assert list(tmp_path.rglob("*-cache")) == kept != []
        assert jax.config.jax_compilation_cache_dir is None
    finally:
        cache._configure(before, threshold)


def test_the_cache_drops_what_has_gone_unused_the_longest(tmp_path):
    for age in range(5):
        (tmp_path / str(age)).write_bytes(bytes(100))
        os.utime(tmp_path / str(age), (1000 - age, 1000 - age))
    cache.prune(tmp_path, most=250)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["0", "1"]


def test_an_untried_version_gets_no_private_switch(monkeypatch):
    def loop(x):
        return small.in_one_piece(lambda y: jax.lax.fori_loop(0, 3, lambda _, z: z * y, y), x)

    monkeypatch.setattr(jax, "__version_info__", (99, 0, 0))
    for mark in (compiler.dense, compiler.narrow):
        assert compiler.compiler_options(mark(lambda: None)) == {}
    assert "xla_cpu" not in jm.jit(loop).lower(jnp.ones(2)).as_text()
    np.testing.assert_allclose(jm.jit(loop)(np.array([2.0, 3.0])), [16, 81])


@pytest.mark.slow
def test_results_need_no_private_switch(tmp_path):
    python(WITHOUT_SWITCHES, tmp_path / "run")
    assert_same(jm.load(tmp_path / "run"), RUNS["svar"]())
