"""The report of a batch: how its variants differ, one axis at a time."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.report.style import BLUE, COLOURS, ORANGE, legend_below, panels, years
from jaxmacro.results.record import Record

_MOST_PANELS, _MOST_ROWS = 6, 40
_TITLES = {
    "snr_weighted": "OCA index, weighted",
    "mean_weighted": "Mean share, weighted",
    "sd_weighted": "Standard deviation, weighted",
}


def _lines(result: Record, axis: str) -> dict[str, tuple[pd.DataFrame, str]]:
    """By panel, its rows and value: the lines that the axis moves most, of each kind in turn."""
    compared = result.settings["compared"]
    table, series = result.tables[compared["table"]], list(compared["series"])
    if not series:
        return {_TITLES[value]: (table, value) for value in compared["values"]}
    spread = result.tables["spread"]
    ranked = spread[spread["axis"] == axis].sort_values("spread", ascending=False, kind="stable")
    turn = ranked.groupby(series[0]).cumcount().sort_values(kind="stable")
    groups = table.groupby(series)
    return {
        ", ".join(map(str, key)): (groups.get_group(key), compared["values"][0])
        for key in ranked.loc[turn.index[:_MOST_PANELS], series].itertuples(index=False, name=None)
    }


def _positions(values: pd.Index) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(values):
        return values.to_numpy()
    return np.array([years(pd.Index([pd.Period(str(value))]))[0] for value in values])


def by_axis(result: Record, axis: str) -> Figure:
    lines, labels = _lines(result, axis), result.settings["grid"][axis]
    along, few = result.settings["compared"]["along"], len(labels) <= len(COLOURS)
    colours = COLOURS if few else colormaps["viridis"](np.linspace(0.9, 0, len(labels)))
    named = range(len(labels)) if few else np.linspace(0, len(labels) - 1, 5).round()
    marker = "o" if along == "regime" else ""
    style: dict[str, Any] = {"lw": 1.5 if few else 0.9, "marker": marker, "ms": 4}
    figure, axes = panels(list(lines), columns=3)
    for panel, (rows, value) in zip(axes, lines.values(), strict=True):
        paths = rows.pivot_table(value, index=along, columns=axis, aggfunc="median")
        x = _positions(paths.index)
        for place, label in enumerate(labels):
            if label in paths:
                known, name = paths[label].notna().to_numpy(), f"{axis}: {label}"
                legend = name[:44] if place in named else None
                panel.plot(x[known], paths[label][known], c=colours[place], label=legend, **style)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        panel.set_xlabel(along if pd.api.types.is_numeric_dtype(paths.index) else "")
    legend_below(figure, 5 if max(len(f"{axis}: {x}") for x in labels) < 20 else 2)
    return figure


def real_time(result: Record) -> Figure:
    table = result.tables["real_time"].groupby("period").median(numeric_only=True)
    figure, axes = panels(["Unweighted", "Weighted by GDP"], columns=2)
    for panel, name in zip(axes, ("snr", "snr_weighted"), strict=True):
        x = years(table.index)
        panel.plot(x, table[name], "o-", ms=3, color=ORANGE, label="With data up to that period")
        panel.plot(x, table[f"{name}_final"], color=BLUE, label="With all data")
    legend_below(figure)
    return figure


def _comparisons(result: Record) -> list[Chart]:
    varied = list(result.tables["spread"]["axis"].unique()) if "spread" in result.tables else []
    others = " Each line is the median over the other settings." if len(varied) > 1 else ""
    which = ", for the series that it moves most" if result.settings["compared"]["series"] else ""
    return [
        Chart(
            f"axis_{number}", f"Results by {axis}{which}.{others}", partial(by_axis, result, axis)
        )
        for number, axis in enumerate(result.settings["grid"], 1)
        if axis in varied
    ]


def sections(result: Record) -> list[Section]:
    variants = result.tables["variants"].drop(columns="message")
    shown = variants.sort_values("status", ascending=False, kind="stable").head(_MOST_ROWS)
    caption = "Failed ones first; variants.csv has all, with their messages."
    listed = Table(caption, shown.rename(columns=lambda name: name.replace("_", " ")))
    found = []
    if "real_time" in result.tables:
        text = "Each window is estimated afresh from today's data, without their past revisions."
        chart = Chart("real_time", "The index as it would have stood.", partial(real_time, result))
        found.append(Section("The index in real time", text, [chart]))
    if charts := _comparisons(result):
        text = f"The table {result.settings['compared']['table']} holds every variant's rows."
        found.append(Section("How the variants differ", text, charts))
    return [*found, Section("Variants", "", [listed])]
