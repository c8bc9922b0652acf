from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from jaxmacro.data.download import cache, client
from jaxmacro.data.download.publishers import PUBLISHERS
from tests.data.publishers import serving


@pytest.fixture
def server(monkeypatch):
    """A server on loopback in place of every publisher. `waits` has the pauses, not taken."""
    with serving() as http:
        for name, publisher in PUBLISHERS.items():
            address = f"{http.address}/{name}"
            monkeypatch.setitem(PUBLISHERS, name, replace(publisher, address=address))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("JAXMACRO_MIRROR", raising=False)
        http.waits = []
        monkeypatch.setattr(client, "sleep", http.waits.append)
        yield http


@pytest.fixture
def file(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def levels():
    """Make seeded random walks in logs, with about half a percent of growth a period."""

    def make(start="2000Q1", periods=80, columns=("DE", "FR", "GR"), seed=0):
        steps = np.random.default_rng(seed).normal(0.005, 0.006, (periods, len(columns)))
        index = pd.period_range(pd.Period(start), periods=periods, name="period")
        return pd.DataFrame(5000 * np.exp(steps.cumsum(axis=0)), index, list(columns)).round(2)

    return make


@pytest.fixture
def cached(server, monkeypatch, tmp_path):
    """The folder of `--data latest`, in a cache and a working folder that are empty."""
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / "cache")
    monkeypatch.chdir(tmp_path)
    return cache.cache_folder(None)
