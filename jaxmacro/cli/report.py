"""`jaxmacro report`."""

from pathlib import Path
from typing import Any

from jaxmacro.report.painters import painters


def redraw(folder: Path, out: Path | None, compare: Path | None, quiet: bool, **files: Any) -> None:
    with painters(needed=files["figures"]) as painter:
        from jaxmacro.results import load, storage
        from jaxmacro.studies.common.registry import report_of

        result = load(folder)
        if compare is not None:
            from jaxmacro.studies.oca.comparison import with_comparison

            result = with_comparison(result, compare)
        report = report_of(result).files(**files, painter=painter)
        saved = storage.write(result, out or folder, report)
    if not quiet:
        print(f"Report: {saved / 'report.html'}")
