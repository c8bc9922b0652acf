"""Figures of a global VAR's responses, transmission, roots and forecasts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.style import (
    BLUE,
    COLOURS,
    FAINT,
    INK,
    ORANGE,
    band,
    legend_below,
    panels,
    years,
    zero_line,
)
from jaxmacro.results.record import Record
from jaxmacro.studies.gvar.report.tables import rows_of

_NAMES = {
    "gdp": "Real GDP",
    "prices": "Prices",
    "short_rate": "Short rate",
    "long_rate": "Long rate",
    "exchange_rate": "Exchange rate",
    "oil": "Oil price",
}


def variable_name(variable: str) -> str:
    return _NAMES.get(variable, variable)


def regions(rows: pd.DataFrame, variables: Sequence[str]) -> Figure:
    """One shock's responses: a row of panels a variable, a column a region, a colour a variant."""
    names = rows["region"].unique()[:6]
    figure, axes = panels(
        [*names, *[""] * (len(names) * (len(variables) - 1))], columns=len(names), height=2.0
    )
    variants = list(rows.groupby("variant", sort=False)) if "variant" in rows else [("", rows)]
    for number, panel in enumerate(axes):
        row, column = divmod(number, len(names))
        zero_line(panel)
        panel.set_ylabel("" if column else variable_name(variables[row]))
        if column:
            panel.sharey(axes[row * len(names)])
            panel.tick_params(labelleft=False)
        for place, (label, own) in enumerate(variants):
            own = own[(own["region"] == names[column]) & (own["variable"] == variables[row])]
            if place:
                panel.plot(own["horizon"], own["median"], color=COLOURS[place], label=label)
            else:
                band(panel, own["horizon"], own, label=str(label))
    figure.align_ylabels()
    if len(variants) > 1:
        legend_below(figure)
    return figure


def countries(rows: pd.DataFrame) -> Figure:
    """The responses of one variable to one shock, a panel a country."""
    paths = list(rows.groupby("country", sort=False))
    columns = 4 if len(paths) in (4, 7, 8, 11, 12) else 5 if len(paths) <= 25 else 6
    figure, axes = panels([country_name(str(c)) for c, _ in paths], columns=columns, height=1.7)
    for panel, (_, own) in zip(axes, paths, strict=True):
        zero_line(panel)
        band(panel, own["horizon"], own)
        panel.tick_params(labelsize=7.5)
    return figure


def indirect(result: Record) -> Figure:
    groups = list(result.tables["indirect"].groupby("variable", sort=False))
    figure, axes = panels([variable_name(str(v)) for v, _ in groups], columns=2, height=3.4)
    for panel, (_, rows) in zip(axes, groups, strict=True):
        medians = rows.pivot(index="country", columns="effect", values="median")
        zero_line(panel)
        panel.scatter(medians["ratio"], medians["total"], color=BLUE, s=22, zorder=3)
        points = medians[["ratio", "total"]]
        scaled = points / (points.max() - points.min())
        for country, point in points.iterrows():
            gaps = scaled - scaled.loc[country]
            is_crowded = (gaps["ratio"].between(1e-12, 0.08) & (gaps["total"].abs() < 0.07)).any()
            side = {"xytext": (-4, -3), "ha": "right"} if is_crowded else {"xytext": (4, 3)}
            panel.annotate(str(country), tuple(point), textcoords="offset points", **side)
        panel.xaxis.get_major_locator().set_params(integer=False)  # type: ignore[call-arg]
        panel.margins(0.1)
        panel.set(xlabel="Through third countries, as a share of the total", ylabel="Total effect")
    return figure


def links(result: Record, variable: str) -> Figure:
    groups = list(rows_of(result, "links", variable=variable).groupby("country", sort=False))[:20]
    figure, axes = panels([country_name(str(c)) for c, _ in groups], columns=5, height=1.9)
    for panel, (country, rows) in zip(axes, groups, strict=True):
        by_pair = rows.groupby(["reporter", "partner"])["contribution"].sum()
        top = by_pair[by_pair.abs().nlargest(6).index][::-1]
        for own, colour, label in [
            (True, BLUE, "The country's own weight"),
            (False, ORANGE, "Another country's"),
        ]:
            places = np.flatnonzero((top.index.get_level_values(0) == country) == own)
            if len(places):
                panel.barh(places, top.iloc[places], color=colour, label=label)
        panel.set_yticks(range(len(top)), [f"{a} on {b}" for a, b in top.index])
        panel.xaxis.get_major_locator().set_params(integer=False, nbins=3)  # type: ignore[call-arg]
        panel.tick_params(labelsize=7.5)
        panel.axvline(0, color=INK, linewidth=0.7)
        panel.grid(False)
    legend_below(figure)
    return figure


def roots(result: Record) -> Figure:
    others = result.tables["roots"].query("not common_trend")
    figure, (plane, sizes) = panels(
        ["In the complex plane", "Moduli, largest first"], columns=2, height=3.0
    )
    angle = np.linspace(0, 2 * np.pi, 200)
    plane.plot(np.cos(angle), np.sin(angle), color=FAINT, linewidth=1)
    plane.scatter(others["real"], others["imaginary"], color=BLUE, s=9, zorder=3)
    plane.set_aspect("equal", adjustable="datalim")
    sizes.axhline(1, color=FAINT, linewidth=1)
    sizes.plot(np.arange(1, len(others) + 1), others["modulus"], ".", color=BLUE, markersize=4)
    sizes.set_ylim(bottom=0)
    return figure


def forecasts(result: Record, variable: str, places: Sequence[str]) -> Figure:
    figure, axes = panels([country_name(place) for place in places], columns=3, height=1.9)
    for panel, place in zip(axes, places, strict=True):
        past = rows_of(result, "series", country=place, variable=variable)
        future = rows_of(result, "forecast", country=place, variable=variable)
        past = past.tail(3 * len(future))
        last = past.tail(1).assign(lower=past["value"].iloc[-1], upper=past["value"].iloc[-1])
        future = pd.concat([last, future]).rename(columns={"value": "median"})
        panel.plot(years(past["period"]), past["value"], color=INK, label="Data")
        band(panel, years(future["period"]), future, label="Forecast")
        panel.ticklabel_format(useOffset=False)
    legend_below(figure)
    return figure
