"""Draw the layers of one panel with matplotlib."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from jaxmacro.report.colours import DIVERGING, INK
from jaxmacro.report.plan import Layer

_YEAR = 31_556_952_000.0
_DASHES: dict[str, Any] = {"solid": "-", "dash": "--", "dot": ":"}
_BANDS = (("outer_lower", "outer_upper", 0.1), ("lower", "upper", 0.18))


def _boxes(left: Any, right: Any, low: Any, high: Any) -> np.ndarray:
    corners = np.broadcast_arrays(left, low, right, low, right, high, left, high)
    return np.stack(corners, axis=1).reshape(-1, 4, 2)


class Panel:
    """Gathers a panel's artists and their extent, so that the layout is known before drawing."""

    def __init__(self, layers: list[Layer], place: tuple[int, ...]) -> None:
        self.place = place
        self.artists: list[Artist] = []
        self.notes: list[tuple[str, float, float]] = []
        self.legend: dict[str, Artist] = {}
        self.categories: dict[str, dict[str, int]] = {"x": {}, "y": {}}
        self._extent: dict[str, list[np.ndarray]] = {"x": [], "y": []}
        drawn = [(layer, rows) for layer in layers if len(rows := layer.rows_at(place))]
        self.kinds = {layer.kind for layer, _ in drawn}
        self.sideways = any(layer.style.get("sideways") for layer, _ in drawn)
        self.whole_x = True
        for layer, rows in drawn:
            getattr(self, f"_{layer.kind}")(layer, rows)

    def limits(self, axis: str) -> tuple[float, float]:
        values = np.concatenate([np.ravel(part) for part in self._extent[axis]])
        values = values[np.isfinite(values)]
        return (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)

    def _positions(self, layer: Layer, rows: np.ndarray, axis: str) -> np.ndarray:
        values = layer.numbers[axis][rows]
        if axis in layer.labels:
            known, labels = self.categories[axis], layer.labels[axis]
            values = np.array([known.setdefault(labels[int(x)], len(known)) for x in values], float)
        elif axis == "x" and layer.frequency:
            values = 1970 + values / _YEAR
        elif axis == "x":
            self.whole_x &= bool((values == values.round()).all())
        self._extent[axis].append(values)
        return values

    def _series(self, layer: Layer, rows: np.ndarray) -> Iterator[tuple[np.ndarray, str, str]]:
        """Each series' places among the rows, its colour, and its name in the legend."""
        own, shared = layer.series[rows], layer.style["legend"]
        for number in np.unique(own):
            choice = number if layer.coloured_by is None else self.place[layer.coloured_by]
            name = layer.names[number] if shared is None else shared
            yield np.flatnonzero(own == number), layer.colours[choice], name

    def _add(self, artist: Artist, name: str, key: Artist | None = None) -> None:
        self.artists.append(artist)
        if name:
            self.legend.setdefault(name, key or artist)

    def _line(self, layer: Layer, rows: np.ndarray) -> None:
        x, y, style = *(self._positions(layer, rows, axis) for axis in "xy"), layer.style
        for own, colour, name in self._series(layer, rows):
            for lower, upper, alpha in _BANDS:
                if lower in layer.numbers:
                    ends = np.stack([layer.numbers[end][rows[own]] for end in (lower, upper)])
                    self._band(x[own], ends, {"color": colour, "alpha": alpha})
            line = Line2D(
                x[own],
                y[own],
                color=colour,
                linewidth=0.8 if style["thin"] else 1.5,
                linestyle=_DASHES[style["dash"]],
                marker="o" if style["dots"] or len(own) == 1 else "",
                markersize=3,
            )
            self._add(line, name)

    def _band(self, x: np.ndarray, ends: np.ndarray, paint: dict[str, Any]) -> None:
        self._extent["y"].append(ends)
        known = np.flatnonzero(np.isfinite(ends).all(axis=0))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            if len(run) == 1:
                self.artists.append(Line2D(x[run].repeat(2), ends[:, run[0]], lw=7, **paint))
            elif len(run):
                outline = [*zip(x[run], ends[0, run], strict=True)]
                outline += zip(x[run[::-1]], ends[1, run[::-1]], strict=True)
                self.artists.append(PolyCollection([outline], linewidth=0, **paint))

    def _bars(self, layer: Layer, rows: np.ndarray) -> None:
        x, y = self._positions(layer, rows, "x"), np.nan_to_num(layer.numbers["y"][rows])
        spots, at = np.unique(x, return_inverse=True)
        step = np.median(np.diff(spots)) if len(spots) > 1 else 1.0
        width = step * (1.02 if len(spots) > 12 and "x" not in layer.labels else 0.8)
        series, stacks = list(self._series(layer, rows)), np.zeros((2, len(spots)))
        for number, (own, colour, name) in enumerate(series):
            left, base, share = x[own] - width / 2, np.zeros(len(own)), width
            if layer.style["stacked"]:
                side = (y[own] < 0).astype(int)
                base = stacks[side, at[own]]
                stacks[side, at[own]] += y[own]
            else:
                share = width / len(series)
                left += number * share
            boxes = _boxes(left, left + share, base, base + y[own])
            self._extent["x"].append(boxes[..., 0])
            self._extent["y"].append(boxes[..., 1])
            boxes = boxes[..., ::-1] if self.sideways else boxes
            bars = PolyCollection(list(boxes), color=colour, linewidth=0, antialiased=False)
            self._add(bars, name, Patch(color=colour))

    def _points(self, layer: Layer, rows: np.ndarray) -> None:
        x, y, style = *(self._positions(layer, rows, axis) for axis in "xy"), layer.style
        size = 9 if style["ring"] else 2.5 if style["small"] else 5
        for own, colour, name in self._series(layer, rows):
            look: dict[str, Any] = {
                "color": colour,
                "mfc": "none" if style["ring"] else colour,
                "ms": size,
            }
            self._add(Line2D(x[own], y[own], ls="", marker="o", zorder=3, **look), name)
        if "text" in layer.numbers:
            texts = (layer.labels["text"][int(code)] for code in layer.numbers["text"][rows])
            self.notes += zip(texts, x, y, strict=True)

    def _heat(self, layer: Layer, rows: np.ndarray) -> None:
        x, y = (self._positions(layer, rows, axis) for axis in "xy")
        cells = _boxes(x - 0.5, x + 0.5, y - 0.5, y + 0.5)
        if "series" in layer.headings:
            for own, colour, name in self._series(layer, rows):
                tiles = PolyCollection(list(cells[own]), facecolor=colour, edgecolor="white")
                self._add(tiles, name, Patch(color=colour))
            return
        scale = LinearSegmentedColormap.from_list("", DIVERGING)
        largest = np.nanmax(np.abs(layer.numbers["value"])) or 1.0
        shades = scale(0.5 + layer.numbers["value"][rows] / largest / 2)
        self.artists.append(PolyCollection(list(cells), facecolor=shades, edgecolor="white"))
        for step in np.linspace(0, 1, 5):
            self.legend[f"{(2 * step - 1) * largest:.2g}"] = Patch(color=scale(step))

    def draw(self, axes: Axes) -> None:
        for artist in self.artists:
            if isinstance(artist, PolyCollection):
                axes.add_collection(artist, autolim=False)
            elif isinstance(artist, Line2D):
                axes.add_line(artist)
        spots = np.array([note[1:] for note in self.notes]).reshape(-1, 2)
        scaled = spots / np.abs([np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim())])
        for (text, x, y), own in zip(self.notes, scaled, strict=True):
            right, up = (scaled - own).T
            is_crowded = ((right > 0) & (right < 0.14) & (np.abs(up) < 0.05)).any()
            side = {"xytext": (-4, -3), "ha": "right"} if is_crowded else {"xytext": (4, 3)}
            axes.annotate(text, (x, y), textcoords="offset points", size=7.5, color=INK, **side)
