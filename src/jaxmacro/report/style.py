"""The look that all figures share, and the pieces that they are drawn from."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

# Distinguishable with the common forms of colour blindness.
COLOURS = ("#1f5c99", "#d9730d", "#1b9e77", "#b5446e", "#7a6bb5", "#56b4e9", "#8c6d31", "#777777")
BLUE, ORANGE, GREEN, ROSE = COLOURS[:4]
INK, FAINT = "#222222", "#c4c9cf"
WIDTH = 9.0

STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": FAINT,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.xmargin": 0.01,
    "font.size": 9,
    "grid.color": "#eceef1",
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "text.parse_math": False,  # names come from users' files
    "xtick.major.size": 0,
    "ytick.major.size": 0,
}


def panels(
    titles: Sequence[str], *, columns: int = 1, height: float = 2.6, share_y: bool = False
) -> tuple[Figure, list[Axes]]:
    """A figure with one titled panel for each title; `height` is that of a row, in inches."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.4), layout="constrained")
    axes: list[Axes] = []
    for number, title in enumerate(titles, start=1):
        shared = axes[0] if share_y and axes else None
        panel = figure.add_subplot(rows, columns, number, title=title, sharey=shared)
        panel.tick_params(labelleft=not share_y or (number - 1) % columns == 0)
        panel.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        panel.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.append(panel)
    return figure, axes


def years(periods: pd.Series | pd.Index) -> np.ndarray:
    """Periods as positions on a time axis: the year and the fraction of it that has passed."""
    starts = pd.PeriodIndex(periods).asfreq("M", "start")
    return np.asarray(starts.year + (starts.month - 1) / 12)


def band(axes: Axes, x: Any, rows: pd.DataFrame, *, colour: str = BLUE, label: str = "") -> None:
    """The column `median` as a line, within the area from `lower` to `upper`."""
    axes.fill_between(x, rows["lower"], rows["upper"], color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, rows["median"], color=colour, label=label)


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color="#888888", linewidth=0.7, zorder=1)


def legend_below(figure: Figure, columns: int = 5) -> None:
    """One legend for the labels of all panels."""
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
    handles = {label: handle for pair in pairs for handle, label in pair}
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=columns)
