"""`jaxmacro dsge`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from jaxmacro.cli import shared
from jaxmacro.errors import InputError


def _pairs(texts: list[str] | None, option: str, bare: str = "") -> dict[str, str]:
    """Names and values from NAME=VALUE; a name alone has the value `bare`."""
    pairs = {}
    for text in texts or []:
        name, equals, value = (part.strip() for part in text.partition("="))
        value = value if equals else bare
        if not name or not value or name in pairs:
            raise InputError(f"{option} {text}: write {option} NAME=VALUE, once for each name.")
        pairs[name] = value
    return pairs


def dsge(
    model: Annotated[Path, Argument(metavar="FILE.mod", help="A Dynare model file.")],
    defines: Annotated[
        list[str] | None, Option("-D", "--define", metavar="NAME=VALUE", help="A macro variable.")
    ] = None,
    parameters: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter's value.")
    ] = None,
    out: shared.Out = Path("out/dsge"),
    variables: Annotated[
        str | None, Option(metavar="A,B", help="Those to draw; by default the file's list.")
    ] = None,
    horizon: Annotated[int | None, Option(metavar="N", help="Last horizon of responses.")] = None,
    data: Annotated[
        Path | None, Option(metavar="PATH", help="Estimate on this file or folder.")
    ] = None,
    simulate: Annotated[
        int | None, Option(metavar="N", help="Estimate on N periods simulated from the model.")
    ] = None,
    start: shared.Start = None,
    end: shared.End = None,
    draws: shared.Draws = 1000,
    chains: shared.Chains = None,
    warmup: Annotated[int, Option(metavar="N", help="Tuning transitions of each chain.")] = 200,
    acceptance: Annotated[float, Option(metavar="RATE", help="The rate that tuning seeks.")] = 0.8,
    seed: shared.Seed = 0,
    quiet: shared.Quiet = False,
    resume: shared.Resume = False,
    memory: shared.Memory = None,
    hosts: shared.Hosts = None,
) -> None:
    """Solve your own DSGE model, and with data estimate it."""
    given = dict(locals())
    given |= {"defines": _pairs(defines, "-D", "true"), "parameters": _pairs(parameters, "--set")}
    shared.run_study("dsge", **given)
