"""Draw a result's figures, and put them on one HTML page that opens offline."""

from base64 import b64encode
from collections.abc import Sequence
from io import BytesIO
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from jaxmacro.errors import InputError, suggest
from jaxmacro.report.parts import Chart, Section
from jaxmacro.report.style import STYLE, arrange
from jaxmacro.results.record import Record


def _png(figure: Figure) -> bytes:
    image = BytesIO()
    with mpl.rc_context(STYLE):
        figure.savefig(
            image,
            format="png",
            dpi=140,
            metadata={"Software": None},
            pil_kwargs={"compress_level": 3},
        )
    return image.getvalue()


def _drawn(chart: Chart, result: Record) -> Figure:
    with mpl.rc_context(STYLE):
        figure = chart.draw()
        arrange(figure, stamp="SIMULATED DATA" if result.data.simulated else "")
    return figure


def _cell(value: Any, digits: int = 2) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:z,.{digits}f}"
    return f"{value:,}" if isinstance(value, int) and abs(value) > 9999 else str(value)


def _setting(value: Any) -> str:
    if value in (None, [], {}, ()):
        return "none"
    if isinstance(value, dict):
        return "; ".join(f"{key}: {_setting(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_setting, value))
    return _cell(value) if isinstance(value, bool) else str(value)


class Report(NamedTuple):
    result: Record
    sections: Sequence[Section]

    def charts(self) -> dict[str, Chart]:
        items = (item for section in self.sections for item in section.items)
        return {item.name: item for item in items if isinstance(item, Chart)}

    def draw(self, name: str) -> Figure:
        available = self.charts()
        if name not in available:
            raise InputError(f"This result has no figure '{name}'. {suggest(name, available)}")
        figure = _drawn(available[name], self.result)
        # Without pyplot a notebook has no other way to show it.
        figure._repr_png_ = lambda: _png(figure)  # type: ignore[attr-defined]
        return figure

    def render(self) -> dict[str, bytes]:
        """The report's files, by their path in a run's folder."""
        images = {name: _png(_drawn(chart, self.result)) for name, chart in self.charts().items()}
        environment = Environment(
            loader=PackageLoader("jaxmacro.report", ""), autoescape=True, undefined=StrictUndefined
        )
        environment.filters.update(cell=_cell, setting=_setting)
        environment.tests.update(
            chart=lambda item: isinstance(item, Chart), numeric=pd.api.types.is_numeric_dtype
        )
        page = environment.get_template("page.html").render(
            result=self.result,
            sections=self.sections,
            images={name: b64encode(image).decode() for name, image in images.items()},
        )
        return {"report.html": page.encode()} | {
            f"figures/{n}.png": png for n, png in images.items()
        }
