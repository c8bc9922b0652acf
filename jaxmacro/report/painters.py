"""Processes that draw a command's figures beside its other work.

They load matplotlib while the study runs, and draw while the page and the tables are written.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jaxmacro.report.plan import Plan
    from jaxmacro.report.sheet import Sheet

Job = tuple["Plan", str]
"""A plan, and the name of one of its figures."""
Painter = Callable[[Sequence[Job], str], Callable[[], dict[str, bytes]]]
"""Begins some jobs in a format, and returns the function that waits for their files."""

FORMATS = ("png", "pdf", "svg")
_MOST_PROCESSES = 4
_READY_PANELS = 9
_START = "import sys; sys.path[:] = sys.argv[1:]; import jaxmacro.report.painters as p; p.serve()"


def _paint(jobs: Sequence[Job], format: str, sheet: "Sheet | None" = None) -> dict[str, bytes]:
    from jaxmacro.report.figure import draw
    from jaxmacro.report.sheet import Sheet, file_of

    sheet = sheet or Sheet()
    return {name: file_of(draw(plan, name, sheet), format) for plan, name in jobs}


def paint_here(jobs: Sequence[Job], format: str) -> Callable[[], dict[str, bytes]]:
    return lambda: _paint(jobs, format) if jobs else {}


def serve() -> None:
    """A process's whole life: get ready, take one list of jobs, answer."""
    import gc

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command ends it
    gc.disable()
    import jaxmacro.report.figure  # noqa: F401
    from jaxmacro.report.sheet import Sheet

    (sheet := Sheet()).prepare(_READY_PANELS)
    jobs, format = pickle.load(sys.stdin.buffer)
    pickle.dump(_paint(jobs, format, sheet), sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)


def _shares(jobs: Sequence[Job], count: int) -> list[list[Job]]:
    """About as many panels for each process."""
    shares: list[list[Job]] = [[] for _ in range(count)]
    loads = [0] * count
    costs = {name: 2 + len(plan.panels(name)) for plan, name in jobs}
    for job in sorted(jobs, key=lambda job: -costs[job[1]]):
        lightest = loads.index(min(loads))
        shares[lightest].append(job)
        loads[lightest] += costs[job[1]]
    return shares


def _start_process() -> subprocess.Popen[bytes]:
    paths = [str(Path(__file__).parents[2]), *sys.path]
    return subprocess.Popen(
        [sys.executable, "-c", _START, *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )


@contextmanager
def painters(*, needed: bool) -> Iterator[Painter]:
    """Start the processes, for one list of jobs. The share of one that fails is drawn here."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    processes: list[subprocess.Popen[bytes]] = []

    def paint(jobs: Sequence[Job], format: str) -> Callable[[], dict[str, bytes]]:
        shares = list(zip(processes, _shares(jobs, len(processes)), strict=True))
        for process, share in shares:
            assert process.stdin
            with suppress(OSError), process.stdin:
                pickle.dump((share, format), process.stdin)

        def wait() -> dict[str, bytes]:
            files: dict[str, bytes] = {}
            for process, share in shares:
                assert process.stdout
                try:
                    files |= pickle.load(process.stdout)
                except (EOFError, pickle.UnpicklingError):
                    files |= _paint(share, format)
            return files

        return wait

    try:
        with suppress(OSError):
            while needed and len(processes) < min(cores or 1, _MOST_PROCESSES):
                processes.append(_start_process())
        yield paint if processes else paint_here
    finally:
        for process in processes:
            with suppress(OSError), process:
                process.kill()
