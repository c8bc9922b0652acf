"""Progress bars, on standard error."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

Advance = Callable[[int], object]


def no_progress(steps: int) -> None:
    """The `Advance` of a caller that shows no bar."""


@contextmanager
def progress_bar(label: str, total: int, *, show: bool) -> Iterator[Advance]:
    """Show a bar while the block runs; any thread may advance it."""
    if not show:
        yield no_progress
        return
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    console = Console(stderr=True, force_jupyter=False)
    columns = (*Progress.get_default_columns(), TimeElapsedColumn())
    with Progress(*columns, console=console, redirect_stdout=False) as bar:
        task = bar.add_task(f"{label:<24}", total=total)
        yield lambda steps: bar.advance(task, steps)
        bar.update(task, completed=total)  # other hosts may have done a share
