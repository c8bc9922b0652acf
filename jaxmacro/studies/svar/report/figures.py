"""Figures of a structural VAR, each from one country's rows of the tables."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.report import style
from jaxmacro.report.style import BLUE, INK, ORANGE, band, group_panels, legend_below, years
from jaxmacro.report.var import response_panels

Tables = Mapping[str, pd.DataFrame]


def responses(tables: Tables) -> Figure:
    target = tables["median_target"]["value"].to_numpy()  # its rows are those of `irf`
    figure, cells = response_panels(tables["irf"].assign(target=target))
    for panel, rows in cells:
        band(panel, rows["horizon"], rows)
        panel.plot(rows["horizon"], rows["target"], "--", color=ORANGE, linewidth=1)
    return figure


def responses_compared(irf: pd.DataFrame) -> Figure:
    figure, cells = response_panels(irf)
    named = irf["country"].nunique() <= len(style.COLOURS)
    for panel, rows in cells:
        paths = rows.pivot_table("median", "horizon", "country", sort=False)
        if named:
            panel.plot(paths, linewidth=1.2, label=list(paths))
        else:
            panel.plot(paths, color=style.FAINT, linewidth=0.8)
            panel.plot(paths.mean(axis=1), color=BLUE, label="Mean of the countries")
    legend_below(figure, columns=len(style.COLOURS))
    return figure


def variance_shares(tables: Tables) -> Figure:
    table = tables["variance_shares"]
    figure, cells = group_panels(table, "variable", columns=3, height=2, share_y=True)
    for panel, rows in cells:
        shares = rows.pivot_table("mean", "horizon", "shock", sort=False)
        style.stacked_bars(panel, shares.index.to_numpy(), shares)
    figure.axes[0].set_ylim(0, 1)
    legend_below(figure)
    return figure


def history(tables: Tables) -> Figure:
    moving = tables["history"].query("source not in ['constant', 'initial conditions']")
    figure, cells = group_panels(moving, "variable", height=1.8)
    for panel, rows in cells:
        parts = rows.pivot_table("value", "period", "source", sort=False)
        style.stacked_bars(panel, years(parts.index), parts)
        panel.plot(years(parts.index), parts.sum(axis=1), color=INK, linewidth=0.8, label="total")
    legend_below(figure)
    return figure


def shocks(tables: Tables) -> Figure:
    figure, cells = group_panels(tables["shocks"], "shock", columns=2, height=1.9, share_y=True)
    for panel, rows in cells:
        style.zero_line(panel)
        band(panel, years(rows["period"]), rows)
        panel.lines[-1].set_linewidth(0.8)
    return figure


def forecast(tables: Tables) -> Figure:
    figure, cells = group_panels(tables["forecast"], "variable", columns=3, height=2.2)
    for panel, rows in cells:
        past = tables["series"][tables["series"]["variable"] == rows["variable"].iloc[0]]
        past = past.tail(max(2 * rows["period"].nunique(), 12))
        panel.plot(years(past["period"]), past["value"], color=INK, label="data")
        # The fan opens from the last observation.
        origin = dict.fromkeys(rows.select_dtypes(float), past["value"].iloc[-1])
        start = pd.DataFrame([origin | {"period": past["period"].iloc[-1]}])
        for kind, colour in (("unconditional", BLUE), ("conditional", ORANGE)):
            if (rows["kind"] == kind).any():
                fan = pd.concat([start, rows[rows["kind"] == kind]])
                x = years(fan["period"])
                panel.fill_between(
                    x, fan["lower_90"], fan["upper_90"], color=colour, alpha=0.1, lw=0
                )
                band(panel, x, fan, colour=colour, label=kind)
    legend_below(figure)
    return figure
