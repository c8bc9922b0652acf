"""The options that commands share, and the steps around every study."""

import atexit
import gc
import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from jaxmacro.errors import StorageError

DataFolder = Annotated[
    Path | None, Option(metavar="DIR", help="Folder of data, one series a file.")
]
Out = Annotated[Path, Option(metavar="DIR", help="Folder for the report, tables and draws.")]
Start = Annotated[str | None, Option(metavar="PERIOD", help="First period of the input levels.")]
End = Annotated[str | None, Option(metavar="PERIOD", help="Last period of the input levels.")]
Draws = Annotated[int | None, Option(metavar="N", help="Draws to keep.")]
Chains = Annotated[int | None, Option(metavar="N", help="Chains that share the draws; usually 4.")]
Budget = Annotated[
    int | None, Option(metavar="N", help="Proposals allowed for each admissible draw.")
]
Seed = Annotated[int | None, Option(metavar="N", help="Seed of the random numbers.")]
Quiet = Annotated[bool, Option("--quiet", help="Print nothing but errors.")]
Prior = Annotated[
    str | None, Option(metavar="overall=0.2", help="Minnesota hyperparameters, or diffuse.")
]

_LONG = "Long runs"
Resume = Annotated[
    bool, Option("--resume", help="Go on with a run that was cut short.", rich_help_panel=_LONG)
]
Memory = Annotated[
    str | None, Option(metavar="4GB", help="For the chunks in work at once.", rich_help_panel=_LONG)
]
Hosts = Annotated[
    str | None,
    Option(metavar="auto", help="Share the work; or as in 0/2@node1:1234.", rich_help_panel=_LONG),
]


def _checkpoint_folder(out: Path) -> Path:
    """Beside the run's folder, or inside it if nothing can be written beside it."""
    out = out.resolve() if out.name in ("", "..") else out
    if out.is_dir() and not os.access(out.parent, os.W_OK):
        return out / ".checkpoint"
    return out.with_name(f"{out.name}.checkpoint")


@contextmanager
def _stopping_in_order(checkpoint: Path) -> Iterator[None]:
    """Treat a scheduler's SIGTERM like Ctrl-C, and say how to go on."""
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        if checkpoint.exists():
            print("Stopped. Repeat the command with --resume to go on.", file=sys.stderr)
        raise
    except StorageError as error:
        if checkpoint.exists():
            error.remedy = "Free some space, and repeat the command with --resume to keep the work."
        raise
    finally:
        signal.signal(signal.SIGTERM, before)


def run_study(
    name: str,
    /,
    *,
    out: Path,
    quiet: bool,
    resume: bool,
    memory: str | None,
    hosts: str | None,
    **options: Any,
) -> None:
    """Run a study with a command's arguments, save it with its report, and print its summary."""
    started = time.perf_counter()
    gc.set_threshold(200_000)  # imports and tracing make many objects and little garbage
    atexit.register(gc.freeze)  # spares a last search of them all
    from jaxmacro import running, studies
    from jaxmacro.results import folder, storage
    from jaxmacro.sampling.hosts import host_number
    from jaxmacro.studies.common.registry import report_of

    folder.check_destination(out)
    checkpoint = _checkpoint_folder(out)
    if resume and not checkpoint.exists() and not quiet:
        print(f"There is no {checkpoint}, so the run starts from the beginning.", file=sys.stderr)
    with (
        _stopping_in_order(checkpoint),
        running(checkpoint=checkpoint, resume=resume, memory=memory, hosts=hosts),
    ):
        leads = host_number() == 0
        result = getattr(studies, name)(**options, progress=leads and not quiet)
        if leads:
            report = report_of(result).render()
            result.seconds["total"] = time.perf_counter() - started
            storage.write(result, out, report)
    if leads and not quiet:
        print(f"{result}\nReport: {out / 'report.html'}")
