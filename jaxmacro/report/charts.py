"""A chart, described once as data. The page and the figures both draw this description.

A chart is some marks. Each has long rows, and names the columns that play its roles:

    Chart("irf", "Responses.", [Line(irf, "horizon")], pickers=["shock"], panels="variable")

`x` may hold numbers, periods or text. A mark whose rows lack a picker's or the panels' column is
drawn for every value of it. A column called `country` holds codes: readers see the names, and a
country has one colour throughout. Labels come in the order in which the rows first have them.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

import pandas as pd


@dataclass(frozen=True)
class Mark:
    rows: pd.DataFrame
    x: str
    y: str
    _: KW_ONLY
    by: str | None = None
    """The column that splits the rows into series, each with a colour and a place in the legend."""
    label: str = ""
    """In the legend, for rows that are one series. Without it they are not listed."""
    colour: str | Mapping[str, str] | Literal["ramp"] | None = None
    """One for all; or for some values of `by`; or from light to dark, for series with an order."""


@dataclass(frozen=True)
class Line(Mark):
    """Lines, within any band. A missing `y` leaves a gap."""

    y: str = "median"
    _: KW_ONLY
    band: tuple[str, str] | None = ("lower", "upper")
    """Drawn where the rows have these columns."""
    outer_band: tuple[str, str] | None = None
    dash: Literal["solid", "dash", "dot"] = "solid"
    thin: bool = False
    dots: bool = False


@dataclass(frozen=True)
class Bars(Mark):
    """Positive values are stacked upwards and negative ones downwards."""

    y: str = "value"
    _: KW_ONLY
    stacked: bool = True
    """Otherwise the series stand side by side."""
    sideways: bool = False
    """With the labels of `x` down the left edge."""


@dataclass(frozen=True)
class Points(Mark):
    _: KW_ONLY
    text: str | None = None
    """The column with each point's name."""
    ring: bool = False
    small: bool = False


@dataclass(frozen=True)
class HeatMap(Mark):
    """Cells at the labels `x` and `y`, coloured by the classes `by`, or by `value` around zero."""

    _: KW_ONLY
    value: str | None = None
    """With `by`, it shows on hover only."""


@dataclass(frozen=True)
class Chart:
    name: str
    """Its place on the page and, without `figures`, its file and its name for `Result.plot`."""
    caption: str
    marks: Sequence[Mark]
    _: KW_ONLY
    pickers: Sequence[str] = ()
    """Columns of which the page shows one value at a time. A figure has a panel for each."""
    panels: str | None = None
    """The column with a panel for each value. On the page, many of them become a picker."""
    start: Mapping[str, Any] = field(default_factory=dict)
    """What some pickers show first, and what a figure shows when there is no room for all."""
    figures: Mapping[str, Mapping[str, Any]] | None = None
    """The figures' names, each with the value, or list of values, that it takes of some columns."""
    words: Mapping[Any, str] | Callable[[Any], str] = field(default_factory=dict)
    """What readers see in place of a label."""
    x_title: str = ""
    y_title: str = ""
    y_range: tuple[float, float] | None = None
    share_y: bool = False
    zero: bool = True
    """Whether the axis of values reaches zero."""
    square: bool = False
    """Whether both axes have one scale."""
    columns: int | None = None
    """The most panels in a row."""


def melted(
    table: pd.DataFrame, keep: str | list[str], **columns: Mapping[str, str]
) -> pd.DataFrame:
    """Some columns as long rows: `melted(table, "period", model={"a": "First", "b": "Second"})`.

    The result has the columns `keep`, `value`, and here `model` with the labels.
    """
    ((name, labels),) = columns.items()
    kept = table[[keep] if isinstance(keep, str) else keep]
    parts = [kept.assign(**{name: label, "value": table[own]}) for own, label in labels.items()]
    return pd.concat(parts, ignore_index=True)


def rows_of(table: pd.DataFrame, **labels: Any) -> pd.DataFrame:
    """The rows that have these labels. A list stands for any of its values."""
    for column, wanted in labels.items():
        table = table[table[column].isin(wanted if isinstance(wanted, list) else [wanted])]
    return table
