"""`jaxmacro report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A saved run.")],
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Write a copy here, and leave the run as it is.")
    ] = None,
    compare: Annotated[
        Path | None, Option(metavar="DIR", help="An OCA run of the other model, to show beside.")
    ] = None,
    quiet: Annotated[bool, Option("--quiet", help="Print nothing but errors.")] = False,
) -> None:
    """Redraw the report of a saved run."""
    from jaxmacro.results import load

    result = load(folder)
    if compare is not None:
        from jaxmacro.studies.oca.comparison import with_comparison

        result = with_comparison(result, compare)
    saved = result.save(out or folder)
    if not quiet:
        print(f"Report: {saved / 'report.html'}")
