"""Admissible draws per second under the pass-through paper's five-variable sign scheme.

JAXMACRO_REFERENCE=... python benchmarks/svar.py
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from measure import (
    median_seconds,
    note_ratio,
    peer_python,
    print_machine,
    print_table,
    reference_folder,
)
from scipy.stats import ks_2samp
from svar_numpy import admissible_draws

from jaxmacro.data.dataset import open_dataset
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_fit import Sampling, fit_var
from jaxmacro.studies.common.var_summary import response_draws
from jaxmacro.studies.passthrough.inputs import svar_data, without_oil
from jaxmacro.studies.passthrough.schemes import BASELINE_SIGNS, EXCHANGE_RATE, VARIABLES
from jaxmacro.var import parse_restrictions
from jaxmacro.var.layout import regression_form
from jaxmacro.var.search import Admissible

DRAWS, LAGS = 10_000, 2


def search(data: VarData, signs: dict) -> Admissible:
    how = Sampling.checked(sampler="exact", prior=None, draws=DRAWS, chains=1, budget=None, seed=0)
    return fit_var({"EA": data}, parse_restrictions(signs, VARIABLES), how, lags=LAGS).searches[
        "EA"
    ]


def against_numpy(data: VarData) -> None:
    x, y = regression_form(*data.arrays(), LAGS)
    symbols = np.array([list(row.values()) for row in BASELINE_SIGNS.values()]).T
    signs, rng, clock = (symbols == "+") * 1.0 - (symbols == "-"), np.random.default_rng(0), Clock()
    with clock.computing():
        found = search(data, dict(BASELINE_SIGNS))
    rounds = [  # in turns, as a shared machine's speed drifts
        (
            median_seconds(lambda: search(data, dict(BASELINE_SIGNS)), repeats=3),
            median_seconds(lambda: admissible_draws(rng, x, y, signs, DRAWS), repeats=1),
        )
        for _ in range(7)
    ]
    ours, theirs = np.median(rounds, axis=0)
    note_ratio("SVAR, 10,000 draws of five shocks", "NumPy", theirs, ours, 10)
    print_table(
        ["Five shocks", "Draws per second", "Ratio", "Compile, s"],
        [
            ["NumPy", DRAWS / theirs, 1.0, ""],
            ["jaxmacro", DRAWS / ours, theirs / ours, clock.seconds["compile"]],
        ],
    )
    agreement = ks_2samp(found.impact, admissible_draws(rng, x, y, signs, DRAWS)[1]).pvalue.min()
    print(f"Acceptance {DRAWS / found.proposals:.4f}. Smallest of 25 p-values that the two draw")
    print(f"the same impact matrices: {agreement:.3f}\n")


def against_peers(data: VarData) -> None:
    def run() -> None:
        found = search(data, {EXCHANGE_RATE: BASELINE_SIGNS[EXCHANGE_RATE]})
        bands(response_draws(found, lags=LAGS, horizon=20)[0])

    run()
    ours = DRAWS / median_seconds(run)
    with tempfile.TemporaryDirectory() as folder:
        np.save(file := Path(folder, "series.npy"), data.arrays()[0])
        command = [peer_python(), Path(__file__).with_name("svar_peers.py"), file]
        rates = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    for name, rate in rates.items():
        note_ratio("SVAR, 10,000 draws of one shock", name, DRAWS / rate, DRAWS / ours)
    rows = [[name, rate, ours / rate] for name, rate in (rates | {"jaxmacro": ours}).items()]
    print_table(["One shock, no oil", "Draws per second", "jaxmacro's ratio to it"], rows)


def main() -> None:
    print_machine()
    data = svar_data(open_dataset(reference_folder() / "data/euro"), end="2019Q2")
    against_numpy(data)
    against_peers(without_oil(data))


if __name__ == "__main__":
    main()
