"""Write dynare.json: what Dynare computes for our own model files.

Run `python -m tests.dsge.models.store_dynare` from the project's root, with Dynare installed.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.dsge_dynare import LIKELIHOOD, SOLUTION, run_dynare

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "data" / "dsge"
MOMENTS = """
out.variance = diag(oo_.var); out.autocorrelation = diag(oo_.autocorr{2});
if isfield(oo_, 'variance_decomposition'), out.shares = oo_.variance_decomposition / 100; end
"""
STEADY = "steady(tolf=1e-13);"
SMOOTHER = "smoother, consider_all_endogenous"
ESTIMATION = "estimation(datafile=observations, mode_compute=0, mh_replic=0, plot_priors=0, {});"
DENSITY = LIKELIHOOD + "out.shocks = oo_.SmoothedShocks; out.smoothed = oo_.SmoothedVariables;"


def solved(path):
    text = path.read_text().replace(") gap inflation rate;", ");").replace("steady;", STEADY)
    return run_dynare(text, SOLUTION + MOMENTS, arguments="nograph")


def estimated(path, data, options, arguments=""):
    text = path.read_text().split("stoch_simul")[0] + ESTIMATION.format(f"{SMOOTHER}, {options}")
    found = run_dynare(text, DENSITY, arguments=f"nograph {arguments}", data=data)
    return found | {"data": data.astype(object).where(data.notna(), None).to_dict("list")}


if __name__ == "__main__":
    random = np.random.default_rng(0)
    cycle = pd.DataFrame(random.normal([0, 0.5, 1.5], 0.3, (24, 3)).round(2))
    cycle.columns = ["gap", "inflation", "rate"]
    walks = pd.DataFrame(random.normal(size=(24, 2)).cumsum(axis=0).round(2) + 5)
    walks.columns = ["output", "inflation"]
    holes = cycle.mask(random.random(cycle.shape) < 0.2)
    holes.iloc[7] = walks.iloc[9, 0] = np.nan
    keynesian, growth = EXAMPLES / "new_keynesian.mod", EXAMPLES / "growth.mod"
    path = "out.path = oo_.endo_simul(:, 2:21)';"
    results = {
        "features": solved(HERE / "features.mod"),
        "deflated": solved(HERE / "deflated.mod"),
        "growth": solved(growth),
        "foresight": run_dynare(
            growth.read_text().replace("steady;", STEADY).replace("solver;", "solver(tolf=1e-12);"),
            path,
            arguments="-Dforesight",
        ),
        "missing": estimated(keynesian, holes, "presample=3"),
        "wide": estimated(keynesian, cycle, "presample=3, lik_init=2"),
        "diffuse": estimated(HERE / "trends.mod", walks, "diffuse_filter, kalman_algo=4"),
    }
    rounded = json.loads(json.dumps(results), parse_float=lambda text: float(f"{float(text):.12g}"))
    lines = (f"{json.dumps(name)}: {json.dumps(found)}" for name, found in rounded.items())
    (HERE / "dynare.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
