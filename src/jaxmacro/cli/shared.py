"""The options that commands share, and the steps around every study."""

import atexit
import gc
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from jaxmacro.results import Result

DataFolder = Annotated[
    Path | None, Option(metavar="DIR", help="Folder of data, one series a file.")
]
Out = Annotated[Path, Option(metavar="DIR", help="Folder for the report, tables and draws.")]
Start = Annotated[str | None, Option(metavar="PERIOD", help="First period of the input levels.")]
End = Annotated[str | None, Option(metavar="PERIOD", help="Last period of the input levels.")]
Draws = Annotated[int, Option(metavar="N", help="Draws to keep.")]
Chains = Annotated[int | None, Option(metavar="N", help="Chains that share the draws; usually 4.")]
Budget = Annotated[
    int | None, Option(metavar="N", help="Proposals allowed for each admissible draw.")
]
Seed = Annotated[int, Option(metavar="N", help="Seed of the random numbers.")]
Quiet = Annotated[bool, Option("--quiet", help="Print nothing but errors.")]


def run_and_save(study: Callable[[], "Result"], out: Path, quiet: bool) -> None:
    """Run a study, save it with its report, and print its summary."""
    started = time.perf_counter()
    gc.set_threshold(200_000)  # imports and tracing make many objects and little garbage
    atexit.register(gc.freeze)  # spares a last search of them all
    from jaxmacro.report import render
    from jaxmacro.results import folder, storage

    folder.check_destination(out)
    result = study()
    report = render(result)
    result.seconds["total"] = time.perf_counter() - started
    storage.write(result, out, report)
    if not quiet:
        print(f"{result}\nReport: {out / 'report.html'}")
