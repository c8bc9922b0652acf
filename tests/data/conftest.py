import numpy as np
import pandas as pd
import pytest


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
