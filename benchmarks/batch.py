"""A grid of baseline OCA variants, 20 expanding windows by some seeds, beside single warm runs.

JAXMACRO_REFERENCE=... python benchmarks/batch.py
"""

import tempfile
import time
from pathlib import Path

import numpy as np
from measure import print_machine, print_table, reference_folder, run_python

import jaxmacro as jm

GRID = """
study = "oca"
settings.start = "2000Q1"
grid.end = {{ from = "2015Q1", to = "2019Q4", step = {step} }}
grid.seed = {{ from = 1, to = {seeds} }}
"""


def warm_runs(data: Path, count: int) -> np.ndarray:
    """Compute and wall seconds of each."""
    seconds = []
    for seed in range(count):
        started = time.perf_counter()
        result = jm.studies.oca(data, start="2000Q1", end="2019Q4", seed=seed)
        seconds.append((result.seconds["compute"], time.perf_counter() - started))
    return np.array(seconds)


def main() -> None:
    print_machine()
    data, rows = reference_folder() / "data/euro", []
    with tempfile.TemporaryDirectory() as folder:
        grid, out = Path(folder, "grid.toml"), Path(folder, "out")
        for step, seeds in [(4, 2), (1, 5)]:
            grid.write_text(GRID.format(step=step, seeds=seeds))
            command = "-m", "jaxmacro", "batch", grid, "--data", data, "--out", out, "--quiet"
            process, variants = run_python(*command), jm.load(out).tables["variants"]
            compiling = variants["compile_seconds"]
            times = compiling.sum(), variants["compute_seconds"].sum(), process.seconds
            label = f"A grid of {len(variants)}, cold, with its report"
            rows.append([label, int((compiling > 0).sum()), *times, process.peak_gb])
    warm_runs(data, 1)
    compute, wall = warm_runs(data, 100).sum(axis=0)
    header = ["", "Variants that compiled", "Compile, s", "Compute, s", "All, s", "Peak GB"]
    print_table(header, [*rows, ["100 warm runs, no report", "", "", compute, wall, ""]])
    print(f"The grid of 100 takes {rows[-1][3] / compute:.2f} times the compute of 100 warm runs.")


if __name__ == "__main__":
    main()
