"""The OCA study beside a vectorised NumPy implementation: 15 countries, 1,000 draws each.

JAXMACRO_REFERENCE=... python benchmarks/oca.py
"""

import tempfile
from pathlib import Path
from statistics import median

from commands import OCA_SAMPLE
from measure import (
    note_ratio,
    print_machine,
    print_table,
    reference_folder,
    run_command,
    run_python,
)

import jaxmacro as jm

SAMPLE = {"start": "2000Q1", "end": "2020Q2", "estimate_until": "2019Q4"}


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
    command = "oca", "--data", reference / "data/euro", "--model", model, *OCA_SAMPLE
    with tempfile.TemporaryDirectory() as cache:  # first, as a child inherits its parent's peak
        run_command(*command, cache=Path(cache))
        _, usual = run_command(*command, cache=Path(cache))
        tenfold, longer = run_command(*command, "--draws", 10_000, cache=Path(cache))
    found = {
        "10,000 draws: compute over that of 1,000": longer["compute"] / usual["compute"],
        "10,000 draws: peak memory, GB": tenfold.peak_gb,
    }
    is_extended = model == "extended"
    colds = [run_command(*command)[0].seconds for _ in range(is_extended)]
    compute, script, warm = in_turns(reference, model)
    note_ratio(f"OCA {model}, compute", "NumPy", compute, warm, 20 if is_extended else 5)
    if is_extended:  # on both sides of the script, as a shared machine's speed drifts
        cold = median([*colds, *(run_command(*command)[0].seconds for _ in range(2))])
        note_ratio("OCA extended, cold command with report", "NumPy, no report", script, cold, 4)
    return found


def main() -> None:
    print_machine()
    baseline, extended = (measure(reference_folder(), model) for model in ("baseline", "extended"))
    print_table(["", "Baseline", "Extended"], ([k, baseline[k], extended[k]] for k in baseline))


if __name__ == "__main__":
    main()
