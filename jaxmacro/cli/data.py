"""jaxmacro data: look at a file, check a folder, download one."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from jaxmacro.errors import InputError

app = typer.Typer(help="Read, check and download data.", no_args_is_help=True)


@app.command()
def show(
    file: Annotated[Path, typer.Argument(help="Text, a workbook, Stata, Parquet or MATLAB.")],
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="DIM=VALUE", help="Keep only this value. Repeat it for more."),
    ] = None,
    sheet: Annotated[
        str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")
    ] = None,
    countries: Annotated[
        bool | None,
        typer.Option("--countries/--no-countries", help="Whether the series are countries."),
    ] = None,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark.")] = None,
    dates: Annotated[
        str | None,
        typer.Option(metavar="day-first|month-first|none", help="The order in 01/02/2000, if any."),
    ] = None,
    frequency: Annotated[
        str | None,
        typer.Option(metavar="Y|Q|M|D", help="The one to keep, or that the dates stand for."),
    ] = None,
    duplicates: Annotated[
        str | None, typer.Option(metavar="first|last", help="Which of two values to keep.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Such as cp1250.")] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Leave out the notes.")] = False,
) -> None:
    """Print a file as it is read: CSV, with the period and then one column a series."""
    from jaxmacro.data.reader import read_source, source_name
    from jaxmacro.data.reading.options import Options, Reading
    from jaxmacro.data.writer import to_csv

    options = Options(
        _filters(where or []), sheet, countries, decimal, dates, frequency, duplicates, encoding
    )
    reading = Reading(source_name(file, ""), options, caller="command")
    typer.echo(to_csv(read_source(file, reading)).encode(), nl=False)
    for text in [] if quiet else reading.log.steps:
        print(f"Note: {text}", file=sys.stderr)
    for text in reading.log.warnings:
        print(f"Warning: {text}", file=sys.stderr)


def _filters(conditions: list[str]) -> dict[str, list[str]]:
    filters: dict[str, list[str]] = {}
    for condition in conditions:
        dimension, equals, value = condition.partition("=")
        if not equals or not dimension.strip():
            raise InputError(
                f"--where {condition}: give a dimension and a value, as in --where unit=CP_MEUR."
            )
        filters.setdefault(dimension.strip(), []).append(value)
    return filters


@app.command()
def check(folder: Annotated[Path, typer.Argument(help="A data folder.")]) -> None:
    """List a folder's coverage and gaps, and whether each study can run on it."""
    from jaxmacro.data.dataset import open_dataset
    from jaxmacro.data.inventory import coverage_lines, take_inventory
    from jaxmacro.studies.common.rehearsal import verdict_lines

    dataset = open_dataset(folder)
    inventory = take_inventory(dataset)
    nothing = [] if dataset.names() else ["None. 'jaxmacro data pull' downloads them."]
    sections = {
        "Series": coverage_lines(inventory) or nothing,
        "Notes": dataset.log.steps,
        "Warnings": dataset.log.warnings,
        "Studies": verdict_lines(folder, said=dataset.log.warnings),
    }
    blocks = ("\n  ".join([title, *lines]) for title, lines in sections.items() if lines)
    typer.echo("\n\n".join(blocks))
    if inventory.unreadable:
        raise InputError("\n".join(inventory.unreadable.values()))


@app.command()
def pull(
    folder: Annotated[Path, typer.Argument(help="The data folder to fill or bring up to date.")],
    only: Annotated[
        str | None, typer.Option(metavar="gdp,hicp", help="Download just these series.")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Also overwrite your own or fuller files.")
    ] = False,
    timeout: Annotated[
        float, typer.Option(min=0.01, max=3600, metavar="SECONDS", help="To wait for an answer.")
    ] = 120,
    mirror: Annotated[
        str | None,
        typer.Option(
            metavar="URL", envvar="JAXMACRO_MIRROR", help="Ask URL/eurostat, URL/ecb and so on."
        ),
    ] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Do not report waiting.")] = False,
) -> None:
    """Download current data for all five studies, from Eurostat, the ECB and others."""
    from jaxmacro.data.download import pull as download
    from jaxmacro.data.download.downloader import Downloader

    def notify(text: str) -> None:
        if not quiet:
            print(f"  {text}", file=sys.stderr)

    names = (only or "").replace(",", " ").split()
    downloader, failed = Downloader(timeout, mirror, notify), []
    for outcome in download.pull(folder, downloader, only=names, replace=replace):
        typer.echo(f"{outcome.series:<22}  {outcome.status:<7}  {outcome.detail}")
        if outcome.status == "failed":
            failed.append(outcome.series)
    if failed:
        print(f"To try the failed series again, add --only {','.join(failed)}", file=sys.stderr)
        raise typer.Exit(1)
