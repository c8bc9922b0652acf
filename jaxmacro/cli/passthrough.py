"""`jaxmacro passthrough`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from jaxmacro.cli import shared


def _name(text: str) -> object:
    return Option(metavar="NAME", help=text)


def passthrough(
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/passthrough"),
    components: Annotated[
        str | None, Option(metavar="NAMES", help="Of headline,core,food,energy; by default all.")
    ] = None,
    countries: Annotated[
        str | None, Option(metavar="DE,FR", help="By default the paper's 18.")
    ] = None,
    start: shared.Start = None,
    end: shared.End = None,
    split: Annotated[
        str | None, Option(metavar="PERIOD", help="Compare before and since; by default 2010Q1.")
    ] = None,
    scheme: Annotated[str, _name("The signs: baseline or alternative.")] = "baseline",
    lags: Annotated[int, Option(metavar="N", help="Lags of the SVAR-X.")] = 2,
    growth: Annotated[str, _name("Model quarterly or annual inflation.")] = "quarterly",
    shock_uncertainty: Annotated[
        bool, Option("--shock-uncertainty", help="Carry the shock's uncertainty into the bands.")
    ] = False,
    robustness: Annotated[
        bool, Option(help="Also run Table 1, the TVP-SVAR and the univariate regressions.")
    ] = True,
    sampler: Annotated[str, _name("For the SVAR-X: exact, or gibbs with a prior.")] = "exact",
    prior: shared.Prior = None,
    draws: shared.Draws = 2000,
    chains: shared.Chains = None,
    thin: Annotated[int, Option(metavar="N", help="Factor model sweeps for each draw.")] = 60,
    budget: shared.Budget = None,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Exchange rate shocks and inflation comovement.

    Without --data it uses simulated data.
    """
    shared.run_study("passthrough", **locals())
