"""A matplotlib figure in our style, which can be drawn on again and again.

Making axes and their ticks takes as long as drawing them, so a run's files share one figure.
"""

from collections.abc import Callable
from functools import wraps
from io import BytesIO
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from jaxmacro.report.colours import FAINT, PALE

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_STYLE: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.edgecolor": FAINT,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.labelsize": 8.5,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlepad": 4,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "font.size": 9,
    "grid.color": PALE,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "jaxmacro",
    "text.parse_math": False,  # names come from users' files
    "xtick.bottom": False,
    "xtick.labelsize": 8,
    "xtick.major.size": 0,
    "ytick.labelsize": 8,
    "ytick.left": False,
    "ytick.major.size": 0,
}
_SAVING: dict[str, dict[str, Any]] = {
    "png": {"dpi": 120, "metadata": {"Software": None}, "pil_kwargs": {"compress_level": 1}},
    "pdf": {"metadata": {"CreationDate": None}},
    "svg": {"metadata": {"Date": None}},
}


def styled(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Matplotlib's settings are the user's again afterwards."""

    @wraps(function)
    def within(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Returned:
        with mpl.rc_context(_STYLE):
            return function(*arguments, **keywords)

    return within


@styled
def file_of(figure: Figure, format: str) -> bytes:
    figure.savefig(image := BytesIO(), format=format, **_SAVING[format])
    return image.getvalue()


class Sheet:
    @styled
    def __init__(self) -> None:
        self._figure = Figure(figsize=(2, 2))
        FigureCanvasAgg(self._figure)
        self._spare: list[Axes] = []

    def wiped(self) -> Figure:
        """The figure, empty. Its axes keep their settings, all of which a drawing must set."""
        figure = self._figure
        for axes in reversed(figure.axes):
            for artist in (*axes.lines, *axes.collections, *axes.texts):
                artist.remove()
            figure.delaxes(axes)
            self._spare.append(axes)
        for part in (*figure.texts, *figure.legends):
            part.remove()
        return figure

    def axes(self, box: tuple[float, float, float, float]) -> Axes:
        axes = self._figure.add_axes(self._spare.pop() if self._spare else box)
        axes.set_position(box)
        return axes

    @styled
    def prepare(self, count: int) -> None:
        """Make some axes, and load the fonts and all else that a first figure would wait for."""
        for _ in range(count):
            axes = self.axes((0.2, 0.2, 0.6, 0.6))
            for axis in (axes.xaxis, axes.yaxis):
                axis.get_major_ticks(7)
            axes.set_visible(len(self._figure.axes) == 1)
        file_of(self._figure, "png")
        for axes in self._figure.axes:
            axes.set_visible(True)
