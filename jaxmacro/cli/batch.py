"""`jaxmacro batch`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from jaxmacro.cli import shared


def batch(
    grid: Annotated[Path, Argument(metavar="GRID.toml", help="A study, and what to vary.")],
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/batch"),
    start: shared.Start = None,
    end: shared.End = None,
    draws: shared.Draws = None,
    seed: shared.Seed = None,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Any study over a grid of samples, lags, priors and seeds. Options override its settings."""
    shared.run_study("batch", **locals())
