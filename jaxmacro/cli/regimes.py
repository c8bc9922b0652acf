"""`jaxmacro regimes`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from jaxmacro.cli import shared


def regimes(
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/regimes"),
    params: Annotated[
        str, Option(metavar="NAME", help="published, calibrated, or estimate afresh.")
    ] = "published",
    start: shared.Start = None,
    end: shared.End = None,
    tax_shocks: Annotated[
        bool, Option("--tax-shocks", help="Measure tax shocks from government debt.")
    ] = False,
    auxiliary: Annotated[
        str, Option(metavar="NAME", help="A VARX in output, or a full one with prices and rates.")
    ] = "output",
    weighting: Annotated[
        str, Option(metavar="NAME", help="Estimate with a fixed covariance, or a simulated one.")
    ] = "fixed",
    penalty: Annotated[
        float, Option(metavar="X", help="Pull of the estimates towards the calibration.")
    ] = 1.0,
    starts: Annotated[int, Option(metavar="N", help="Searches of the estimation.")] = 4,
    steps: Annotated[int, Option(metavar="N", help="The most steps of each search.")] = 200,
    optimise: Annotated[bool, Option(help="Find the best rule in each regime.")] = True,
    output_weight: Annotated[
        float, Option(metavar="X", help="Weight of the output gap in the rules' loss.")
    ] = 0.5,
    parameter_draws: Annotated[
        int, Option(metavar="N", help="Draws behind the expected loss; 0 leaves it out.")
    ] = 16,
    draws: Annotated[int, Option(metavar="N", help="Bootstrap samples.")] = 1000,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """The eurozone DSGE model: test, estimate, compare and optimise policy regimes.

    Without --data it uses a sample simulated from the model.
    """
    shared.run_study("regimes", **locals())
