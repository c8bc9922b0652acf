"""`jaxmacro svar`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from jaxmacro.cli import shared


def svar(
    spec: Annotated[Path, Argument(metavar="SPEC.toml", help="The variables and restrictions.")],
    data: Annotated[
        Path | None, Option(metavar="PATH", help="A file of variables, or a data folder.")
    ] = None,
    out: shared.Out = Path("out/svar"),
    countries: Annotated[
        str | None, Option(metavar="DE,FR", help="Of a data folder or a long file.")
    ] = None,
    start: shared.Start = None,
    end: shared.End = None,
    draws: shared.Draws = None,
    chains: shared.Chains = None,
    budget: shared.Budget = None,
    seed: shared.Seed = None,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Your own structural VAR, for one country or many. Options override the file's keys."""
    shared.run_study("svar", **locals())
