"""Charts of the perturbation over the rounds (the paper's Table 1, and Figures 5 to 12)."""

from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.report.charts import Bars, Chart, HeatMap, Line, Mark, Points, rows_of
from jaxmacro.report.colours import BLUE, FAINT, INK, ORANGE, PALE
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import INSTRUMENTS, UNION, instrument_title

_SHOWN_MEMBERS = 5
_OTHERS = "The others"
_VERDICTS = {
    "Should have been lower": BLUE,
    "Not rejected": PALE,
    "Should have been higher": ORANGE,
    "Rejected, on a weak instrument": FAINT,
}


def largest_members(result: Record) -> list[str]:
    weights = result.tables["weights"].groupby("country")["weight"].mean()
    return list(weights.nlargest(_SHOWN_MEMBERS).index)


def instrument_figures(result: Record, stem: str) -> dict[str, dict[str, Any]]:
    """A figure for each instrument, under a name that any file system takes."""
    return {
        f"{stem}_{name if name in INSTRUMENTS else number}": {"instrument": name}
        for number, name in enumerate(result.settings["instruments"], start=1)
    }


def heat_map(result: Record) -> Chart:
    rows = result.tables["evidence"]
    lower, kept, higher, weak = _VERDICTS
    cases = [~rows["reject"], rows.get("weak", rows["reject"] & False), rows["median"] < 0]
    rows = rows.assign(verdict=np.select(cases, [kept, weak, lower], higher))
    caption = "Verdicts on each instrument, by round (paper's Table 1)."
    if "strength" not in result.tables:
        caption += " The responses were given, so the strength of their identification is unknown."
    return Chart(
        "verdicts",
        caption,
        [HeatMap(rows, "round", "country", by="verdict", colour=_VERDICTS)],
        pickers=["instrument"],
        words=instrument_title,
        columns=1,
    )


def _perturbations(rows: pd.DataFrame) -> list[Mark]:
    return [
        Line(rows, "round", label="Median and 68% band", dots=True),
        Points(rows[rows["reject"]], "round", "median", label="Optimality rejected", colour=ORANGE),
    ]


def union(result: Record, name: str, table: str, caption: str) -> Chart:
    titles = {x: instrument_title(x) for x in result.settings["instruments"]}
    if "strength" in result.tables:
        for row in rows_of(result.tables["strength"], country=UNION).itertuples():
            titles[row.instrument] += f" ({'weak: ' * bool(row.weak)}F = {row.f_statistic:.1f})"
    marks = _perturbations(rows_of(result.tables[table], country=UNION))
    return Chart(name, caption, marks, panels="instrument", words=titles, columns=1)


def members(result: Record) -> Chart:
    return Chart(
        "members",
        "Each member's own perturbation, in basis points (paper's Figures 10 to 12).",
        _perturbations(result.tables["opp"]),
        pickers=["instrument", "country"],
        figures=instrument_figures(result, "members"),
        words=instrument_title,
        columns=4,
    )


def contributions(result: Record) -> Chart:
    rows, largest = result.tables["contributions"], largest_members(result)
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
