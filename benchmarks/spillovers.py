"""The global VAR's bootstrap against NumPy and puremacro, and its growth with the countries.

Run: JAXMACRO_REFERENCE=... python benchmarks/spillovers.py
The slow baselines run a stated share of the replications, and their time is scaled up.
"""

import json
import resource
import sys
import tempfile
import warnings
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import spillovers_numpy
from measure import median_seconds, print_machine, print_table, reference_folder, run_python

from jaxmacro.data.dataset import open_dataset
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.global_var import paper
from jaxmacro.studies.global_var.analysis import Problem
from jaxmacro.studies.global_var.fit import fit_world
from jaxmacro.studies.global_var.inputs import read_world
from jaxmacro.studies.global_var.replications import replicate
from jaxmacro.studies.global_var.spillovers import read_problem

DRAWS, HORIZON, SAMPLE = 400, 20, ("2001Q1", "2016Q4")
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


def compare(label: str, problem: Problem, share: float) -> list[object]:
    fit, clock = fit_world(problem.spec.table("model"), problem.world, problem.links), Clock()
    ours = partial(replicate, fit, problem.shocks, horizon=HORIZON, seed=0)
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


def puremacro_seconds(problem: Problem, replications: int) -> float:
    """Its bootstrap of one generalised response, for VARX*(1, 1) models in levels."""
    from puremacro.var.gvar import gvar

    names, series = problem.world.countries, problem.world.series
    weights = pd.DataFrame(problem.weights["trade"].fixed, names, names)
    with warnings.catch_warnings(action="ignore"):
        model = gvar(
            {c: series[c] for c in names}, weights, p=1, q=1, trend="ct", weak_exogeneity=False
        )
        run = partial(model.girf, "C0", "v0", horizon=HORIZON, n_boot=replications)
        return median_seconds(run, repeats=1) * DRAWS / replications


def whole_command(data: Path) -> list[list[object]]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        out, cache = Path(folder, "run"), Path(folder, "cache")
        options = [
            "--data",
            data,
            "--start",
            SAMPLE[0],
            "--end",
            SAMPLE[1],
            "--out",
            out,
            "--quiet",
        ]
        for label in ("first run", "later runs"):
            process = run_python("-m", "jaxmacro", "spillovers", *options, cache=cache)
            seconds = json.loads((out / "run.json").read_text())["seconds"]
            rows.append(
                [label, process.seconds, seconds["compile"], seconds["compute"], process.peak_gb]
            )
    return rows


def main() -> None:
    print_machine()
    data = reference_folder() / "data/euro"
    print_table(
        ["Command", "Total, s", "Compile, s", "Compute, s", "Peak, GB"], whole_command(data)
    )
    problem, _ = read_problem(open_dataset(data), paper.Options(), *SAMPLE)
    rows = [compare("The paper's", problem, 0.15)]
    for countries, share in [(10, 0.5), (25, 0.25), (50, 0.1), (100, 0.05)]:
        rows.append(compare(f"{countries} countries", simulated_problem(countries, 1), share))
    in_levels = simulated_problem(25, "full")
    rows.append(compare("25 countries, in levels", in_levels, 0.25))
    print_table(HEADER, rows)
    if find_spec("puremacro"):
        seconds = puremacro_seconds(in_levels, 50)
        print(
            f"puremacro, 25 countries in levels: {seconds:.3g} s, {seconds / rows[-1][3]:.3g} "
            "times ours."
        )
    else:
        print("puremacro is not installed.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        "Peak memory of all the above: "
        f"{peak * (1 if sys.platform == 'darwin' else 1024) / 1e9:.2f} GB."
    )


if __name__ == "__main__":
    main()
