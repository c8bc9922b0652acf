"""The figures of the pass-through study."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.style import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    band,
    legend_below,
    panels,
    stacked_bars,
    years,
    zero_line,
)
from jaxmacro.results.record import Record

NAMES = {
    "domestic_supply": "Domestic supply",
    "domestic_demand": "Domestic demand",
    "monetary_policy": "Monetary policy",
    "exchange_rate": "Exchange rate",
    "global_demand": "Global demand",
    "oil": "Oil",
    "constant_and_initial": "Constant and initial conditions",
    "gdp": "GDP",
    "inflation": "Inflation",
    "relative_rate": "Relative rate",
    "relative_gdp": "Relative GDP",
}
_RECENT_QUARTERS = 24


def _rows(result: Record, table: str, **wanted: str) -> pd.DataFrame:
    rows = result.tables[table]
    return rows[(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)]


def decomposition(result: Record, scheme: str) -> Figure:
    rows = _rows(result, "decomposition", scheme=scheme)
    parts = rows.pivot(index="period", columns="source", values="value")[rows["source"].unique()]
    figure, axes = panels(["The whole sample", "The last six years"], height=2.5)
    for panel, shown in zip(axes, (parts, parts.iloc[-_RECENT_QUARTERS:]), strict=True):
        x = years(shown.index)
        stacked_bars(panel, x, shown.rename(columns=NAMES))
        panel.plot(x, shown.sum(axis=1), color=INK, lw=1, label="Change in the exchange rate")
    legend_below(figure, columns=4)
    return figure


def common(result: Record, component: str) -> Figure:
    titles = {
        "factor": "Common factor",
        "common_part": "Common part of the sensitivity",
        "persistence": "Persistence",
    }
    figure, axes = panels(list(titles.values()), columns=3, height=2.3)
    for panel, table in zip(axes, titles, strict=True):
        rows = _rows(result, table, component=component)
        zero_line(panel)
        band(panel, years(rows["period"]), rows, label="Median and 68% band")
    if "union_inflation" in result.tables:
        factor = _rows(result, "factor", component=component).set_index("period")["median"]
        union = _rows(result, "union_inflation", component=component).set_index("period")["value"]
        if len(both := union.index.intersection(factor.index)) > 1:
            union, factor = union[both], factor[both]
            scaled = (union - union.mean()) / union.std() * factor.std() + factor.mean()
            axes[0].plot(years(both), scaled, color=INK, lw=0.7, label="Euro area rate, rescaled")
    legend_below(figure)
    return figure


def by_country(result: Record, table: str, component: str) -> Figure:
    """`sensitivity`, beside the univariate regressions if there are any, or `country_part`."""
    codes, is_total = result.settings["countries"], table == "sensitivity"
    columns = 3 if len(codes) < 10 else 5
    figure, axes = panels([country_name(c) for c in codes], columns=columns, height=1.5)
    lines = {table: ("Factor model", BLUE)}
    if is_total and "univariate_sensitivity" in result.tables:
        lines = {"univariate_sensitivity": ("Each country alone", ORANGE)} | lines
    for name, (label, colour) in lines.items():
        paths = _rows(result, name, component=component).groupby("country")
        for panel, code in zip(axes, codes, strict=True):
            rows = paths.get_group(code)
            band(panel, years(rows["period"]), rows, colour=colour, label=label)
    periods = years(_rows(result, "factor", component=component)["period"])
    for panel in axes:
        zero_line(panel)
        panel.set_xlim(periods[0], periods[-1])
        panel.tick_params(labelsize=8)
    if len(lines) > 1:
        legend_below(figure)
    return figure


def shocks(result: Record) -> Figure:
    figure, (panel,) = panels(["The exchange rate shock, in standard deviations"])
    zero_line(panel)
    models = result.tables["shocks"].groupby("model", sort=False)
    for (model, rows), colour in zip(models, (BLUE, ORANGE, GREEN), strict=False):
        if colour == BLUE:
            band(panel, years(rows["period"]), rows, label=str(model))
        else:
            panel.plot(years(rows["period"]), rows["median"], color=colour, lw=0.9, label=model)
    legend_below(figure)
    return figure


def drifting_responses(result: Record) -> Figure:
    responses, volatility = result.tables["drifting_irf"], result.tables["volatility"]
    variables, periods = responses["variable"].unique(), responses["period"].unique()
    titles = [NAMES[variable] for variable in variables]
    figure, axes = panels([*titles, *[""] * len(titles)], columns=len(titles), height=1.9)
    shown = periods[np.linspace(0, len(periods) - 1, 6).astype(int)]
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(shown)))
    for variable, above, below in zip(variables, axes, axes[len(titles) :], strict=False):
        own = responses[responses["variable"] == variable]
        zero_line(above)
        for period, colour in zip(shown, colours, strict=True):
            rows = own[own["period"] == period]
            above.plot(rows["horizon"], rows["median"], color=colour, lw=1.1, label=period)
        rows = volatility[volatility["variable"] == variable]
        band(below, years(rows["period"]), rows)
        below.set_ylim(bottom=0)
    axes[0].set_ylabel("Response")
    axes[len(titles)].set_ylabel("Error deviation")
    legend_below(figure, columns=len(shown))
    return figure
