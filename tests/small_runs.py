"""A small run of every study, on bundled or simulated data.

python -m tests.small_runs FOLDER [NAME ...] [--memory SIZE] [--hosts SPEC] saves them.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import xarray as xr

import jaxmacro as jm
from jaxmacro.results import storage
from tests.shadow import curves

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "data"
FEW = "DE,FR,IT"


def projections():
    table = jm.data.read(EXAMPLES / "svar/simulated_economy.csv").diff().iloc[1:]
    roles = {"outcomes": "gdp", "shocks": "prices", "instruments": "oil"}
    return jm.studies.local_projections(table, **roles, horizon=3, draws=4, simulated=True)


def shadow_rate():
    yields = curves.simulated(0, periods=36)[1]
    months = pd.period_range("2010-01", periods=len(yields), freq="M")
    table = pd.DataFrame(yields, months, ["3m", "1y", "2y", "5y", "10y", "30y"])
    return jm.studies.shadow_rate(table, bound=-0.5, simulated=True)


RUNS = {
    "oca": lambda: jm.studies.oca(countries=FEW, draws=400),
    "gibbs": lambda: jm.studies.oca(countries=FEW, sampler="gibbs", draws=80),
    "extended": lambda: jm.studies.oca(model="extended", countries=FEW, draws=20),
    "batch": lambda: jm.studies.batch(
        {
            "study": "oca",
            "settings": {"countries": FEW, "draws": 40},
            "grid": {"end": [1997, 2014, 2017]},
        }
    ),
    "svar": lambda: jm.studies.svar(spec=EXAMPLES / "svar/demand_supply_policy.toml", draws=200),
    "local_projections": projections,
    "shadow_rate": shadow_rate,
    "passthrough": lambda: jm.studies.passthrough(
        components="headline", countries=FEW, draws=40, thin=2
    ),
    "spillovers": lambda: jm.studies.spillovers(draws=30, horizon=4, rotations=2000),
    "gvar": lambda: jm.studies.gvar(EXAMPLES / "gvar/example.toml", draws=10),
    "opp": lambda: jm.studies.opp(countries=FEW, draws=600),
    "regimes": lambda: jm.studies.regimes(draws=40, optimise=False),
    "dsge": lambda: jm.studies.dsge(
        EXAMPLES / "dsge/new_keynesian.mod", simulate=40, draws=40, warmup=40, horizon=4
    ),
}


def start(*arguments, devices=1, prefix=()):
    """This script in a new process."""
    command = [*prefix, sys.executable, "-m", "tests.small_runs", *map(str, arguments)]
    environment = os.environ | {"JAX_NUM_CPU_DEVICES": str(devices)}
    return subprocess.Popen(command, cwd=ROOT, env=environment, stderr=subprocess.PIPE, text=True)


def finish(*processes):
    try:
        for process in processes:
            errors = process.communicate(timeout=1500)[1]
            assert process.returncode == 0, errors
    finally:
        for process in processes:
            process.kill()


def assert_same(one, other, tolerance=1e-8):
    assert one.tables.keys() == other.tables.keys()
    for name in one.tables:
        left, right = (run.tables[name].filter(regex="(?<!_seconds)$") for run in (one, other))
        pd.testing.assert_frame_equal(left, right, rtol=tolerance, atol=tolerance, obj=name)
    xr.testing.assert_allclose(one.draws, other.draws, rtol=tolerance, atol=tolerance)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", default=list(RUNS))
    parser.add_argument("--memory")
    parser.add_argument("--hosts")
    options = parser.parse_args()
    with jm.running(memory=options.memory, hosts=options.hosts):
        for name in options.names:
            storage.write(RUNS[name](), options.folder / name, {})
