"""A study's result, as users meet it in scripts and notebooks."""

from html import escape
from pathlib import Path
from textwrap import fill
from typing import TYPE_CHECKING, Any

from jaxmacro.results import storage
from jaxmacro.results.diagnostics import as_arviz
from jaxmacro.results.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from jaxmacro.report.report import Report


def _report(result: Record) -> "Report":
    """The package's one upward import, which lets a result draw itself."""
    from jaxmacro.studies.common.registry import report_of

    return report_of(result)


class Result(Record):
    """Tables, draws and findings of one run, with the settings and data behind them."""

    @property
    def figures(self) -> list[str]:
        """The names that `plot` takes."""
        return list(_report(self).figures())

    def plot(self, name: str) -> "Figure":
        """One of the report's figures."""
        return _report(self).draw(name)

    def to_arviz(self) -> Any:
        """The draws as the `posterior` group of ArviZ's container."""
        return as_arviz(self.draws)

    def save(
        self, folder: str | Path, *, figures: bool = True, format: str = "png", excel: bool = False
    ) -> Path:
        """Write the report, figures, tables and draws, replacing only an earlier run's files.

        Args:
            folder: Where to.
            figures: Whether to draw the charts as files in figures/ too.
            format: Theirs: png, pdf or svg.
            excel: Whether to add the tables as one workbook, tables.xlsx.
        """
        files = _report(self).files(figures=figures, format=format, excel=excel)
        return storage.write(self, Path(folder), files)

    def __repr__(self) -> str:
        def paragraph(text: str, lead: str = "") -> str:
            return fill(lead + text, 100, subsequent_indent="  ", break_on_hyphens=False)

        lines = [self.title, *([paragraph(self.data.notice)] if self.data.notice else [])]
        lines += [paragraph(text, "Warning: ") for text in self.warnings]
        return "\n".join(lines + [paragraph(text, "- ") for text in self.findings])

    def _repr_html_(self) -> str:
        cautions = [self.data.notice, *(f"Warning: {text}" for text in self.warnings)]
        return (
            f"<h4>{escape(self.title)}</h4>"
            + "".join(f"<p><em>{escape(text)}</em></p>" for text in cautions if text)
            + f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in self.findings)}</ul>"
            + f"<p><small><code>.tables</code>: {escape(', '.join(self.tables))}<br>"
            + "<code>.figures</code> lists what <code>.plot</code> can draw.</small></p>"
        )


def load(folder: str | Path) -> Result:
    """Open a saved run."""
    return Result(**storage.read(Path(folder)))
