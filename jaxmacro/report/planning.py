"""Turn charts into plans: labels into words, periods into times, and series into colours."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report import colours
from jaxmacro.report.charts import Bars, Chart, HeatMap, Line, Mark, Points
from jaxmacro.report.plan import Facet, Layer, Plan

_KINDS = {Line: "line", Bars: "bars", Points: "points", HeatMap: "heat"}
_STYLES = ("dash", "thin", "dots", "stacked", "sideways", "ring", "small")
_LOOK = ("x_title", "y_title", "y_range", "share_y", "zero", "square", "columns")
_DAY = 86_400_000.0


def _values(chart: Chart, column: str) -> list[Any]:
    """Those of a column over all marks, in the order in which they first come."""
    parts = (mark.rows[column].unique() for mark in chart.marks if column in mark.rows)
    return list(dict.fromkeys(value for part in parts for value in part))


def _words(chart: Chart, column: str, values: Sequence[Any]) -> list[str]:
    if column == "country":
        return [country_name(value) for value in values]
    if callable(chart.words):
        return [chart.words(value) for value in values]
    return [str(chart.words.get(value, value)) for value in values]


def _numbered(column: pd.Series, values: Sequence[Any]) -> np.ndarray:
    codes, own = pd.factorize(column)
    places = {value: number for number, value in enumerate(values)}
    return np.array([places[value] for value in own], np.int32)[codes]


def _roles(mark: Mark) -> dict[str, str]:
    roles = {"x": mark.x, "y": mark.y}
    roles |= {x: name for x in ("value", "text") if (name := getattr(mark, x, None))}
    if isinstance(mark, Line):
        for prefix, ends in (("", mark.band), ("outer_", mark.outer_band)):
            if ends and ends[0] in mark.rows:
                roles |= {f"{prefix}lower": ends[0], f"{prefix}upper": ends[1]}
    return roles


class _Planner:
    """Plans one chart, whose series keep their colours from mark to mark."""

    def __init__(self, chart: Chart, of_countries: Mapping[str, str]) -> None:
        self.chart, self.of_countries = chart, of_countries
        facets = [*chart.pickers, *([chart.panels] if chart.panels else [])]
        self.facets = {column: _values(chart, column) for column in facets}
        self.given: dict[Any, str] = {}
        taken = []
        for mark in chart.marks:
            if isinstance(mark.colour, Mapping):
                self.given |= mark.colour
            elif mark.colour:
                taken.append(mark.colour)
            elif mark.by == "country":
                taken += [of_countries[code] for code in mark.rows["country"].unique()]
            elif mark.by is None:
                taken.append(colours.BLUE)
        self.free = iter(colours.apart_from([*taken, *self.given.values()]))

    def _colours(self, mark: Mark, series: Sequence[Any]) -> list[str]:
        if mark.colour == "ramp":
            return colours.ramp(len(series))
        if isinstance(mark.colour, str) or mark.by is None:
            return [str(mark.colour or colours.BLUE)] * len(series)
        known = dict(self.of_countries if mark.by == "country" else {}) | self.given
        for value in series:
            if value not in known:
                known[value] = self.given[value] = next(self.free)
        return [known[value] for value in series]

    def _layer(self, mark: Mark) -> Layer:
        rows, roles, numbers, labels, frequency = mark.rows, _roles(mark), {}, {}, ""
        for role, name in roles.items():
            column = rows[name]
            is_cell = isinstance(mark, HeatMap) and role != "value"
            if isinstance(column.dtype, pd.PeriodDtype) and not is_cell:
                numbers[role] = column.array.asfreq("D", "start").asi8 * _DAY
                frequency = letter if (letter := column.array.freqstr[0]) in "YQM" else "D"
            elif pd.api.types.is_numeric_dtype(column) and not is_cell:
                numbers[role] = column.to_numpy(float, na_value=np.nan)
            else:
                codes, values = pd.factorize(column)
                numbers[role] = codes.astype(float)
                labels[role] = _words(self.chart, name, list(values))
        if mark.by is None:
            series, values, names = np.zeros(len(rows), np.int32), [None], [mark.label]
        else:
            values = list(rows[mark.by].unique())
            if isinstance(mark, HeatMap) and isinstance(mark.colour, Mapping):
                values.sort(key=[*mark.colour, *values].index)
            series, names = _numbered(rows[mark.by], values), _words(self.chart, mark.by, values)
        own_colours, coloured_by = self._colours(mark, values), None
        is_alone = len(self.chart.marks) == 1 and not (mark.by or mark.colour or mark.label)
        if is_alone and "country" in self.facets and isinstance(mark, Line):
            own_colours = [self.of_countries[code] for code in self.facets["country"]]
            coloured_by = list(self.facets).index("country")
        style = {x.name: getattr(mark, x.name) for x in fields(mark) if x.name in _STYLES}
        # Series that all look alike share one place in the legend, and keep their names on hover.
        style["legend"] = (
            mark.label if mark.by and len(set(own_colours)) == 1 < len(names) else None
        )
        return Layer(
            kind=_KINDS[type(mark)],
            style=style,
            numbers=numbers,
            labels=labels,
            frequency=frequency,
            headings=roles | ({"series": mark.by} if mark.by else {}),
            series=series,
            names=names,
            colours=own_colours,
            coloured_by=coloured_by,
            places=[
                _numbered(rows[column], values) if column in rows else None
                for column, values in self.facets.items()
            ],
        )

    def _chosen(self, wanted: Mapping[str, Any]) -> dict[int, list[int]]:
        lists = {column: x if isinstance(x, list) else [x] for column, x in wanted.items()}
        return {
            number: [place for place, value in enumerate(values) if value in lists[column]]
            for number, (column, values) in enumerate(self.facets.items())
            if column in lists
        }

    def plan(self, stamp: str) -> Plan:
        chart, start = self.chart, self._chosen(self.chart.start)
        facets = [
            Facet(
                column.replace("_", " ").capitalize(),
                _words(chart, column, values),
                next(iter(start.get(number, ())), 0),
                column in chart.pickers,
            )
            for number, (column, values) in enumerate(self.facets.items())
        ]
        return Plan(
            chart.name,
            chart.caption,
            facets,
            [self._layer(mark) for mark in chart.marks if len(mark.rows)],
            {name: getattr(chart, name) for name in _LOOK} | {"stamp": stamp},
            {name: self._chosen(wanted) for name, wanted in figures_of(chart).items()},
        )


def figures_of(chart: Chart) -> Mapping[str, Mapping[str, Any]]:
    return {chart.name: {}} if chart.figures is None else chart.figures


def country_colours(charts: Sequence[Chart]) -> dict[str, str]:
    codes = dict.fromkeys(code for chart in charts for code in _values(chart, "country"))
    return colours.of_countries(list(codes))


def plan_of(chart: Chart, of_countries: Mapping[str, str], *, simulated: bool) -> Plan:
    return _Planner(chart, of_countries).plan("SIMULATED DATA" if simulated else "")
