"""`jaxmacro spillovers`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from jaxmacro.cli import shared
from jaxmacro.errors import InputError

_ANY_MODEL = ("data", "out", "start", "end", "draws", "seed", "quiet", "resume", "memory", "hosts")


def _option(metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, rich_help_panel="The paper's model")


def spillovers(
    data: shared.DataFolder = None,
    out: shared.Out = Path("out/spillovers"),
    spec: Annotated[
        Path | None,
        Option(metavar="FILE.toml", help="Your own global VAR, in place of the paper's."),
    ] = None,
    start: shared.Start = None,
    end: shared.End = None,
    variant: Annotated[
        str | None, _option("NAME", "baseline (the default), wu-xia or dominant.")
    ] = None,
    robustness: Annotated[
        bool,
        Option("--robustness", help="Run all three variants.", rich_help_panel="The paper's model"),
    ] = False,
    lags: Annotated[str | None, _option("N", "A number, aic (the default) or bic.")] = None,
    rank: Annotated[str | None, _option("N", "test (the default), full, or a number.")] = None,
    max_rank: Annotated[
        int | None, _option("N", "The most that a test may give; usually 1.")
    ] = None,
    estimator: Annotated[
        str | None, _option("NAME", "least_squares (the default) or bayesian.")
    ] = None,
    signs: Annotated[
        str | None, _option("NAME", "Restrict growth (the default) or levels.")
    ] = None,
    rotations: Annotated[
        int | None, _option("N", "Tried in each replication; usually 10000.")
    ] = None,
    horizon: Annotated[
        int | None, _option("N", "The last quarter of responses; usually 20.")
    ] = None,
    draws: shared.Draws = 400,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Spillovers of euro area monetary policy in a global VAR, or your own global VAR.

    Without --data it uses simulated data.
    """
    given = dict(locals())
    common = {name: given.pop(name) for name in _ANY_MODEL}
    given["robustness"] = robustness or None
    chosen = {name: value for name, value in given.items() if value is not None}
    if spec and (others := [name.replace("_", "-") for name in chosen if name != "spec"]):
        raise InputError(
            f"--{others[0]} belongs to the paper's model. With --spec, settings go in {spec}."
        )
    shared.run_study("gvar" if spec else "spillovers", **common, **chosen)
