"""Every command from start to report, cold and with its compilations cached: time and memory.

Times are also given in units of B, the wall time of `python -c "import jax, pandas"` in the same
run. It uses the euro data under JAXMACRO_REFERENCE, or without it each command's default data.
"""

import compileall
import os
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import EXAMPLES, print_table, reference_folder, run_command, run_python

QUICK = 8.0  # seconds
OCA_SAMPLE = ["--start", "2000Q1", "--end", "2020Q2", "--estimate-until", "2019Q4"]
COMMANDS = {
    "oca": OCA_SAMPLE,
    "oca --no-figures": OCA_SAMPLE,
    "oca --model extended": OCA_SAMPLE,
    "passthrough": ["--end", "2019Q2"],
    "spillovers": ["--start", "2001Q1", "--end", "2016Q4"],
    "opp": [],
    "regimes": [],
    "regimes --params fit": [],
}
WITH_FILES = {
    "svar": ["svar", EXAMPLES / "svar/demand_supply_policy.toml"],
    "dsge --no-figures": ["dsge", EXAMPLES / "dsge/new_keynesian.mod", "--no-figures"],
    "dsge --simulate 200": ["dsge", EXAMPLES / "dsge/new_keynesian.mod", "--simulate", 200],
}


def measured(arguments: list[object]) -> list[float]:
    """One cold run. A quick warm one is the median of three, as is B, which is timed between."""

    def baseline() -> float:
        return run_python("-c", "import jax, pandas").seconds

    with tempfile.TemporaryDirectory() as cache:
        baselines = [baseline()]
        cold, first = run_command(*arguments, cache=Path(cache))
        baselines.append(baseline())
        runs = [run_command(*arguments, cache=Path(cache))]
        baselines.append(baseline())
        while len(runs) < 3 and runs[0][0].seconds < QUICK:
            runs.append(run_command(*arguments, cache=Path(cache)))
    unit, (warm, later) = median(baselines), sorted(runs, key=lambda run: run[0])[len(runs) // 2]
    return [
        unit,
        *(cold.seconds, cold.seconds / unit, first["compile"]),
        *(warm.seconds, warm.seconds / unit, later["compute"]),
        max(cold.peak_gb, warm.peak_gb),
    ]


def main(only: list[str]) -> None:
    # In a process of its own, since JAX would claim a GPU's memory here.
    print(run_python(Path(__file__).with_name("measure.py")).output, end="")
    real = bool(os.environ.get("JAXMACRO_REFERENCE"))
    commands = {
        name: name.split() + (["--data", reference_folder() / "data/euro", *sample] if real else [])
        for name, sample in COMMANDS.items()
    }
    compileall.compile_dir(EXAMPLES.parent / "jaxmacro", quiet=1)  # as an installed package is
    rows = [
        [f"`{name}`", *measured(arguments)]
        for name, arguments in (commands | WITH_FILES).items()
        if not only or name in only or name.split()[0] in only
    ]
    header = [
        "B, s",
        "Cold, s",
        "in B",
        "compiling, s",
        "Warm, s",
        "in B",
        "computing, s",
        "Peak GB",
    ]
    if rows:
        print_table([f"Command, on {'euro' if real else 'default'} data", *header], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
