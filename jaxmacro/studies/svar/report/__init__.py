"""The report of a user's structural VAR."""

import re
from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.report.var import sampling_section
from jaxmacro.results.record import Record
from jaxmacro.studies.svar.report import figures

SHOWN_IN_FULL = 4
"""Countries with figures of their own. Each takes seconds to draw."""


def _response_note(result: Record) -> str:
    cumulative = ", ".join(result.settings["cumulative"])
    summed = f" Those of {cumulative} are cumulated." if cumulative else ""
    return f"Responses (columns) to shocks of one standard deviation (rows), by horizon.{summed}"


def _country_section(result: Record, country: str, suffix: str) -> Section:
    tables = {name: table[table["country"] == country] for name, table in result.tables.items()}
    charts: dict[str, tuple[Callable[[figures.Tables], Figure], str]] = {
        "irf": (
            figures.responses,
            f"{_response_note(result)} Medians, 68% bands, and dashed the median-target draw: the "
            "single model that comes closest to the medians.",
        ),
        "variance_shares": (figures.variance_shares, "Mean shares of forecast error variance."),
        "history": (
            figures.history,
            "Contributions to each variable, less its constant and initial conditions: means of "
            f"{tables['history']['draws'].iloc[0]:,} draws that do not explode over the sample.",
        ),
        "shocks": (figures.shocks, "The shocks, in standard deviations, with 68% bands."),
    }
    if "forecast" in tables:
        charts["forecast"] = figures.forecast, "Forecasts: medians, with 68% and 90% bands."
    return Section(
        country_name(country) if suffix else "Results",
        f"Sample: {result.settings['samples'][country]}, including the initial conditions.",
        [Chart(n + suffix, text, partial(draw, tables)) for n, (draw, text) in charts.items()],
    )


def _suffixes(countries: list[str]) -> dict[str, str]:
    """What tells the countries' figures apart, and is safe in a file name."""
    if len(countries) == 1:
        return {countries[0]: ""}
    safe = all(re.fullmatch(r"[A-Za-z0-9]{1,30}", name) for name in countries)
    distinct = len({name.lower() for name in countries}) == len(countries)
    return {name: f"_{name if safe and distinct else n}" for n, name in enumerate(countries, 1)}


def _comparison_section(result: Record) -> Section:
    countries, shares = result.settings["countries"], result.tables["variance_shares"]
    last = shares[shares["horizon"] == result.settings["horizon"]]
    table = 100 * last.pivot_table("mean", ["variable", "country"], "shock", sort=False)
    more = f"The first {SHOWN_IN_FULL} countries follow in full; the run's tables hold them all."
    return Section(
        "All countries",
        more if len(countries) > SHOWN_IN_FULL else "",
        [
            Chart(
                "irf",
                f"{_response_note(result)} One median for each country.",
                partial(figures.responses_compared, result.tables["irf"]),
            ),
            Table(
                f"Percent of forecast error variance at horizon {result.settings['horizon']}.",
                table.rename_axis(["Variable", "Country"]).reset_index(allow_duplicates=True),
                digits=0,
            ),
        ],
    )


def sections(result: Record) -> list[Section]:
    countries = result.settings["countries"]
    suffixes = _suffixes(countries)
    return [
        *([_comparison_section(result)] if len(countries) > 1 else []),
        *(_country_section(result, name, suffixes[name]) for name in countries[:SHOWN_IN_FULL]),
        sampling_section(result),
    ]
