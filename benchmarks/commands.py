"""Every command from start to report, cold and with its compilations cached: time and memory.

It uses the euro data under JAXMACRO_REFERENCE, or without it each command's default data.
"""

import os
import sys
import tempfile
from pathlib import Path

from measure import EXAMPLES, print_table, reference_folder, run_command, run_python

OCA_SAMPLE = ["--start", "2000Q1", "--end", "2020Q2", "--estimate-until", "2019Q4"]
COMMANDS = {
    "oca": OCA_SAMPLE,
    "oca --model extended": OCA_SAMPLE,
    "passthrough": ["--end", "2019Q2"],
    "spillovers": ["--start", "2001Q1", "--end", "2016Q4"],
    "opp": ["--end", "2019Q4"],
    "regimes": [],
    "regimes --params estimate": [],
}
WITH_FILES = {
    "svar": ["svar", EXAMPLES / "svar/demand_supply_policy.toml"],
    "dsge --simulate 200": ["dsge", EXAMPLES / "dsge/new_keynesian.mod", "--simulate", 200],
}


def main(only: list[str]) -> None:
    # In a process of its own, since JAX would claim a GPU's memory here.
    print(run_python(Path(__file__).with_name("measure.py")).output, end="")
    real = bool(os.environ.get("JAXMACRO_REFERENCE"))
    commands = {
        name: name.split() + (["--data", reference_folder() / "data/euro", *sample] if real else [])
        for name, sample in COMMANDS.items()
    }
    rows = []
    for name, arguments in (commands | WITH_FILES).items():
        if only and name.split()[0] not in only:
            continue
        with tempfile.TemporaryDirectory() as cache:
            (cold, first), (warm, later) = (
                run_command(*arguments, cache=Path(cache)) for _ in "12"
            )
        seconds = cold.seconds, first["compile"], warm.seconds, later["compile"], later["compute"]
        rows.append([f"`{name}`", *seconds, max(cold.peak_gb, warm.peak_gb)])
    header = [
        "Cold, s",
        "of it compiling",
        "Warm, s",
        "of it compiling",
        "and computing",
        "Peak GB",
    ]
    if rows:
        print_table([f"Command, on {'euro' if real else 'default'} data", *header], rows)


if __name__ == "__main__":
    main(sys.argv[1:])
