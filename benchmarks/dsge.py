"""Solves, likelihoods and gradients against Dynare under Octave, and against dsgelab.

python benchmarks/dsge.py

Needs JAXMACRO_REFERENCE and Dynare. JAXMACRO_PEER_PYTHON may name a Python that has dsgelab.
"""

import json
import os
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import jax
import numpy as np
import pandas as pd
from dsge_dynare import LIKELIHOOD, ONE_THREAD, run_dynare
from measure import (
    median_seconds,
    note_ratio,
    own_peak_gb,
    print_machine,
    print_table,
    reference_folder,
)

from jaxmacro import dsge
from jaxmacro.dsge.modfile.macros import Expansion
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.runner import run
from jaxmacro.sampling.threads import map_in_threads

SMETS_WOUTERS = Path(__file__).parents[1] / "data" / "dsge" / "smets_wouters.mod"
TIMED = "for i = 1:{}, tic; {}; times(i) = toc; end; out.seconds = median(times);"
BATCH, BATCHES = 32, 32


def smets_wouters_data() -> Path:
    return reference_folder() / "data" / "classics" / "smets_wouters2007_data.csv"


def in_dynare(script: str, first_observation: int = 1) -> dict:
    """Set up the Smets-Wouters estimation at the calibration, and run a script."""
    command = (
        "estimation(datafile=observations, presample=4, lik_init=2, mode_compute=0, "
        f"plot_priors=0, nograph, consider_only_observed, mh_replic=0, "
        f"first_obs={first_observation});"
    )
    data = pd.read_csv(smets_wouters_data()).drop(columns="period")
    text = SMETS_WOUTERS.read_text().split("stoch_simul")[0] + command
    return run_dynare(text, script, data=data)


def timed(call: Callable[[], object], repeats: int = 100) -> tuple[float, float]:
    """Seconds of the first call, which compiles, and of a later one."""
    return median_seconds(call, 1), median_seconds(call, repeats)


def solves(path: Path) -> list[tuple]:
    model = dsge.read_mod(path).model

    @dense
    @jax.vmap
    def solve_batch(values: jax.Array) -> tuple:
        solution = dsge.solve(model, dict(zip(model.parameters, values, strict=True)))
        return solution.transition, solution.impact, solution.status

    solve = partial(run, solve_batch)
    shape = BATCHES, BATCH, len(model.parameters)
    draws = list(model.parameters.values()) * np.random.default_rng(0).uniform(0.999, 1.001, shape)
    compiling, alone = timed(lambda: solve(draws[0]), 10)
    if any(status.any() for *_, status in map_in_threads(solve, draws)):
        raise RuntimeError("A model of the batch was not solved.")
    together = median_seconds(lambda: map_in_threads(solve, draws)) / BATCHES
    return [
        ("jaxmacro, batches on all cores", together / BATCH, compiling),
        ("jaxmacro, batches on one thread", alone / BATCH, compiling),
    ]


def likelihoods(expected: float) -> list[tuple]:
    file = dsge.read_mod(SMETS_WOUTERS, estimate=True)
    assert file.measurement is not None
    complete = pd.read_csv(smets_wouters_data())[file.measurement.observed].to_numpy()
    ragged = complete.copy()
    ragged[-1, 0] = np.nan
    point, rows = np.array(list(file.start.values())), []
    for label, data in (("jaxmacro", complete), ("jaxmacro, a value missing", ragged)):

        def likelihood(values: jax.Array, data: np.ndarray = data) -> jax.Array:
            params = dict(zip(file.start, values, strict=True))
            return dsge.log_likelihood(file.model, params, data, observed=file.measurement)

        value, slope = (
            partial(run, dense(f)) for f in (likelihood, jax.value_and_grad(likelihood))
        )
        compiling, seconds = timed(partial(value, point))
        compiling_slope, slope_seconds = timed(partial(slope, point))
        rows.append((label, seconds, compiling, slope_seconds / seconds, compiling_slope))
        if data is complete:
            print(f"Log likelihood: {value(point):.6f}; in Dynare {expected:.6f}\n")
    return rows


def in_dsgelab(eurozone: Path) -> dict:
    if not (python := os.environ.get("JAXMACRO_PEER_PYTHON")):
        return {}
    script = Path(__file__).with_name("dsge_dsgelab.py")
    # It does not read macro loops, so it gets the files after ours have expanded them.
    models = [Expansion(path, {}).lines for path in (eurozone, SMETS_WOUTERS)]
    texts = json.dumps(["\n".join(line.text for line in lines) for lines in models]).encode()
    command = [python, script, smets_wouters_data()]
    return json.loads(subprocess.check_output(command, input=texts, env=ONE_THREAD))


def note_ratios(work: str, rows: list[tuple]) -> None:
    for name, seconds, *_ in rows:
        if not name.startswith("jaxmacro"):
            note_ratio(work, name, seconds, rows[1][1], 10 * name.startswith("Dynare"))


def main() -> None:
    print_machine()
    eurozone = reference_folder() / "reference" / "eurozone" / "eurozone.mod"
    peer = in_dsgelab(eurozone)

    base = run_dynare(eurozone.read_text(), TIMED.format(100, "resol(0, M_, options_, oo_)"))
    rows = [("Dynare under Octave", base["seconds"], ""), *solves(eurozone)]
    rows += [("dsgelab", peer["solve"], "")] if peer else []
    note_ratios("Eurozone model, a solve in a batch", rows)
    print_table(
        ["Eurozone solve", "ms", "Times Dynare's rate", "Compiling, s"],
        [(name, 1e3 * seconds, base["seconds"] / seconds, *rest) for name, seconds, *rest in rows],
    )

    base = in_dynare(LIKELIHOOD + TIMED.format(30, "density()"))
    rows = [("Dynare under Octave", base["seconds"], "", "", "")]
    rows += likelihoods(base["log_likelihood"])
    rows += [("dsgelab", peer["likelihood"], "", "", "")] if peer else []
    note_ratios("Smets-Wouters likelihood", rows)
    header = ["Smets-Wouters likelihood", "ms", "Times Dynare's rate", "Compiling, s"]
    print_table(
        [*header, "Gradient, in evaluations", "Compiling it, s"],
        [(name, 1e3 * seconds, base["seconds"] / seconds, *rest) for name, seconds, *rest in rows],
    )
    print(f"Peak memory: {own_peak_gb():.2f} GB")


if __name__ == "__main__":
    main()
