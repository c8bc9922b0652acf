"""Figures of what goes into the test, and of the paths that a better policy would give."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report import style
from jaxmacro.report.style import BLUE, INK, ORANGE, group_panels, legend_below, zero_line
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import instrument_title
from jaxmacro.studies.opp.report.verdict_figures import largest_members, make_compact

_PATH = ["country", "variable"]


def _title(result: Record, key: tuple[str, str]) -> str:
    country, variable = key
    return country_name(country) + f": {variable}" * (len(result.settings["mandates"]) > 1)


def responses(result: Record, instrument: str) -> Figure:
    rows = result.tables["responses"].query("instrument == @instrument")
    figure, cells = group_panels(rows, _PATH, partial(_title, result), columns=5, height=1.2)
    for panel, own in cells:
        zero_line(panel)
        style.band(panel, own["horizon"], own)
    make_compact(figure.axes, columns=5)
    return figure


def counterfactuals(result: Record) -> Figure:
    table = result.tables["counterfactuals"]
    rows = table[table["round"] == result.settings["case"]]
    rows = rows[rows["country"].isin(largest_members(result))]
    figure, cells = group_panels(rows, _PATH, partial(_title, result), columns=3, height=1.9)
    lines = {
        "gap": ("Forecast", INK),
        "union": ("With the union's perturbation", BLUE),
        "own": ("With the member's own", ORANGE),
    }
    for panel, own in cells:
        zero_line(panel)
        for column, (label, colour) in lines.items():
            panel.plot(own["horizon"], own[column], ".-", color=colour, label=label, ms=4)
    legend_below(figure)
    return figure


def surprises(result: Record) -> Figure:
    table, title = result.tables["surprises"], instrument_title
    figure, cells = group_panels(table, "factor", title, columns=2, height=1.7, share_y=True)
    everywhere = style.years(pd.PeriodIndex(table["date"], freq="D"))
    for panel, rows in cells:
        zero_line(panel)
        panel.vlines(everywhere[rows.index], 0, rows["value"], color=BLUE, lw=1)
        panel.set_xlim(everywhere.min() - 0.3, everywhere.max() + 0.3)
    return figure


def forecast_errors(result: Record) -> Figure:
    table = result.tables["forecast_errors"]
    figure, cells = group_panels(table, "variable", str.capitalize, columns=2, height=2.0)
    for panel, rows in cells:
        curve, points = (rows[rows["kind"] == kind] for kind in ("curve", "points"))
        panel.plot(curve["horizon"], curve["rmse"], color=BLUE, label="Curve used")
        panel.plot(points["horizon"], points["rmse"], "o", color=ORANGE, label="Measured or given")
        panel.margins(0.03, 0.1)
        panel.set_ylim(bottom=0)
    legend_below(figure)
    return figure
