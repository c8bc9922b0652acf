"""The OCA study beside a vectorised NumPy implementation: 15 countries, 1,000 draws each.

JAXMACRO_REFERENCE=... python benchmarks/oca.py
"""

import json
import tempfile
from pathlib import Path
from statistics import median

from measure import Process, print_machine, print_table, reference_folder, run_python

import jaxmacro as jm

SAMPLE = {"start": "2000Q1", "end": "2020Q2", "estimate_until": "2019Q4"}


def command(data: Path, model: str, cache: Path, draws: int = 1000) -> tuple[Process, dict]:
    """The whole command in a new process, and the seconds that it records."""
    sample = [
        text for key, value in SAMPLE.items() for text in (f"--{key.replace('_', '-')}", value)
    ]
    with tempfile.TemporaryDirectory() as out:
        options = "--data", data, "--model", model, "--draws", draws, "--out", out, "--quiet"
        process = run_python("-m", "jaxmacro", "oca", *options, *sample, cache=cache)
        return process, json.loads(Path(out, "run.json").read_text())["seconds"]


def in_turns(reference: Path, model: str) -> tuple[float, float, float]:
    """Medians of NumPy's compute, its whole script, and our warm compute, timed alternately."""
    data, rounds = reference / "data/euro", []
    jm.studies.oca(data, model=model, **SAMPLE)
    for _ in range(5 if model == "baseline" else 1):
        script = run_python(reference / "reference/oca_numpy.py", data, "--model", model)
        ours = [jm.studies.oca(data, model=model, **SAMPLE).seconds["compute"] for _ in range(3)]
        rounds.append((float(script.output.split()[-1]), script.seconds, median(ours)))
    compute, whole, warm = map(median, zip(*rounds, strict=True))
    return compute, whole, warm


def measure(reference: Path, model: str) -> dict[str, float]:
    data = reference / "data/euro"
    baseline_compute, baseline_seconds, warm = in_turns(reference, model)
    with tempfile.TemporaryDirectory() as cache:
        cold, cold_seconds = command(data, model, Path(cache))
        cached, cached_seconds = command(data, model, Path(cache))
        tenfold, tenfold_seconds = command(data, model, Path(cache), draws=10_000)
    return {
        "NumPy: compute, s": baseline_compute,
        "NumPy: whole script, no report, s": baseline_seconds,
        "Compute, warm, s": warm,
        "**Ratio to NumPy's compute**": baseline_compute / warm,
        "Compute, within the cold command, s": cold_seconds["compute"],
        "Compile, cold, s": cold_seconds["compile"],
        "Compile, from the cache, s": cached_seconds["compile"],
        "Whole command with report, cold, s": cold.seconds,
        "**Ratio to NumPy's script**": baseline_seconds / cold.seconds,
        "Whole command, from the cache, s": cached.seconds,
        "Peak memory, cold, GB": cold.peak_gb,
        "10,000 draws: compute over that of 1,000": (
            tenfold_seconds["compute"] / cached_seconds["compute"]
        ),
        "10,000 draws: peak memory, GB": tenfold.peak_gb,
    }


def main() -> None:
    print_machine()
    baseline, extended = (measure(reference_folder(), model) for model in ("baseline", "extended"))
    print_table(["", "Baseline", "Extended"], ([k, baseline[k], extended[k]] for k in baseline))


if __name__ == "__main__":
    main()
