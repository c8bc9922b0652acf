"""Charts of the shares of each kind of shock (the paper's Figures 2 to 4)."""

import pandas as pd

from jaxmacro.report.charts import Bars, Chart, Line, rows_of
from jaxmacro.report.colours import BLUE, GREEN, INK, ORANGE, ROSE
from jaxmacro.results.record import Record

PART_NAMES = {
    "symmetric_global": "Symmetric, global",
    "symmetric_euro_area": "Symmetric, euro area",
    "local": "Local",
    "asymmetric_common": "Asymmetric, common",
}
_PART_COLOURS = dict(zip(PART_NAMES, (BLUE, GREEN, ORANGE, ROSE), strict=True))


def medians(result: Record, share: str) -> pd.DataFrame:
    """One share's medians, with periods in rows and countries in columns."""
    rows = rows_of(result.tables["shares"], share=share)
    return rows.pivot(index="period", columns="country", values="median")


def gdp_weighted(result: Record, table: pd.DataFrame) -> pd.Series:
    return table @ result.tables["weights"].set_index("country")["weight"]


def common_and_symmetric(result: Record) -> Chart:
    shares = {"Symmetric": medians(result, "symmetric"), "Common": 1 - medians(result, "local")}
    means = {}
    for label, table in shares.items():
        means["Unweighted", label] = table.mean(axis=1)
        means["Weighted by GDP", label] = gdp_weighted(result, table)
    rows = pd.concat(means, names=["average", "shocks"]).reset_index(name="share")
    return Chart(
        "common_and_symmetric",
        "Common against symmetric shocks, averaged over the countries (paper's Figure 2).",
        [Line(rows, "period", "share", by="shocks")],
        panels="average",
        y_range=(0, 1),
    )


def countries(result: Record) -> Chart:
    shares = result.tables["shares"]
    parts = rows_of(shares, share=["symmetric_global", "symmetric_euro_area", "local"])
    return Chart(
        "countries",
        "Median shares by country, with the 68% band of the symmetric share (paper's Figures 3 "
        "and A.9 to A.12).",
        [
            Line(parts, "period", by="share", colour=_PART_COLOURS, band=None, thin=True),
            Line(rows_of(shares, share="symmetric"), "period", by="share", colour=INK),
        ],
        pickers=["country"],
        start={"country": "DE"},
        words=PART_NAMES | {"symmetric": "Symmetric, all"},
        y_range=(0, 1),
        columns=3,
    )


def groups(result: Record) -> Chart:
    rows = rows_of(result.tables["groups"], share=list(PART_NAMES))
    rows = rows.assign(
        value=rows["value"] / rows.groupby(["group", "period"])["value"].transform("sum")
    )
    titles = {name: f"{name}: {' '.join(own)}" for name, own in result.settings["groups"].items()}
    return Chart(
        "groups",
        "Group averages of the median shares, scaled to sum to one (paper's Figure 4).",
        [
            Bars(
                rows.assign(group=rows["group"].map(titles)),
                "period",
                by="share",
                colour=_PART_COLOURS,
            )
        ],
        panels="group",
        words=PART_NAMES,
        y_range=(0, 1),
        columns=1,
    )
