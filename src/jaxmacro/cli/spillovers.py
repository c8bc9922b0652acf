"""`jaxmacro spillovers`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from jaxmacro import studies
from jaxmacro.cli import shared
from jaxmacro.errors import InputError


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
) -> None:
    """Spillovers of euro area monetary policy in a global VAR, or your own global VAR.

    Without --data it uses simulated data.
    """
    paper: dict[str, Any] = {"variant": variant, "robustness": robustness or None, "lags": lags}
    paper |= {"rank": rank, "max_rank": max_rank, "estimator": estimator, "signs": signs}
    paper |= {"rotations": rotations, "horizon": horizon}
    given = {name: value for name, value in paper.items() if value is not None}
    if spec and given:
        option = next(iter(given)).replace("_", "-")
        raise InputError(
            f"--{option} belongs to the paper's model. With --spec, settings go in {spec}."
        )
    common: dict[str, Any] = {
        "data": data,
        "start": start,
        "end": end,
        "draws": draws,
        "seed": seed,
        "progress": not quiet,
    }
    shared.run_and_save(
        lambda: studies.gvar(spec, **common) if spec else studies.spillovers(**common, **given),
        out,
        quiet,
    )
