"""Figures of what goes into the test, and of the paths that a better policy would give."""

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.style import BLUE, INK, ORANGE, band, legend_below, panels, years, zero_line
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import instrument_title
from jaxmacro.studies.opp.report.verdict_figures import largest_members, make_compact


def _title(result: Record, country: str, variable: str) -> str:
    several = len(result.settings["mandates"]) > 1
    return country_name(country) + f": {variable}" * several


def responses(result: Record, instrument: str) -> Figure:
    rows = result.tables["responses"].query("instrument == @instrument")
    groups = rows.groupby(["country", "variable"], sort=False)
    figure, axes = panels([_title(result, *key) for key, _ in groups], columns=5, height=1.2)
    for panel, (_, own) in zip(axes, groups, strict=True):
        zero_line(panel)
        band(panel, own["horizon"], own)
    make_compact(axes, columns=5)
    return figure


def counterfactuals(result: Record) -> Figure:
    table = result.tables["counterfactuals"]
    rows = table[table["round"] == result.settings["case"]]
    groups = rows[rows["country"].isin(largest_members(result))].groupby(
        ["country", "variable"], sort=False
    )
    figure, axes = panels([_title(result, *key) for key, _ in groups], columns=3, height=1.9)
    lines = {
        "gap": ("Forecast", INK),
        "union": ("With the union's perturbation", BLUE),
        "own": ("With the member's own", ORANGE),
    }
    for panel, (_, own) in zip(axes, groups, strict=True):
        zero_line(panel)
        for column, (label, colour) in lines.items():
            panel.plot(own["horizon"], own[column], ".-", color=colour, label=label, ms=4)
    legend_below(figure)
    return figure


def surprises(result: Record) -> Figure:
    groups = result.tables["surprises"].groupby("factor", sort=False)
    titles = [instrument_title(name) for name, _ in groups]
    figure, axes = panels(titles, columns=2, height=1.7, share_y=True)
    everywhere = years(pd.PeriodIndex(result.tables["surprises"]["date"], freq="D"))
    for panel, (_, rows) in zip(axes, groups, strict=True):
        zero_line(panel)
        panel.vlines(everywhere[rows.index], 0, rows["value"], color=BLUE, lw=1)
        panel.set_xlim(everywhere.min() - 0.3, everywhere.max() + 0.3)
    return figure


def forecast_errors(result: Record) -> Figure:
    groups = result.tables["forecast_errors"].groupby("variable", sort=False)
    figure, axes = panels([name.capitalize() for name, _ in groups], columns=2, height=2.0)
    for panel, (_, rows) in zip(axes, groups, strict=True):
        curve, points = (rows[rows["kind"] == kind] for kind in ("curve", "points"))
        panel.plot(curve["horizon"], curve["rmse"], color=BLUE, label="Curve used")
        panel.plot(points["horizon"], points["rmse"], "o", color=ORANGE, label="Measured or given")
        panel.margins(0.03, 0.1)
        panel.set_ylim(bottom=0)
    legend_below(figure)
    return figure
