"""`jaxmacro oca`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from jaxmacro.cli import shared


def _countries(text: str) -> object:
    return Option(metavar="DE,FR", help=text)


def oca(
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/oca"),
    model: Annotated[str, Option(metavar="NAME", help="baseline or extended.")] = "baseline",
    countries: Annotated[str | None, _countries("By default the paper's 15.")] = None,
    start: shared.Start = None,
    end: shared.End = None,
    estimate_until: Annotated[
        str | None, Option(metavar="PERIOD", help="Estimate to here, and decompose beyond.")
    ] = None,
    lags: Annotated[int | None, Option(metavar="N", help="By default 2; 1 if annual.")] = None,
    growth: Annotated[
        str, Option(metavar="NAME", help="Decompose quarterly or annual growth.")
    ] = "quarterly",
    seasonal: Annotated[
        str, Option(metavar="NAME", help="Adjust the HICP by stable factors, or by stl.")
    ] = "stable",
    members: Annotated[str | None, _countries("The union, if not the euro area.")] = None,
    world: Annotated[str | None, _countries("The rest of the world, if not the paper's.")] = None,
    between: Annotated[
        str | None, Option(metavar="P1,P2", help="Dates for the probability that the index rose.")
    ] = None,
    compare: Annotated[
        Path | None, Option(metavar="DIR", help="A saved run of the other model, to show beside.")
    ] = None,
    sampler: Annotated[str, Option(metavar="NAME", help="exact, or the paper's gibbs.")] = "exact",
    prior: shared.Prior = None,
    draws: shared.Draws = 1000,
    chains: shared.Chains = None,
    budget: shared.Budget = None,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """The optimum currency area index.

    Without --data it uses the bundled annual sample, or for the extended model simulated data.
    """
    shared.run_study("oca", **locals())
