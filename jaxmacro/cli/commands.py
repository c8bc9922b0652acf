"""Make a study's command from its options class."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from jaxmacro.cli.report import redraw
from jaxmacro.cli.shared import run_study
from jaxmacro.report.painters import FORMATS
from jaxmacro.studies.common.options import (
    SWITCH,
    Option,
    Options,
    described,
    flag_of,
    one_of,
    path,
    text,
)

_FILES, _LONG = "Files", "Long runs"
_OF_ANY_REPORT: dict[str, tuple[Any, Option]] = {
    "figures": (True, Option(SWITCH, "Also draw the charts as files in figures/.", panel=_FILES)),
    "format": ("png", Option(one_of(*FORMATS), "Of the figures: png, pdf or svg.", panel=_FILES)),
    "excel": (False, Option(SWITCH, "Add the tables as one workbook.", panel=_FILES)),
    "quiet": (False, Option(SWITCH, "Print nothing but errors.")),
}
_OF_ANY_RUN: dict[str, tuple[Any, Option]] = _OF_ANY_REPORT | {
    "resume": (False, Option(SWITCH, "Go on with a run that was cut short.", panel=_LONG)),
    "memory": (None, Option(text("4GB"), "For the chunks in work at once.", panel=_LONG)),
    "hosts": (None, Option(text("auto"), "Share the work; or as in 0/2@node1:1234.", panel=_LONG)),
}


class Commands(TyperGroup):
    """A group whose help gives a switch no type, since it takes no value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        commands: list[Any] = [self]
        for command in commands:
            commands += getattr(command, "commands", {}).values()
            for parameter in command.get_params(ctx):
                if getattr(parameter, "is_flag", False):
                    parameter.metavar = " "
        return super().parse_args(ctx, args)


def _parameter(name: str, default: Any, about: Option) -> inspect.Parameter:
    kind, flags = about.kind, about.flags
    default = default if about.command_default is MISSING else about.command_default
    shown: dict[str, Any] = {"help": f"{about.help} {kind.limit}".rstrip(), "metavar": kind.metavar}
    if kind.typed is bool:
        flag = flag_of(name, about)
        flags = (f"{flag}/--no-{flag[2:]}" if default else flag,)
    if about.argument:
        declared = typer.Argument(**shown)
    else:
        declared = typer.Option(*flags, rich_help_panel=about.panel, **shown)
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=inspect.Parameter.empty if default is MISSING else default,
        annotation=Annotated[kind.typed | None if default is None else kind.typed, declared],
    )


def _declare(command: Callable[..., None], options: dict[str, tuple[Any, Option]]) -> None:
    parameters = [_parameter(name, *pair) for name, pair in options.items()]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {x.name: x.annotation for x in parameters}


def _checked(options: dict[str, tuple[Any, Option]], typed: dict[str, Any]) -> dict[str, Any]:
    return {
        name: about.kind.check(typed[name], flag_of(name, about))
        for name, (_, about) in options.items()
    }


def report_command() -> Callable[..., None]:
    options = {
        "folder": (MISSING, Option(path("DIR"), "A saved run.", argument=True)),
        "out": (None, Option(path("DIR"), "Write a copy here, and leave the run as it is.")),
        "compare": (None, Option(path("DIR"), "An OCA run of the other model, to show beside.")),
    } | _OF_ANY_REPORT

    def report(**typed: Any) -> None:
        """Redraw the report of a saved run."""
        redraw(**_checked(options, typed))

    _declare(report, options)
    return report


def command_of(study: str, options: type[Options]) -> Callable[..., None]:
    own = {x.name: (x.default, about) for x, about in described(options) if about.kind.typed}
    own |= {name: (None, about) for name, about in options.command_only.items()}
    out = Path("out", study), Option(path("DIR"), "Folder for the report, tables and draws.")
    of_the_run = {"out": out} | _OF_ANY_RUN

    def command(**typed: Any) -> None:
        given = {
            name: about.kind.parse(typed[name], flag_of(name, about))
            for name, (_, about) in own.items()
            if typed[name] is not None
        }
        name, arguments = options.route(study, given)
        run_study(name, **_checked(of_the_run, typed), **arguments)

    _declare(command, own | of_the_run)
    command.__name__, command.__doc__ = study, inspect.getdoc(options)
    return command
