from functools import cache

import pytest

from tests.small_runs import RUNS


@pytest.fixture(scope="session")
def plain():
    """A small run by name: in this process, on one device, without any budget."""
    return cache(lambda name: RUNS[name]())
