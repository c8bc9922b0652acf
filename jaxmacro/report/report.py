"""A result's report, and the files that it makes."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from jaxmacro.errors import InputError, suggest
from jaxmacro.report.charts import Chart
from jaxmacro.report.page import page
from jaxmacro.report.painters import FORMATS, Painter, paint_here
from jaxmacro.report.parts import Section
from jaxmacro.report.plan import Plan
from jaxmacro.report.planning import country_colours, figures_of, plan_of
from jaxmacro.results.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Report(NamedTuple):
    result: Record
    sections: Sequence[Section]

    def charts(self) -> list[Chart]:
        items = (item for section in self.sections for item in section.items)
        return [item for item in items if isinstance(item, Chart)]

    def figures(self) -> dict[str, Chart]:
        return {name: chart for chart in self.charts() for name in figures_of(chart)}

    def _plans(self, charts: Sequence[Chart]) -> list[Plan]:
        colours, simulated = country_colours(self.charts()), self.result.data.simulated
        return [plan_of(chart, colours, simulated=simulated) for chart in charts]

    def draw(self, name: str) -> "Figure":
        from jaxmacro.report.figure import draw
        from jaxmacro.report.sheet import file_of

        available = self.figures()
        if name not in available:
            raise InputError(f"This result has no figure '{name}'. {suggest(name, available)}")
        figure = draw(self._plans([available[name]])[0], name)
        # Without pyplot a notebook has no other way to show it.
        figure._repr_png_ = lambda: file_of(figure, "png")  # type: ignore[attr-defined]
        return figure

    def files(
        self, *, figures: bool, format: str, excel: bool, painter: Painter = paint_here
    ) -> Iterator[tuple[str, bytes]]:
        """Begin the figures, and give each file with its path in a run's folder, those last."""
        if format not in FORMATS:
            raise InputError(f"format cannot be '{format}'. {suggest(str(format), FORMATS)}")
        plans = self._plans(self.charts())
        images = painter([(x, name) for x in plans for name in x.figures if figures], format)

        def finish() -> Iterator[tuple[str, bytes]]:
            yield "report.html", page(self.result, self.sections, plans)
            if excel:
                from jaxmacro.report.workbook import workbook

                yield "tables.xlsx", workbook(self.result)
            yield from ((f"figures/{name}.{format}", x) for name, x in images().items())

        return finish()
