"""The steps around every study's command."""

import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from jaxmacro.errors import StorageError
from jaxmacro.report.painters import painters
from jaxmacro.sampling.cache import caching_compilations, loading_early

Quiet = Annotated[bool, Option("--quiet", help="Print nothing but errors.")]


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
    figures: bool,
    format: str,
    excel: bool,
    **options: Any,
) -> None:
    """Run a study with a command's arguments, save it with its report, and print its summary."""
    started = time.perf_counter()
    kind = name, [key for key, value in options.items() if value is not None], options.get("model")
    with (
        painters(needed=figures) as painter,
        caching_compilations(),
        nullcontext() if hosts else loading_early(kind),
    ):
        from jaxmacro import running, studies
        from jaxmacro.results import folder, storage
        from jaxmacro.sampling.hosts import host_number
        from jaxmacro.studies.common.registry import report_of

        def report_files(result: Any) -> Iterator[tuple[str, bytes]]:
            files = report_of(result).files(
                figures=figures, format=format, excel=excel, painter=painter
            )

            def timed() -> Iterator[tuple[str, bytes]]:
                yield from files
                result.seconds["total"] = time.perf_counter() - started

            return timed()

        folder.check_destination(out)
        checkpoint = _checkpoint_folder(out)
        if resume and not checkpoint.exists() and not quiet:
            print(
                f"There is no {checkpoint}, so the run starts from the beginning.", file=sys.stderr
            )
        with (
            _stopping_in_order(checkpoint),
            running(checkpoint=checkpoint, resume=resume, memory=memory, hosts=hosts),
        ):
            leads = host_number() == 0
            result = getattr(studies, name)(**options, progress=leads and not quiet)
            if leads:
                storage.write(result, out, report_files(result))
    if leads and not quiet:
        print(f"{result}\nReport: {out / 'report.html'}")
