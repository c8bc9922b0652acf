"""`jaxmacro regimes` on the euro data, from the command line to the report: time and memory."""

import json
import tempfile
from pathlib import Path

from measure import print_machine, print_table, reference_folder, run_python

RUNS = {"published, first run": "published", "published": "published", "estimate": "estimate"}


def main() -> None:
    print_machine()
    data, rows = reference_folder() / "data" / "euro", []
    with tempfile.TemporaryDirectory() as scratch:
        out, cache = Path(scratch, "out"), Path(scratch, "cache")
        for name, params in RUNS.items():
            options = ("--data", data, "--params", params, "--out", out, "--quiet")
            process = run_python("-m", "jaxmacro", "regimes", *options, cache=cache)
            seconds = json.loads((out / "run.json").read_text())["seconds"]
            rows.append(
                (name, seconds["compile"], seconds["compute"], process.seconds, process.peak_gb)
            )
    print_table(["--params", "Compile, s", "Compute, s", "Whole command, s", "Peak GB"], rows)


if __name__ == "__main__":
    main()
