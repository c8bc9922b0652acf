"""The global VAR's bootstrap against NumPy and puremacro, and its growth with the countries.

Run: JAXMACRO_REFERENCE=... python benchmarks/spillovers.py
The slow baselines run a stated share of the replications, and their time is scaled up.
"""

import json
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import spillovers_numpy
from measure import (
    median_seconds,
    note_ratio,
    own_peak_gb,
    peer_python,
    print_machine,
    print_table,
    reference_folder,
)

from jaxmacro.data.dataset import open_dataset
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.gvar.analysis import Problem
from jaxmacro.studies.gvar.fit import fit_world
from jaxmacro.studies.gvar.inputs import read_world
from jaxmacro.studies.gvar.replications import Replications, Replicator
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.run import read_problem

DRAWS, HORIZON, SAMPLE = 400, 20, {"start": "2001Q1", "end": "2016Q4"}
HEADER = ["Model", "Tried", "Compile, s", "jaxmacro, s", "NumPy, s", "Ratio"]
HEADER += ["NumPy with our stability check, s", "Ratio", "Kept: jaxmacro, NumPy"]


def simulated_problem(countries: int, rank: int | str) -> Problem:
    """Four variables a country over 100 quarters, led by their own and their partners' past."""
    rng, names = np.random.default_rng(0), [f"C{number}" for number in range(countries)]
    weights = rng.uniform(size=(countries, countries)) * (1 - np.eye(countries))
    weights /= weights.sum(axis=1, keepdims=True)
    series = rng.standard_normal((100, countries, 4))
    for t in range(1, len(series)):
        series[t] += 0.5 * series[t - 1] + 0.35 * weights @ series[t - 1]
    periods = pd.period_range("1995Q1", periods=len(series), freq="Q")
    tables = {f"v{n}": pd.DataFrame(series[..., n], periods, names) for n in range(4)}
    matrix = pd.DataFrame(weights, names, names)
    values = {"variables": {name: {} for name in tables}, "weights": {"trade": {"matrix": matrix}}}
    spec = Spec(values | {"model": {"rank": rank}, "shocks": {"equations": ["C0.v0"]}})
    dataset = open_dataset(tables)
    return Problem.read(spec, dataset, read_world(spec, dataset))


def compare(label: str, problem: Problem, share: float) -> list:
    fit, clock = fit_world(problem.spec.table("model"), problem.world, problem.links), Clock()

    def ours(draws: int) -> Replications:
        return Replicator(fit, problem.shocks, horizon=HORIZON, seed=0).usable(draws)

    with clock.computing():
        ours(draws=1)
    runs = []
    seconds = median_seconds(lambda: runs.append(ours(draws=DRAWS).tried), repeats=3)
    row, tried = [label, runs[0], clock.seconds["compile"], seconds], round(share * runs[0])
    baseline = partial(
        spillovers_numpy.bootstrap, fit, problem.shocks, tried=tried, horizon=HORIZON
    )
    for shortcut in (False, True):
        run = partial(baseline, shortcut=shortcut)
        theirs = (
            median_seconds(lambda run=run: runs.append(len(run())), repeats=1) * runs[0] / tried
        )
        row += [theirs, theirs / seconds]
    return [*row, f"{DRAWS / runs[0]:.0%}, {runs[-1] / tried:.0%} of {tried}"]


def against_puremacro(problem: Problem, ours: float) -> None:
    """Its bootstrap of one generalised response, for VARX*(1, 1) models in levels."""
    series = np.stack([problem.world.series[name] for name in problem.world.countries])
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "world.npz")
        np.savez(file, series=series, weights=problem.weights["trade"].fixed)
        script = Path(__file__).with_name("spillovers_puremacro.py")
        found = json.loads(subprocess.check_output([peer_python(), script, file, str(HORIZON)]))
    for name, seconds in found.items():
        print(f"{name}, 25 countries in levels: {DRAWS * seconds:.3g} s")
        note_ratio("GVAR bootstrap, 25 countries in levels", name, DRAWS * seconds, ours)


def main() -> None:
    print_machine()
    data = reference_folder() / "data/euro"
    problem, _ = read_problem(open_dataset(data), SpilloversOptions(**SAMPLE))
    rows = [compare("The paper's", problem, 0.15)]
    ours, numpy, with_shortcut = (rows[0][column] for column in (3, 4, 6))
    note_ratio("GVAR bootstrap, the paper's model", "NumPy", numpy, ours, 5)
    note_ratio(
        "GVAR bootstrap, the paper's model", "NumPy with our stability check", with_shortcut, ours
    )
    for countries, share in [(10, 0.5), (25, 0.25), (50, 0.1), (100, 0.05)]:
        rows.append(compare(f"{countries} countries", simulated_problem(countries, 1), share))
    in_levels = simulated_problem(25, "full")
    rows.append(compare("25 countries, in levels", in_levels, 0.25))
    print_table(HEADER, rows)
    against_puremacro(in_levels, rows[-1][3])
    print(f"Peak memory: {own_peak_gb():.2f} GB")


if __name__ == "__main__":
    main()
