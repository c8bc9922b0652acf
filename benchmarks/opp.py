"""The policy test beside statsmodels and NumPy: 19 members, 3 instruments, 5,000 draws a round.

JAXMACRO_REFERENCE=... python benchmarks/opp.py
"""

from functools import partial
from pathlib import Path

import numpy as np
import opp_numpy
from measure import note_ratio, print_machine, print_table, reference_folder

import jaxmacro as jm

ROUNDS = {"all 20 rounds": "2016Q2:", "the paper's 9 rounds": "2016Q2:2020Q2"}


def compare(data: Path, name: str) -> dict[str, float]:
    run = partial(jm.studies.opp, data, end="2019Q4", rounds=ROUNDS[name])
    result = run()
    settings = result.settings
    inputs = opp_numpy.read(data, settings["countries"])
    correlation = result.tables["error_correlation"].iloc[0]
    arguments = inputs, settings["rounds"], settings["hac_lags"], correlation, settings["draws"]
    baselines, runs = [], []
    for _ in range(5):  # in turns, as a shared machine's speed drifts
        baselines.append(opp_numpy.study(*arguments))
        runs += [run().seconds for _ in range(2)]
    compute, total = (np.median([own[key] for own in runs]) for key in ("compute", "total"))
    seconds = np.median([baseline.seconds for baseline in baselines], axis=0)
    note_ratio(f"Policy test, {name}", "statsmodels and NumPy", seconds.sum(), compute, 10)
    theirs = np.ravel([found["opp"][0] for found in baselines[0].results])
    ours = result.tables["opp"]
    apart = (ours["median"] - theirs).abs() / (ours["upper"] - ours["lower"])
    return {
        "Baseline: factors and regressions, s": seconds[0],
        "Baseline: paths, s": seconds[1],
        "Baseline: draws and rounds, s": seconds[2],
        "Baseline: compute, s": seconds.sum(),
        "Compute, warm, s": compute,
        "**Ratio**": seconds.sum() / compute,
        "With reading, checks and tables, warm, s": total,
        "Largest difference in a median, over its band's width": apart.max(),
    }


def main() -> None:
    print_machine()
    data = reference_folder() / "data/euro"
    columns = [compare(data, name) for name in ROUNDS]
    print_table(["", *ROUNDS], ([name, *(x[name] for x in columns)] for name in columns[0]))


if __name__ == "__main__":
    main()
