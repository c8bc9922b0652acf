"""What the benchmarks share: timing, peak memory, cold commands and the table they print."""

import json
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from importlib.metadata import version
from pathlib import Path
from statistics import median
from typing import NamedTuple

RATIO_LOG = "JAXMACRO_RATIO_LOG"
EXAMPLES = Path(__file__).parents[1] / "data"


class Process(NamedTuple):
    seconds: float
    peak_gb: float
    output: str


def reference_folder() -> Path:
    if not (folder := os.environ.get("JAXMACRO_REFERENCE")):
        sys.exit("Set JAXMACRO_REFERENCE to the folder of reference data.")
    return Path(folder).resolve()


def median_seconds(function: Callable[[], object], repeats: int = 5) -> float:
    """Wall time of a function, which must wait for its own results."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return median(times)


def _gigabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9


def run_python(*arguments: object, cache: Path | None = None) -> Process:
    """Run Python in a new process, with the compilation cache given or an empty one."""
    with tempfile.TemporaryDirectory() as empty:
        environment = os.environ | {
            "JAX_COMPILATION_CACHE_DIR": str(cache or empty),
            "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
        }
        command = [sys.executable, *map(str, arguments)]
        started = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as child:
            output = child.stdout.read() if child.stdout else ""
            _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
    if status:
        sys.exit(f"{' '.join(command)} failed.")
    return Process(seconds, _gigabytes(usage), output)


def run_command(*arguments: object, cache: Path | None = None) -> tuple[Process, dict]:
    """A whole command with its report, and the seconds that it records."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "run")
        process = run_python("-m", "jaxmacro", *arguments, "--out", out, "--quiet", cache=cache)
        return process, json.loads((out / "run.json").read_text())["seconds"]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, with numbers to three digits."""

    def cell(value: object) -> str:
        if not isinstance(value, float):
            return str(value)
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"

    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(cell, row)), "|")
    print(flush=True)


def print_machine() -> None:
    import jax

    packages = ", ".join(f"{name} {version(name)}" for name in ("jax", "numpy", "scipy"))
    devices = f"{jax.local_device_count()} x {jax.local_devices()[0].device_kind}"
    machine = f"{os.cpu_count()} cores, {platform.machine()}, JAX devices: {devices}"
    print(f"{machine}; Python {platform.python_version()}, {packages}\n", flush=True)


def own_peak_gb() -> float:
    return _gigabytes(resource.getrusage(resource.RUSAGE_SELF))


def note_ratio(work: str, against: str, theirs: float, ours: float, target: int = 0) -> None:
    """Hand seconds for equal work to run.py, which gathers all ratios in one table."""
    if log := os.environ.get(RATIO_LOG):
        with Path(log).open("a") as stream:
            print(
                json.dumps([work, against, theirs, ours, theirs / ours, target or ""]), file=stream
            )


def peer_python() -> str:
    """The Python in which to look for other libraries, whose needs may clash with ours."""
    return os.environ.get("JAXMACRO_PEER_PYTHON", sys.executable)


if __name__ == "__main__":
    print_machine()
