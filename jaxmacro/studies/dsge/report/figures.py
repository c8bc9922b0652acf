"""Figures of a solved or estimated DSGE model."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from jaxmacro.report import style
from jaxmacro.results.record import Record

MOST_SOURCES = 8


def _grid(titles: Sequence[str], height: float = 1.7) -> tuple[Figure, list[Axes]]:
    columns = 2 if len(titles) == 4 else 3 if len(titles) <= 9 else 4
    return style.panels(titles, columns=columns, height=height if len(titles) > 3 else 2.2)


def _variable_panels(result: Record, height: float = 1.7) -> tuple[Figure, dict[str, Axes]]:
    names, described = result.settings["variables"], result.settings["names"]
    short = {
        name: text if len(text) <= 24 else text[:21] + "..."
        for name, text in described.items()
        if text.lower() != name.lower()
    }
    figure, axes = _grid([f"{short[n]} ({n})" if n in short else n for n in names], height)
    return figure, dict(zip(names, axes, strict=True))


def _times(periods: pd.Index) -> np.ndarray:
    return style.years(periods) if isinstance(periods, pd.PeriodIndex) else periods.to_numpy()


def _main_sources(parts: pd.DataFrame) -> pd.DataFrame:
    """The largest columns, with the others summed."""
    if parts.shape[1] <= MOST_SOURCES:
        return parts
    largest = parts.abs().mean().nlargest(MOST_SOURCES - 1).index
    rest = parts.drop(columns=largest).sum(axis=1)
    return parts[[name for name in parts if name in largest]].assign(**{"all others": rest})


def _wide(table: pd.DataFrame, time: str, source: str, value: str) -> pd.DataFrame:
    wide = table.pivot(index=["variable", time], columns=source, values=value)
    return _main_sources(wide[table[source].unique()])


def responses(result: Record, shock: str) -> Figure:
    table = result.tables.get("irf_bands", result.tables["irf"])
    table = table[table["shock"] == shock]
    figure, axes = _variable_panels(result)
    numbers = table[table.columns[3:]]
    rounding = numbers.abs() < 1e-11 * numbers.abs().max(axis=None)
    table = table.assign(**numbers.mask(rounding, 0.0))
    for name, panel in axes.items():
        rows = table[table["variable"] == name]
        style.zero_line(panel)
        if "value" in rows:
            panel.plot(rows["horizon"], rows["value"], marker="o" if len(rows) == 1 else "")
        else:
            style.band(panel, rows["horizon"], rows)
    return figure


def variance_decomposition(result: Record) -> Figure:
    table = result.tables["variance_decomposition"]
    table = table[table["variable"].isin(result.settings["variables"])]
    shares = 100 * _wide(table, "horizon", "shock", "share")
    figure, axes = _variable_panels(result)
    for name, panel in axes.items():
        style.stacked_bars(panel, shares.loc[name].index.to_numpy(), shares.loc[name])
        panel.set_ylim(0, 100)
    style.legend_below(figure, MOST_SOURCES)
    return figure


def path(result: Record) -> Figure:
    table, steady = result.tables["path"], result.tables["steady_state"].set_index("variable")
    figure, axes = _variable_panels(result)
    for name, panel in axes.items():
        rows = table[table["variable"] == name]
        panel.axhline(steady.at[name, "value"], color="#888888", linewidth=0.7)
        panel.plot(rows["period"], rows["value"])
    return figure


def posterior(result: Record) -> Figure:
    names, priors = list(result.tables["posterior"]["parameter"]), result.tables["prior_density"]
    figure, axes = _grid(names, height=1.35)
    for name, panel in zip(names, axes, strict=True):
        own = result.draws[f"{name}_" if name in ("irf", *result.draws.dims) else name]
        draws, prior = own.to_numpy().ravel(), priors[priors["parameter"] == name]
        heights, edges = np.histogram(draws, min(math.isqrt(len(draws)), 25), density=True)
        panel.stairs(heights, edges, fill=True, color=style.BLUE, alpha=0.7, label="Posterior")
        panel.plot(prior["value"], prior["density"], color=style.ORANGE, label="Prior")
        panel.set(yticks=[], ylim=(0, 1.15 * heights.max()))
        panel.xaxis.set_major_locator(MaxNLocator(4))
    style.legend_below(figure)
    return figure


def shocks(result: Record) -> Figure:
    table = result.tables["shocks"]
    wide = table.pivot(index="period", columns="shock", values="value")[table["shock"].unique()]
    figure, axes = _grid(list(wide))
    for panel, (_, values) in zip(axes, wide.items(), strict=True):
        style.zero_line(panel)
        panel.plot(_times(wide.index), values, linewidth=0.9)
    return figure


def historical_decomposition(result: Record) -> Figure:
    observed = list(result.tables["observations"]["variable"].unique())
    table = result.tables["historical_decomposition"]
    parts = _wide(table[table["variable"].isin(observed)], "period", "source", "value")
    figure, axes = style.panels(observed, columns=1 if len(observed) < 4 else 2, height=1.9)
    for name, panel in zip(observed, axes, strict=True):
        own = parts.loc[name]
        style.stacked_bars(panel, _times(own.index), own)
        panel.plot(_times(own.index), own.sum(axis=1), color=style.INK, linewidth=0.8)
    style.legend_below(figure, MOST_SOURCES)
    return figure
