"""The look that all figures share, and the pieces that they are drawn from."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import MaxNLocator

# Distinguishable with the common forms of colour blindness.
COLOURS = ("#1f5c99", "#d9730d", "#1b9e77", "#b5446e", "#7a6bb5", "#56b4e9", "#8c6d31", "#777777")
BLUE, ORANGE, GREEN, ROSE = COLOURS[:4]
INK, FAINT = "#222222", "#c4c9cf"
WIDTH = 9.0
_LETTER = 0.54  # a letter's mean width, over the font's size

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
    "xtick.bottom": False,
    "xtick.major.size": 0,
    "ytick.left": False,
    "ytick.major.size": 0,
}


def panels(
    titles: Sequence[str], *, columns: int = 1, height: float = 2.6, share_y: bool = False
) -> tuple[Figure, list[Axes]]:
    """A figure with one titled panel for each title; `height` is that of a row, in inches."""
    columns = min(columns, len(titles))
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.4))
    FigureCanvasAgg(figure)
    grid = figure.add_gridspec(rows, columns)
    axes: list[Axes] = []
    for number, title in enumerate(titles):
        shared = axes[0] if share_y and axes else None
        panel = figure.add_subplot(grid[number], title=title, sharey=shared)
        panel.tick_params(labelleft=not share_y or number % columns == 0)
        panel.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
        panel.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
        axes.append(panel)
    return figure, axes


def group_panels(
    table: pd.DataFrame, by: str | list[str], title: Callable[[Any], str] = str, **layout: Any
) -> tuple[Figure, Iterable[tuple[Axes, pd.DataFrame]]]:
    """One of `panels` for each group of rows, titled from the group's key, with those rows."""
    keys, groups = zip(*table.groupby(by, sort=False), strict=True)
    figure, axes = panels([title(key) for key in keys], **layout)
    return figure, zip(axes, groups, strict=True)


def years(periods: pd.Series | pd.Index) -> np.ndarray:
    """Periods as positions on a time axis: the year and the fraction of it that has passed."""
    starts = pd.PeriodIndex(periods).asfreq("M", "start")
    return np.asarray(starts.year + (starts.month - 1) / 12)


def band(axes: Axes, x: Any, rows: pd.DataFrame, *, colour: str = BLUE, label: str = "") -> None:
    """The column `median` as a line, within the area from `lower` to `upper`."""
    axes.fill_between(x, rows["lower"], rows["upper"], color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, rows["median"], color=colour, label=label)


def stacked_bars(axes: Axes, x: np.ndarray, parts: pd.DataFrame) -> None:
    """One colour a column, with positive values stacked upwards and negative ones downwards."""
    step = x[1] - x[0] if len(x) > 1 else 1
    edges = np.append(x, x[-1] + step) - step / 2
    top, bottom = np.zeros(len(x)), np.zeros(len(x))
    palette = COLOURS if parts.shape[1] <= len(COLOURS) else colormaps["tab20"].colors  # type: ignore[attr-defined]
    for colour, (label, values) in zip(cycle(palette), parts.items(), strict=False):
        up, down = top + values.clip(lower=0).to_numpy(), bottom + values.clip(upper=0).to_numpy()
        axes.stairs(up, edges, baseline=top, fill=True, color=colour, lw=0, label=label)
        axes.stairs(down, edges, baseline=bottom, fill=True, color=colour, lw=0)
        top, bottom = up, down
    axes.use_sticky_edges = False


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color="#888888", linewidth=0.7, zorder=1)


def legend_below(figure: Figure, columns: int = 5) -> None:
    """One legend for the labels of all panels."""
    pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
    handles = {label: handle for pair in pairs for handle, label in pair}
    figure.legend(handles.values(), handles.keys(), loc="lower center", ncols=columns)


def _fit_titles(figure: Figure) -> None:
    """Shrink a title that would run into the next panel, or off the figure."""
    for axes in figure.axes:
        title, box = axes.get_title("left"), axes.get_position()
        room = 72 * WIDTH * (min(box.x1 + 0.02, 0.995) - box.x0)  # in points
        needed = _LETTER * STYLE["axes.titlesize"] * len(title)
        if needed > room and "\n" not in title:
            axes.set_title(title, loc="left", size=STYLE["axes.titlesize"] * room / needed)


def arrange(figure: Figure, *, stamp: str = "") -> None:
    """Fit the panels between the legend and a stamp in the top corner.

    One pass of tight layout takes a third of the time of constrained layout.
    """
    pixels = figure.bbox.height
    bottom = max((legend.get_window_extent().y1 for legend in figure.legends), default=0) / pixels
    top = 1.0
    if stamp:
        text = figure.text(
            0.995, 0.995, stamp, color="#b3261e", weight="bold", ha="right", va="top"
        )
        top = text.get_window_extent().y0 / pixels
    figure.tight_layout(pad=0.5, w_pad=1.2, h_pad=1.0, rect=(0, bottom, 1, top))
    figure.set_layout_engine(None)
    _fit_titles(figure)
