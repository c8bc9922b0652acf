"""The command line. Commands import their work lazily, so that --help is instant."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Annotated

import typer

from jaxmacro._version import __version__
from jaxmacro.cli import data
from jaxmacro.cli.commands import Commands, command_of, report_command
from jaxmacro.errors import InputError
from jaxmacro.sampling.cache import claim_process
from jaxmacro.studies.common.registry import STUDIES

app = typer.Typer(
    cls=Commands,
    help="Differentiable macroeconometrics: euro area studies in one command.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _name, _study in STUDIES.items():
    if _study.command:
        app.command()(command_of(_name, _study.options))
app.command()(report_command())
app.add_typer(data.app, name="data")


def _print_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Options that come before any command."""


@contextmanager
def _as_whole_process() -> Iterator[None]:
    """Shortcuts for a process that runs one command and ends."""
    has_succeeded = False

    def leave() -> None:
        """After the libraries' own handlers, spare taking every module apart."""
        if has_succeeded:
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(0)

    claim_process()
    gc.set_threshold(1_000_000)  # imports and tracing make many objects and little garbage
    atexit.register(leave)
    try:
        yield
    except SystemExit as end:
        has_succeeded = not end.code
        raise


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with status 2 and one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that a console cannot show
    with _as_whole_process() if arguments is None else nullcontext():
        try:
            app(arguments, prog_name="jaxmacro")
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            sys.exit(2)
