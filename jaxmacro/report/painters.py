"""A process that draws a command's figures beside its other work.

It loads matplotlib while the study runs, and draws while the page and the tables are written.
On Linux it then forks, to draw on several cores.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache, partial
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
_READY_PANELS = 15
_START = "import sys; sys.path[:] = sys.argv[1:]; import jaxmacro.report.painters as p; p.serve()"


@cache
def _sheet() -> "Sheet":
    from jaxmacro.report.sheet import Sheet

    return Sheet()


def _paint(job: Job, format: str, sheet: "Sheet | None" = None) -> tuple[str, bytes]:
    from jaxmacro.report.figure import draw
    from jaxmacro.report.sheet import file_of

    return job[1], file_of(draw(*job, sheet or _sheet()), format)


def _paint_in_turn(jobs: Sequence[Job], format: str) -> dict[str, bytes]:
    sheet = _sheet.__wrapped__() if jobs else None
    return dict(_paint(job, format, sheet) for job in jobs)


def paint_here(jobs: Sequence[Job], format: str) -> Callable[[], dict[str, bytes]]:
    return partial(_paint_in_turn, jobs, format)


def serve() -> None:
    """The process's whole life: get ready, take one list of jobs, answer."""
    gc.disable()
    import jaxmacro.report.figure  # noqa: F401
    from jaxmacro.sampling.processes import map_in_forks

    _sheet().prepare(_READY_PANELS)
    jobs, format = pickle.load(sys.stdin.buffer)
    jobs.sort(key=lambda job: -len(job[0].panels(job[1])))
    files = map_in_forks(partial(_paint, format=format), jobs, most=_MOST_PROCESSES)
    pickle.dump(dict(files), sys.stdout.buffer)
    sys.stdout.flush()


def _start() -> subprocess.Popen[bytes]:
    """In a group of its own, which Ctrl-C does not reach and which can be ended as one."""
    return subprocess.Popen(
        [sys.executable, "-c", _START, str(Path(__file__).parents[2]), *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        process_group=0 if sys.platform == "linux" else None,
    )


def _hand_over(
    process: subprocess.Popen[bytes], jobs: Sequence[Job], format: str
) -> Callable[[], dict[str, bytes]]:
    assert process.stdin
    with suppress(OSError), process.stdin:
        pickle.dump((list(jobs), format), process.stdin)

    def wait() -> dict[str, bytes]:
        assert process.stdout
        try:
            return pickle.load(process.stdout)
        except (EOFError, pickle.UnpicklingError):
            return _paint_in_turn(jobs, format)

    return wait


@contextmanager
def painters(*, needed: bool) -> Iterator[Painter]:
    """Start the process, for one list of jobs. If it fails, they are drawn here."""
    process = None
    with suppress(OSError):
        process = _start() if needed else None
    try:
        yield partial(_hand_over, process) if process else paint_here
    finally:
        if process:
            with suppress(OSError), process:
                if sys.platform == "linux":
                    os.killpg(process.pid, signal.SIGKILL)
                process.kill()
