"""Figures of the test, the regimes and the optimised rules."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from jaxmacro.report.style import COLOURS, INK, ORANGE, legend_below, panels
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.report.labels import AREAS, MEASURES, regime_name

_MOST_SENSITIVE = 12


def _rows(panel: Axes, labels: list[str]) -> np.ndarray:
    """Lay a panel out for horizontal bars, with the first label on top."""
    panel.set_yticks(range(len(labels)), labels)
    panel.set_ylim(len(labels) - 0.5, -0.5)
    panel.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    panel.grid(False, axis="y")
    panel.grid(True, axis="x")
    return np.arange(len(labels))


def variances(result: Record) -> Figure:
    figure, axes = panels(list(MEASURES.values()), columns=3, height=3.4, share_y=True)
    table = result.tables["variances"].pivot(
        index="regime", columns=["variable", "region"], values="value"
    )
    for panel, measure in zip(axes, MEASURES, strict=True):
        places = _rows(panel, [regime_name(result, number) for number in table.index])
        for offset, area in enumerate(AREAS, -1):
            panel.barh(places + 0.27 * offset, table[measure, area], 0.27, label=area)
    legend_below(figure)
    return figure


def wald(result: Record) -> Figure:
    titles = ["Wald statistics of the simulated samples", "The data's statistics, as z-scores"]
    figure, (left, right) = panels(titles, columns=2, height=3.0)
    simulated = result.draws["wald"].to_numpy().ravel()
    actual = result.tables["wald"].set_index("params").loc[result.settings["params"], "wald"]
    left.hist(np.clip(simulated, None, np.quantile(simulated, 0.995)), bins=40)
    if actual < 2 * left.get_xlim()[1]:
        left.axvline(actual, color=ORANGE)
    left.text(
        0.98, 0.95, f"Data: {actual:,.1f}", color=ORANGE, ha="right", transform=left.transAxes
    )
    table = result.tables["auxiliary"]
    rows = table.loc[table["z"].abs().nlargest(_MOST_SENSITIVE).index].sort_index()
    right.barh(_rows(right, list(rows["statistic"])), rows["z"], 0.6)
    right.axvline(0, color=INK, linewidth=0.7)
    return figure


def frontier(result: Record) -> Figure:
    figure, (panel,) = panels(["Variance of inflation"], height=3.4)
    optima = result.tables["optimal_losses"].set_index("regime")
    for colour, (number, rows) in zip(
        COLOURS, result.tables["frontier"].groupby("regime"), strict=False
    ):
        label = regime_name(result, number)
        panel.plot(rows["output_gap"], rows["inflation"], ".-", color=colour, label=label)
        panel.plot(
            *optima.loc[number, ["output_gap", "inflation"]], "o", color=colour, mfc="none", ms=9
        )
    panel.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    panel.margins(x=0.03)
    panel.set_xlabel("Variance of the output gap")
    legend_below(figure)
    return figure


def sensitivity(result: Record) -> Figure:
    numbers = list(result.tables["frontier"]["regime"].unique())
    table = result.tables["sensitivity"].pivot(
        index="parameter", columns="regime", values="elasticity"
    )[numbers]
    table = table.loc[table.abs().max(axis=1).nlargest(_MOST_SENSITIVE).index]
    titles = [regime_name(result, number) for number in numbers]
    figure, axes = panels(titles, columns=3, height=3.0, share_y=True)
    for panel, number in zip(axes, numbers, strict=True):
        panel.barh(_rows(panel, list(table.index)), table[number], 0.6)
        panel.axvline(0, color=INK, linewidth=0.7)
    return figure
