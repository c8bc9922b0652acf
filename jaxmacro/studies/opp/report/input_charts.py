"""Charts of what goes into the test, and of the paths that a better policy would give."""

import pandas as pd

from jaxmacro.report.charts import Chart, Line, Points, melted, rows_of
from jaxmacro.report.colours import BLUE, INK, ORANGE
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import instrument_title
from jaxmacro.studies.opp.report.shown import (
    instrument_figures,
    known_instruments,
    largest_members,
    members_with_losses,
)

_AFTER_ROUND = "Quarters after the round"


def _effects(result: Record, name: str, caption: str, rows: pd.DataFrame) -> Chart | None:
    if rows.empty:
        return None
    largest = largest_members(result)
    return Chart(
        name,
        caption,
        [Line(rows, "horizon")],
        pickers=["instrument", "variable", "country"],
        start={"country": largest[0]},
        figures=instrument_figures(result, "responses", set(rows["instrument"]), country=largest),
        words=instrument_title,
        x_title="Quarters after it",
        y_title="Per surprise of 10 basis points" * (name == "reduced_form"),
    )


def responses(result: Record) -> Chart | None:
    caption = (
        "Responses to one percentage point of an instrument, in percentage points, with 68% bands "
        "(paper's Figures 1 to 4)."
    )
    rows = rows_of(result.tables["responses"], instrument=known_instruments(result))
    return _effects(result, "responses", caption, rows)


def reduced_form(result: Record) -> Chart | None:
    caption = (
        "What followed a surprise, in percentage points, with 68% bands. These surprises do not "
        "identify the effects of their instruments."
    )
    rows = result.tables["reduced_form"]
    rows = rows[~rows["instrument"].isin(known_instruments(result))]
    rows = rows.assign(**{end: rows[end] / 10 for end in ("median", "lower", "upper")})
    return _effects(result, "reduced_form", caption, rows)


def counterfactuals(result: Record) -> Chart:
    rows, largest = result.tables["counterfactuals"], largest_members(result)
    paths = {"gap": "Forecast", "union": "With the union's perturbation", "own": "With its own"}
    keys, case = ["country", "variable", "horizon"], result.settings["case"]
    rows = melted(rows_of(rows, round=case), keys, path=paths)
    known = rows["country"].isin(members_with_losses(result, round=case))
    rows = rows[known | (rows["path"] == paths["gap"])]
    colours = dict(zip(paths.values(), (INK, BLUE, ORANGE), strict=True))
    return Chart(
        "counterfactuals",
        "Gaps from target in percentage points; means over the draws (paper's Figure 13).",
        [Line(rows, "horizon", "value", by="path", colour=colours, dots=True)],
        pickers=["variable", "country"],
        start={"country": largest[0]},
        figures={"counterfactuals": {"country": largest}},
        x_title=_AFTER_ROUND,
    )


def surprises(result: Record) -> Chart:
    rows = result.tables["surprises"]
    rows = rows.assign(date=pd.PeriodIndex(pd.to_datetime(rows["date"].astype(str)), freq="D"))
    return Chart(
        "surprises",
        "Surprises around each announcement, in basis points.",
        [Points(rows, "date", "value", small=True)],
        panels="factor",
        words=instrument_title,
        share_y=True,
        columns=2,
    )


def forecast_errors(result: Record) -> Chart:
    table = result.tables["forecast_errors"]
    curve, points = (rows_of(table, kind=kind) for kind in ("curve", "points"))
    return Chart(
        "forecast_errors",
        "Root mean squared forecast errors, in percentage points.",
        [
            Line(curve, "horizon", "rmse", label="Curve used"),
            Points(points, "horizon", "rmse", label="Measured or given", colour=ORANGE),
        ],
        panels="variable",
        words=str.capitalize,
        x_title=_AFTER_ROUND,
    )
