import gc
import os
from pathlib import Path

import jax
import pytest
from hypothesis import settings

from jaxmacro.cli import main
from jaxmacro.sampling.cache import caching_compilations

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def cached_compilations():
    """Tests of the pure functions share the studies' cache."""
    with caching_compilations():
        yield


@pytest.fixture(autouse=True)
def room_for_compiled_code():
    """Each compiled loop takes memory maps, of which Linux allows a process about 65,000."""
    maps = Path("/proc/self/maps")
    if maps.exists() and maps.read_bytes().count(b"\n") > 25_000:
        jax.clear_caches()
        gc.collect()


@pytest.fixture(scope="session")
def reference():
    """The folder of real data and independent results, which may not be redistributed."""
    folder = os.environ.get("JAXMACRO_REFERENCE")
    if not folder:
        pytest.skip("set JAXMACRO_REFERENCE to the folder of reference data to run this test")
    return Path(folder)


@pytest.fixture
def command(capsys):
    """Run the command line in this process; gives the exit status, stdout and stderr."""

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_info:
            main([str(argument) for argument in arguments])
        return exit_info.value.code, *capsys.readouterr()

    return run
