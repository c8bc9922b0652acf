"""The report of a user's structural VAR."""

import re
from typing import Any

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Bars, Chart, Line
from jaxmacro.report.colours import BLUE, INK, ORANGE
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.var import contributions, fan, response_chart, sampling_section
from jaxmacro.results.record import Record

_WITH_FIGURES = 4
"""Countries with files of their own in figures/. The page has them all."""


def _figures(result: Record, stem: str) -> dict[str, dict[str, Any]]:
    """A figure for each of the first countries, under a name that is safe for a file."""
    countries = result.settings["countries"]
    if len(countries) == 1:
        return {stem: {}}
    safe = all(re.fullmatch(r"[A-Za-z0-9]{1,30}", name) for name in countries)
    distinct = len({name.lower() for name in countries}) == len(countries)
    return {
        f"{stem}_{name if safe and distinct else number}": {"country": name}
        for number, name in enumerate(countries[:_WITH_FIGURES], 1)
    }


def _response_note(result: Record) -> str:
    cumulative = ", ".join(result.settings["cumulative"])
    summed = f" Those of {cumulative} are cumulated." if cumulative else ""
    return f"Responses to shocks of one standard deviation.{summed}"


def _responses(result: Record) -> Chart:
    target, label = result.tables["median_target"], "Median-target draw"
    return response_chart(
        "responses",
        f"{_response_note(result)} The median-target draw is the single model that comes closest "
        "to the medians.",
        [
            Line(result.tables["irf"], "horizon", label="Median and 68% band"),
            Line(target, "horizon", "value", label=label, colour=ORANGE, dash="dash", thin=True),
        ],
        figures=_figures(result, "irf"),
    )


def _variance_shares(result: Record) -> Chart:
    return Chart(
        "variance_shares",
        "Mean shares of forecast error variance.",
        [Bars(result.tables["variance_shares"], "horizon", "mean", by="shock")],
        pickers=["country"],
        panels="variable",
        figures=_figures(result, "variance_shares"),
        x_title="Horizon",
        y_range=(0, 1),
    )


def _history(result: Record) -> Chart:
    rows = result.tables["history"]
    moving = rows[~rows["source"].isin(["constant", "initial conditions"])]
    return Chart(
        "history",
        "Contributions to each variable, less its constant and initial conditions: means of "
        f"{'at least ' * (rows['draws'].nunique() > 1)}{rows['draws'].min():,} draws that do not "
        "explode over the sample.",
        contributions(moving, "period", "source", ["country", "variable"], "Total"),
        pickers=["country", "variable"],
        figures=_figures(result, "history"),
        columns=1 if len(result.settings["variables"]) < 7 else 3,
    )


def _shocks(result: Record) -> Chart:
    return Chart(
        "shocks",
        "The shocks, in standard deviations, with 68% bands.",
        [Line(result.tables["shocks"], "period", thin=True)],
        pickers=["country", "shock"],
        figures=_figures(result, "shocks"),
        share_y=True,
        columns=2,
    )


def _forecast(result: Record) -> Chart:
    future, paths = result.tables["forecast"], ["country", "variable"]
    past = result.tables["series"].merge(future[paths].drop_duplicates())
    past = past.groupby(paths, sort=False).tail(max(2 * result.settings["forecast"], 12))
    rows = fan(past, future, [*paths, "kind"], "median")
    colours = {"unconditional": BLUE, "conditional": ORANGE}
    return Chart(
        "forecast",
        "Forecasts: medians, with 68% and 90% bands.",
        [
            Line(past, "period", "value", label="data", colour=INK),
            Line(rows, "period", by="kind", colour=colours, outer_band=("lower_90", "upper_90")),
        ],
        pickers=["country"],
        panels="variable",
        figures=_figures(result, "forecast"),
        zero=False,
    )


def _results_section(result: Record) -> Section:
    charts = [_responses, _variance_shares, _history, _shocks]
    charts += [_forecast] * ("forecast" in result.tables)
    samples = result.settings["samples"]
    spans = [f"{country_name(name)} {span}" for name, span in samples.items()]
    listed = ", ".join(spans if len(set(samples.values())) > 1 else set(samples.values()))
    text = f"Sample, including the initial conditions: {listed}."
    return Section("Results", text, [chart(result) for chart in charts])


def _comparison_section(result: Record) -> Section:
    shares, horizon = result.tables["variance_shares"], result.settings["horizon"]
    last = shares[shares["horizon"] == horizon]
    table = 100 * last.pivot_table("mean", ["variable", "country"], "shock", sort=False)
    table = table.rename(index=country_name, level="country").rename_axis(["Variable", "Country"])
    chart = response_chart(
        "irf",
        f"{_response_note(result)} One median for each country.",
        [Line(result.tables["irf"], "horizon", by="country", band=None)],
        pickers=["shock"],
    )
    caption = f"Percent of forecast error variance at horizon {horizon}."
    laid_out = table.reset_index(allow_duplicates=True)
    return Section("All countries", "", [chart, Table(caption, laid_out, digits=0)])


def sections(result: Record) -> list[Section]:
    several = [_comparison_section] * (len(result.settings["countries"]) > 1)
    return [section(result) for section in (*several, _results_section, sampling_section)]
