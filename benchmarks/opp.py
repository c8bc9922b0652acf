"""The policy test beside statsmodels and NumPy: 19 members, 3 instruments, 5,000 draws a round.

JAXMACRO_REFERENCE=... python benchmarks/opp.py
"""

import json
import tempfile
from pathlib import Path

import numpy as np
import opp_numpy
from measure import Process, print_machine, print_table, reference_folder, run_python

import jaxmacro as jm

ROUNDS = {"All 20 rounds": "2016Q2:", "The paper's 9": "2016Q2:2020Q2"}


def command(data: Path, rounds: str, cache: Path) -> tuple[Process, dict]:
    """The whole command in a new process, and the seconds that it records."""
    with tempfile.TemporaryDirectory() as out:
        options = "--data", data, "--end", "2019Q4", "--rounds", rounds, "--out", out, "--quiet"
        process = run_python("-m", "jaxmacro", "opp", *options, cache=cache)
        return process, json.loads(Path(out, "run.json").read_text())["seconds"]


def compare(data: Path, rounds: str) -> dict[str, float]:
    runs = []
    for _ in range(6):
        result = jm.studies.opp(data, end="2019Q4", rounds=rounds)
        runs.append([result.seconds["compute"], result.seconds["total"]])
    compute, total = np.median(runs[1:], axis=0)
    settings = result.settings
    inputs = opp_numpy.read(data, settings["countries"])
    arguments = inputs, settings["rounds"], settings["hac_lags"], settings["draws"]
    baselines = [opp_numpy.study(*arguments) for _ in range(3)]
    seconds = np.median([baseline.seconds for baseline in baselines], axis=0)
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
    with tempfile.TemporaryDirectory() as cache:  # first, as a child inherits its parent's peak
        runs = [command(data, ROUNDS["All 20 rounds"], Path(cache)) for _ in range(2)]
    print_table(
        ["Whole command, 20 rounds", "Cold", "From the cache"],
        [
            ["With the report, s", *(process.seconds for process, _ in runs)],
            *([f"Of which {x}, s", *(own[x] for _, own in runs)] for x in ("compile", "compute")),
            ["Peak memory, GB", *(process.peak_gb for process, _ in runs)],
        ],
    )
    columns = [compare(data, rounds) for rounds in ROUNDS.values()]
    print_table(["", *ROUNDS], ([name, *(x[name] for x in columns)] for name in columns[0]))


if __name__ == "__main__":
    main()
