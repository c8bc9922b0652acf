"""Charts of the perturbation over the rounds (the paper's Table 1, and Figures 5 to 12)."""

from collections.abc import Collection

import pandas as pd

from jaxmacro.report.charts import Bars, Chart, HeatMap, Line, Mark, Points, rows_of
from jaxmacro.report.colours import BLUE, FAINT, INK, ORANGE, PALE
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import POLICY, UNION, instrument_title
from jaxmacro.studies.opp.report.shown import (
    evidence_of,
    instrument_figures,
    largest_members,
    masked,
)
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED, identified

_OTHERS = "The others"
_VERDICTS = {
    "lower": ("Should have been lower", BLUE),
    "none": ("No fault found", PALE),
    "higher": ("Should have been higher", ORANGE),
    NOT_IDENTIFIED: ("Not identified", FAINT),
}


def heat_map(result: Record, drawn: Collection[str]) -> Chart:
    """It stands in for each figure that is not among those `drawn`, so that their names work."""
    rows, names = evidence_of(result), result.settings["instruments"]
    titles = {name: instrument_title(name) for name in names}
    caption = "Verdicts on each instrument, by round (paper's Table 1)."
    if result.settings.get("effects") == "svar":
        titles[POLICY] += ", assuming that a tightening lowers prices"
    elif "strength" not in result.tables:
        caption += " The responses were given, so the strength of their identification is unknown."
    if (others := result.tables.get("surprise_evidence")) is not None:
        rows = pd.concat([rows, others], ignore_index=True)
        titles |= {
            x: f"{instrument_title(x)}, from surprises" for x in others["instrument"].unique()
        }
    held, figures = result.settings["lower_bound"], instrument_figures(result, "responses")
    one = {"instrument": next(name for name in names if name != held)}  # the others look the same
    figures |= dict.fromkeys(["union", *["lower_bound"] * bool(held)], one)
    if len(result.settings["countries"]) > 1:
        figures |= {"contributions": one} | instrument_figures(result, "members")
    rows = rows.assign(verdict=rows["direction"].map({k: x[0] for k, x in _VERDICTS.items()}))
    return Chart(
        "verdicts",
        caption,
        [HeatMap(rows, "round", "country", by="verdict", colour=dict(_VERDICTS.values()))],
        pickers=["instrument"],
        figures={"verdicts": {}}
        | {name: own for name, own in figures.items() if name not in drawn},
        words=titles,
        columns=1,
    )


def _perturbations(rows: pd.DataFrame) -> list[Mark]:
    faults = rows[rows["reject"] & (rows["direction"] != "none")]
    return [
        Line(rows, "round", label="Median and 68% band", dots=True),
        Points(faults, "round", "median", label="Optimality rejected", colour=ORANGE),
    ]


def union(result: Record, name: str, table: str, caption: str) -> Chart | None:
    if (rows := masked(result, rows_of(result.tables[table], country=UNION))).empty:
        return None
    titles = {x: instrument_title(x) for x in result.settings["instruments"]}
    if "strength" in result.tables:
        for row in rows_of(result.tables["strength"], country=UNION).itertuples():
            titles[row.instrument] += f" (F = {row.f_statistic:.1f})"
    return Chart(name, caption, _perturbations(rows), panels="instrument", words=titles, columns=1)


def members(result: Record) -> Chart | None:
    if (rows := masked(result, result.tables["opp"])).empty:
        return None
    return Chart(
        "members",
        "Each member's own perturbation, in basis points (paper's Figures 10 to 12).",
        _perturbations(rows),
        pickers=["instrument", "country"],
        figures=instrument_figures(result, "members", set(rows["instrument"])),
        words=instrument_title,
        columns=4,
    )


def contributions(result: Record) -> Chart | None:
    known = identified(rows_of(evidence_of(result), country=UNION))[["round", "instrument"]]
    if (rows := result.tables["contributions"].merge(known)).empty:
        return None
    largest = largest_members(result)
    rows = rows.assign(country=rows["country"].where(rows["country"].isin(largest), _OTHERS))
    parts = rows.groupby(["instrument", "round", "country"], sort=False)["mean"].sum()
    totals = parts.groupby(["instrument", "round"], sort=False).sum().reset_index()
    return Chart(
        "contributions",
        "Contributions to the union's mean perturbation, in basis points (paper's Figures 7 to 9).",
        [
            Bars(parts.reset_index(), "round", "mean", by="country", colour={_OTHERS: FAINT}),
            Points(totals, "round", "mean", label="Union", colour=INK),
        ],
        panels="instrument",
        words=instrument_title,
        columns=1,
    )
