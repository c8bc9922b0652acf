"""Figures of the shocks and their effects (the paper's Figures 1 to 7)."""

from matplotlib.figure import Figure

from jaxmacro.report.style import (
    BLUE,
    INK,
    ORANGE,
    legend_below,
    panels,
    stacked_bars,
    years,
    zero_line,
)
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.report.labels import by_shock_group, shock_name, variable_name

_RESPONDING = (
    *("y_N", "y_S", "y_E", "rxr_N"),
    *("pi_N", "pi_S", "pi_E", "rxr_S"),
    *("gap_N", "R_N", "R_S", "q"),
)


def responses(result: Record, *shocks: str) -> Figure:
    figure, axes = panels([variable_name(name) for name in _RESPONDING], columns=4, height=1.5)
    paths = result.tables["irf"].groupby(["variable", "shock"])
    for panel, variable in zip(axes, _RESPONDING, strict=True):
        zero_line(panel)
        for shock, colour in zip(shocks, (BLUE, ORANGE), strict=False):
            rows = paths.get_group((variable, shock))
            panel.plot(rows["horizon"], rows["value"], color=colour, label=shock_name(shock))
    legend_below(figure)
    return figure


def innovations(result: Record) -> Figure:
    table, shocks = result.tables["innovations"], list(result.tables["shocks"]["shock"])
    figure, axes = panels([shock_name(name) for name in shocks], columns=4, height=1.3)
    for panel, shock in zip(axes, shocks, strict=True):
        zero_line(panel)
        panel.plot(years(table["period"]), table[shock], linewidth=1)
    return figure


def history(result: Record, kind: str) -> Figure:
    names, table = [f"{kind}_{place}" for place in "NSE"], result.tables["historical_decomposition"]
    figure, axes = panels([variable_name(name) for name in names], height=2.1)
    for panel, name in zip(axes, names, strict=True):
        parts = by_shock_group(table[table["variable"] == name], ["period"], "value")
        stacked_bars(panel, years(parts.index), parts)
        panel.plot(years(parts.index), parts.sum(axis=1), color=INK, label="Data, less trend")
    legend_below(figure, columns=6)
    return figure


def exchange_rates(result: Record) -> Figure:
    rates = result.tables["exchange_rates"].groupby("variable")
    figure, axes = panels([variable_name(name) for name, _ in rates], columns=2, share_y=True)
    for panel, (_, rows) in zip(axes, rates, strict=True):
        zero_line(panel)
        panel.plot(years(rows["period"]), rows["observed"], color=INK, label="Data, less trend")
        panel.plot(years(rows["period"]), rows["implied"], label="Implied by the innovations")
    legend_below(figure)
    return figure


def terminal(result: Record) -> Figure:
    table = result.tables["terminal_irf"]
    pairs = [(s, v) for s in ("e_is_N", "e_yf_N", "e_ecb") for v in ("y_N", "pi_N", "q")]
    titles = [f"{shock_name(shock)}:\n{variable_name(variable)}" for shock, variable in pairs]
    figure, axes = panels(titles, columns=3, height=1.9)
    paths = table.groupby(["shock", "variable"])
    ours = result.tables["irf"].query(f"horizon <= {table['horizon'].max()}")
    for panel, pair in zip(axes, pairs, strict=True):
        zero_line(panel)
        for date, rows in paths.get_group(pair).groupby("terminal_date"):
            panel.plot(rows["horizon"], rows["value"], linewidth=1.1, label=f"{date} quarters")
        rows = ours.groupby(["shock", "variable"]).get_group(pair)
        panel.plot(rows["horizon"], rows["value"], "--", color=INK, label="Nominal rate pinned")
    legend_below(figure, columns=6)
    return figure
