"""Figures of the shares of each kind of shock (the paper's Figures 2 to 4)."""

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.style import BLUE, GREEN, INK, ORANGE, ROSE, band, legend_below, panels, years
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
    rows = result.tables["shares"].query("share == @share")
    return rows.pivot(index="period", columns="country", values="median")


def gdp_weighted(result: Record, table: pd.DataFrame) -> pd.Series:
    return table @ result.tables["weights"].set_index("country")["weight"]


def common_and_symmetric(result: Record) -> Figure:
    figure, (plain, weighted) = panels(["Unweighted", "Weighted by GDP"], columns=2, share_y=True)
    shares = {"Common": 1 - medians(result, "local"), "Symmetric": medians(result, "symmetric")}
    for (label, table), colour in zip(shares.items(), (ORANGE, BLUE), strict=True):
        plain.plot(years(table.index), table.mean(axis=1), color=colour, label=label)
        weighted.plot(years(table.index), gdp_weighted(result, table), color=colour)
    plain.set_ylim(0, 1)
    legend_below(figure)
    return figure


def countries(result: Record) -> Figure:
    codes = result.settings["countries"]
    figure, axes = panels([country_name(c) for c in codes], columns=3, height=1.7, share_y=True)
    paths = result.tables["shares"].groupby(["country", "share"])
    for panel, code in zip(axes, codes, strict=True):
        for part in ("symmetric_global", "symmetric_euro_area", "local"):
            rows = paths.get_group((code, part))
            colour, label = _PART_COLOURS[part], PART_NAMES[part]
            panel.plot(years(rows["period"]), rows["median"], color=colour, label=label, lw=0.7)
        rows = paths.get_group((code, "symmetric"))
        band(panel, years(rows["period"]), rows, colour=INK, label="Symmetric, all")
    axes[0].set_ylim(0, 1)
    legend_below(figure)
    return figure


def groups(result: Record) -> Figure:
    members = result.settings["groups"]
    titles = [f"{name}: {' '.join(codes)}" for name, codes in members.items()]
    figure, axes = panels(titles, height=1.8, share_y=True)
    for panel, name in zip(axes, members, strict=True):
        rows = result.tables["groups"][result.tables["groups"]["group"] == name]
        parts = rows.pivot(index="period", columns="share", values="value")[list(PART_NAMES)]
        parts = parts.div(parts.sum(axis=1), axis=0)
        labels, colours = PART_NAMES.values(), list(_PART_COLOURS.values())
        panel.stackplot(
            years(parts.index), parts.T, labels=labels, colors=colours, lw=0, alpha=0.85
        )
    axes[0].set_ylim(0, 1)
    legend_below(figure)
    return figure
