"""Lay a plan's panels out as a matplotlib figure.

Margins are worked out from the labels' lengths: measuring them would double the time.
"""

import math
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import (
    FixedFormatter,
    FixedLocator,
    FuncFormatter,
    MaxNLocator,
    NullFormatter,
)

from jaxmacro.report.colours import GREY
from jaxmacro.report.panel import Panel
from jaxmacro.report.plan import MOST_PANELS, Plan
from jaxmacro.report.sheet import Sheet, styled

WIDTH = 9.0
"""In inches, as are the other lengths."""
_LETTER, _LINE, _GAP = 0.068, 0.16, 0.14  # a small letter's width, a line's height
_MOST_IN_LEGEND = 24


def _number(value: float, _: Any = None) -> str:
    return f"{value:z.8g}".replace("-", "\N{MINUS SIGN}")


def _short(text: str, letters: int) -> str:
    return text if len(text) <= letters else text[: letters - 1] + "\N{HORIZONTAL ELLIPSIS}"


class _Scale:
    """One axis of a panel: its limits, and either its labels or a rule for its ticks."""

    def __init__(self, limits: tuple[float, float], margin: float, labels: list[str]) -> None:
        low, high = limits
        room = margin * (high - low) if high - low > 1e-12 * abs(high) else max(abs(high) / 10, 0.5)
        self.limits = (-0.5, len(labels) - 0.5) if labels else (low - room, high + room)
        self.labels, self.whole = [_short(label, 48) for label in labels], False

    def _locator(self, length: float) -> MaxNLocator:
        return MaxNLocator(max(int(length), 3), steps=[1, 2, 5, 10], integer=self.whole)

    def label_width(self) -> float:
        texts = self.labels or map(_number, self._locator(5).tick_values(*self.limits))
        return _LETTER * max(map(len, texts)) + 0.08

    def apply(self, axis: Axis, room_for: float) -> None:
        if self.labels:
            step = math.ceil(len(self.labels) / max(room_for, 1))
            axis.set_major_locator(FixedLocator(range(0, len(self.labels), step)))
            axis.set_major_formatter(FixedFormatter(self.labels[::step]))
        else:
            axis.set_major_locator(self._locator(room_for))
            axis.set_major_formatter(FuncFormatter(_number))


def _scales(panels: list[Panel], look: dict[str, Any]) -> list[tuple[_Scale, _Scale]]:
    """For each panel, its axes across and up."""
    ranges = np.array([panel.limits("y") for panel in panels])
    if look["zero"]:
        ranges = np.stack([ranges[:, 0].clip(max=0), ranges[:, 1].clip(min=0)], axis=1)
    if look["share_y"]:
        ranges[:] = ranges.min(), ranges.max()
    found = []
    for panel, (low, high) in zip(panels, ranges, strict=True):
        margin = 0.14 if panel.notes else 0.05 if "points" in panel.kinds else 0.01
        x = _Scale(panel.limits("x"), margin, list(panel.categories["x"]))
        x.whole = panel.whole_x
        y = _Scale((low, high), max(margin, 0.05), list(panel.categories["y"]))
        y.limits = look["y_range"] or y.limits
        across, up = (y, x) if panel.sideways else (x, y)
        if up.labels:
            up.limits = up.limits[::-1]
        found.append((across, up))
    return found


class _Titles:
    """The heading of a figure, and the titles of its panels or of its rows and columns."""

    def __init__(self, plan: Plan, places: list[tuple[int, ...]], left_out: int) -> None:
        used = [sorted(set(labels)) for labels in zip(*places, strict=True)]
        varied = [n for n, own in enumerate(used) if len(own) > 1 or not plan.facets[n].is_picker]
        fixed = [
            f"{facet.title}: {facet.labels[used[n][0]]}"
            for n, facet in enumerate(plan.facets)
            if n not in varied and len(facet.labels) > 1
        ]
        more = [f"{left_out} more panels are in the report"] if left_out else []
        self.heading = "; ".join(fixed + more)
        words = [[plan.facets[n].labels[place[n]] for n in varied] for place in places]
        self.columns = _columns(len(places), plan.look["columns"])
        self.above, self.beside = [", ".join(own) for own in words], [""] * len(places)
        if len(varied) == 2 and len(places) == math.prod(len(used[n]) for n in varied):
            across = len(used[varied[1]])
            if 1 < across <= (plan.look["columns"] or 6) and len(places) > across:
                self.columns = across
                self.above = [own[1] if n < across else "" for n, own in enumerate(words)]
                self.beside = ["" if n % across else own[0] for n, own in enumerate(words)]


def _columns(count: int, most: int | None) -> int:
    usual = {4: 2, 7: 4, 8: 4, 11: 4, 12: 4, 16: 4}.get(count, 3 if count < 10 else 5)
    return min(count, most or (6 if count > 25 else usual))


