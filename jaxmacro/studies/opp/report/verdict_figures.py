"""Figures of the perturbation over the rounds (the paper's Figures 5 to 12)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report import style
from jaxmacro.report.style import BLUE, INK, ORANGE, group_panels, legend_below, panels, zero_line
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import UNION, instrument_title

_SHOWN_MEMBERS = 5


def largest_members(result: Record) -> list[str]:
    weights = result.tables["weights"].groupby("country")["weight"].mean()
    return list(weights.nlargest(_SHOWN_MEMBERS).index)


def make_compact(axes: Sequence[Axes], columns: int) -> None:
    """For many small panels. Ticks take most of the drawing time, so there are few."""
    for number, panel in enumerate(axes):
        panel.title.set_fontsize(8.5)
        panel.tick_params(labelsize=7.5)
        panel.locator_params("y", nbins=3)
        panel.ticklabel_format(axis="y", style="plain")
        panel.xaxis.set_visible(number >= len(axes) - columns)


def _positions(result: Record, rounds: pd.Series | pd.Index) -> np.ndarray:
    return pd.Index(result.settings["rounds"]).get_indexer(rounds)


def _label_rounds(result: Record, panel: Axes, most: int) -> None:
    rounds = result.settings["rounds"]
    shown = range(0, len(rounds), -(-len(rounds) // most))
    panel.set_xticks(shown, [rounds[number] for number in shown])
    panel.set_xlim(-0.6, len(rounds) - 0.4)
    panel.ticklabel_format(axis="y", style="plain")


def _verdicts(result: Record, panel: Axes, rows: pd.DataFrame, size: float) -> None:
    x, rejected = _positions(result, rows["round"]), rows["reject"].to_numpy()
    zero_line(panel)
    if len(rows) == 1:
        panel.vlines(x, rows["lower"], rows["upper"], color=BLUE, alpha=0.3, lw=8)
    style.band(panel, x, rows, label="Median and 68% band")
    panel.plot(x, rows["median"], ".", color=BLUE, ms=size)
    medians = rows["median"][rejected]
    panel.plot(x[rejected], medians, "o", color=ORANGE, ms=size, label="Optimality rejected")


def _title_with_strength(result: Record, title: str, country: str, instrument: str) -> str:
    if "strength" not in result.tables:
        return title
    row = result.tables["strength"].set_index(["country", "instrument"]).loc[country, instrument]
    return f"{title} ({'weak: ' * bool(row['weak'])}F = {row['f_statistic']:.1f})"


def union(result: Record, table: str) -> Figure:
    groups = result.tables[table].query("country == @UNION").groupby("instrument", sort=False)
    titles = [_title_with_strength(result, instrument_title(k), UNION, k) for k, _ in groups]
    figure, axes = panels(titles, height=1.9)
    for panel, (_, rows) in zip(axes, groups, strict=True):
        _verdicts(result, panel, rows, size=5)
        _label_rounds(result, panel, most=10)
    legend_below(figure)
    return figure


def members(result: Record, instrument: str) -> Figure:
    groups = result.tables["opp"].query("instrument == @instrument").groupby("country", sort=False)
    titles = [_title_with_strength(result, country_name(c), c, instrument) for c, _ in groups]
    figure, axes = panels(titles, columns=4, height=1.3)
    for panel, (_, rows) in zip(axes, groups, strict=True):
        _verdicts(result, panel, rows, size=3)
        _label_rounds(result, panel, most=3)
    make_compact(axes, columns=4)
    legend_below(figure)
    return figure


def contributions(result: Record) -> Figure:
    every, largest = result.tables["contributions"], largest_members(result)
    figure, cells = group_panels(every, "instrument", instrument_title, height=1.9)
    for panel, rows in cells:
        table = rows.pivot(index="round", columns="country", values="mean").fillna(0)
        table = table.loc[result.settings["rounds"]]
        parts = table[largest].rename(columns=country_name)
        if table.shape[1] > len(largest):
            parts["The others"] = table.drop(columns=largest).sum(axis=1)
        x = _positions(result, table.index)
        style.stacked_bars(panel, x, parts)
        panel.plot(x, table.sum(axis=1), "D", color=INK, ms=4, label="Union")
        zero_line(panel)
        _label_rounds(result, panel, most=10)
    legend_below(figure, columns=7)
    return figure
