"""What is reported at the point estimate when signs leave many rotations, and its scaling."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import jaxmacro as jm

FOLDER = Path(__file__).with_name("seed_dependent_point")
SPEC = FOLDER / "model.toml"


def run(**shocks):
    spec = tomllib.loads(SPEC.read_text())
    spec["weights"]["trade"]["matrix"] = str(FOLDER / "weights.csv")
    spec["shocks"] = shocks if "method" in shocks else spec["shocks"] | shocks
    return jm.studies.gvar(spec, data=FOLDER, draws=40)


def american(result, table, variable):
    return result.tables[table].query(f"country == 'US' and variable == '{variable}'")


@pytest.fixture(scope="module")
def result():
    return jm.studies.gvar(SPEC, draws=40)


def test_the_seed_moves_only_the_replications(result):
    other = jm.studies.gvar(SPEC, draws=40, seed=1)
    for name in ("irf_point", "fevd"):
        pd.testing.assert_frame_equal(result.tables[name], other.tables[name])
    assert not result.tables["irf"].equals(other.tables["irf"])


def test_points_are_integrals_over_the_admissible_angles(result):
    cholesky = run(method="orthogonal", origin="US")
    gdp, rate = (
        american(cholesky, "irf_point", variable)["value"].to_numpy().reshape(2, -1).T
        for variable in ("gdp", "rate")
    )
    both = american(cholesky, "fevd", "gdp").groupby("horizon")["share"].sum().to_numpy()
    angles = np.linspace(0, 2 * np.pi, 100_000)
    columns = np.array([np.cos(angles), np.sin(angles)])
    columns = columns[:, (rate[0] @ columns > 0) & (gdp[0] @ columns < 0)]
    paths, rises = gdp @ columns, rate[0] @ columns
    shares = (paths**2).cumsum(axis=0) * (both / (gdp**2).sum(axis=1).cumsum())[:, None]

    found = american(result, "irf_point", "gdp")
    assert_allclose(found["value"], 0.25 * paths.mean(axis=1) / rises.mean(), atol=0.01)
    found = american(result, "fevd", "gdp")
    assert_allclose(found["share"], shares.mean(axis=1), atol=0.01)
    for end, level in {"lower": 0.16, "upper": 0.84}.items():
        assert (shares[4] < found[end].iloc[4]).mean() == pytest.approx(level, abs=0.05)
        first = american(result, "irf_point", "gdp")[end].iloc[0]
        assert (0.25 * paths[0] / rises < first).mean() == pytest.approx(level, abs=0.05)


def test_scaling_by_the_median_multiplies_all_replications_alike(result):
    common, columns = run(scaling="median"), ["median", "lower", "upper"]
    rise = american(result, "irf_unscaled", "rate")["median"].iloc[0]
    for variable in ("gdp", "rate"):
        unscaled = american(result, "irf_unscaled", variable)[columns]
        assert_allclose(american(common, "irf", variable)[columns], unscaled * 0.25 / rise)
    assert_allclose(american(result, "irf", "rate")[columns].iloc[0], 0.25)