def _legend(figure: Figure, panels: list[Panel]) -> float:
    """One for all panels. Returns its height."""
    entries = {name: key for panel in panels for name, key in panel.legend.items()}
    if not entries:
        return 0.0
    names = list(entries)
    if len(names) > _MOST_IN_LEGEND:
        names = [names[round(n)] for n in np.linspace(0, len(names) - 1, 8)]
    labels = [_short(name, 56) for name in names]
    widths = [_LETTER * len(label) + 0.6 for label in labels]
    rows = 1 if sum(widths) < WIDTH else math.ceil(len(names) / (WIDTH // max(widths)))
    keys = [entries[name] for name in names]
    legend = figure.legend(keys, ["x"] * len(keys), loc="lower center", ncols=-(-len(keys) // rows))
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)  # as an argument, a name that starts with _ may be left out
    return 0.185 * rows + 0.1


def _dress(axes: Axes, across: _Scale, up: _Scale, size: tuple[float, float], panel: Panel) -> None:
    axes.set_xlim(across.limits)
    axes.set_ylim(up.limits)
    across.apply(axes.xaxis, size[0] / (across.label_width() if across.labels else 0.6))
    up.apply(axes.yaxis, size[1] / (0.11 if up.labels else 0.3))
    is_heat = "heat" in panel.kinds
    axes.spines[["left", "bottom"]].set_visible(not is_heat)
    for axis, wanted in (
        (axes.xaxis, panel.sideways),
        (axes.yaxis, not (panel.sideways or is_heat)),
    ):
        if axis.majorTicks[0].gridline.get_visible() != wanted:
            axis.grid(wanted)
    if is_heat:
        return
    ends = ((0, 0), (0, 1)) if panel.sideways else ((0, 1), (0, 0))
    along = axes.get_xaxis_transform() if panel.sideways else axes.get_yaxis_transform()
    axes.add_artist(Line2D(*ends, transform=along, color=GREY, linewidth=0.7, zorder=1))


@styled
def draw(plan: Plan, name: str, sheet: Sheet | None = None) -> Figure:
    """One of a plan's figures. On a `sheet`, it lasts until the next is drawn there."""
    places, look = plan.panels(name), plan.look
    titles = _Titles(plan, places[:MOST_PANELS], max(len(places) - MOST_PANELS, 0))
    panels = [Panel(plan.layers, place) for place in places[:MOST_PANELS]]
    scales, columns = _scales(panels, look), titles.columns
    rows = math.ceil(len(panels) / columns)
    across_title, up_title = (look["x_title"], look["y_title"])[:: -1 if panels[0].sideways else 1]
    shared = len({(up.limits, *up.labels) for _, up in scales}) == 1
    margins = [max(up.label_width() for _, up in scales[n::columns]) for n in range(columns)]
    margins = [0.0 if n and shared else margin for n, margin in enumerate(margins)]
    side = 2 * _LINE * any(titles.beside) + 1.3 * _LINE * bool(up_title) + 0.04
    width = (WIDTH - side - sum(margins)) / columns - _GAP
    height = 2.3 if rows == 1 else 1.7 if rows * columns < 7 else 1.25 if rows < 5 else 1.0
    height = max(height, 0.17 * max(len(up.labels) for _, up in scales))
    above = [fill(shorten(x, 90), max(int(width / 0.072), 8), max_lines=2) for x in titles.above]
    tops = [
        max(_LINE * len(title.splitlines()) for title in above[n : n + columns]) + 0.1
        for n in range(0, len(panels), columns)
    ]

    sheet = sheet or Sheet()
    figure = sheet.wiped()
    foot = _legend(figure, panels) + _LINE * bool(across_title) + 0.04
    head = 0.26 if titles.heading or look["stamp"] else 0.02
    total = head + sum(tops) + rows * (height + 0.22) + foot
    figure.set_size_inches(WIDTH, total)
    for number, (panel, (across, up)) in enumerate(zip(panels, scales, strict=True)):
        row, column = divmod(number, columns)
        left = side + sum(margins[: column + 1]) + column * (width + _GAP)
        bottom = total - head - sum(tops[: row + 1]) - row * (height + 0.22) - height
        axes = sheet.axes((left / WIDTH, bottom / total, width / WIDTH, height / total))
        _dress(axes, across, up, (width, height), panel)
        if column and shared:
            axes.yaxis.set_major_formatter(NullFormatter())
        panel.draw(axes)
        axes.set_title(above[number])
        # Placed by hand, the labels spare matplotlib a measuring of every tick.
        axes.xaxis.set_label_coords(0.5, -0.24 / height)
        axes.yaxis.set_label_coords(-(margins[0] + 0.02) / width, 0.5)
        axes.set_xlabel(across_title if number >= len(panels) - columns else "")
        axes.set_ylabel(fill(titles.beside[number], int(height / 0.062), max_lines=2))
        axes.set_aspect("equal" if look["square"] and number == 0 else "auto")
    if up_title:
        figure.text(0.004, (foot + total) / 2 / total, up_title, rotation=90, va="center", size=8.5)
    if titles.heading:
        figure.text(0.005, 1 - 0.05 / total, _short(titles.heading, 100), weight="bold", va="top")
    if look["stamp"]:
        stamp = {"color": "#b3261e", "weight": "bold", "ha": "right", "va": "top"}
        figure.text(0.995, 1 - 0.05 / total, look["stamp"], **stamp)  # type: ignore[arg-type]
    return figure
