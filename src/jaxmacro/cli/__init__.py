"""The command line. Commands import their work lazily, so that --help is instant."""

import sys

import typer

from jaxmacro.errors import InputError

app = typer.Typer(
    help="Differentiable macroeconometrics: euro area studies in one command.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def main(arguments: list[str] | None = None) -> None:
    """Run a command. Bad input exits with status 2 and one message."""
    try:
        app(arguments, prog_name="jaxmacro")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
