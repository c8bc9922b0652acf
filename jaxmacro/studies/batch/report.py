"""The report of a batch: how its variants differ, one axis at a time."""

import pandas as pd

from jaxmacro.report.charts import Chart, Line, melted
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.results.record import Record

_MOST_COLOURS = 8
_MOST_PANELS, _MOST_ROWS = 6, 40
_TITLES = {
    "snr_weighted": "OCA index, weighted",
    "mean_weighted": "Mean share, weighted",
    "sd_weighted": "Standard deviation, weighted",
}


def _lines(result: Record, axis: str) -> dict[str, tuple[pd.DataFrame, str]]:
    """By panel, its rows and value: the lines that the axis moves most, of each kind in turn."""
    compared = result.settings["compared"]
    table, series = result.tables[compared["table"]], list(compared["series"])
    if not series:
        return {_TITLES[value]: (table, value) for value in compared["values"]}
    spread = result.tables["spread"]
    ranked = spread[spread["axis"] == axis].sort_values("spread", ascending=False, kind="stable")
    turn = ranked.groupby(series[0]).cumcount().sort_values(kind="stable")
    groups = table.groupby(series)
    return {
        ", ".join(map(str, key)).replace("_", " "): (groups.get_group(key), compared["values"][0])
        for key in ranked.loc[turn.index[:_MOST_PANELS], series].itertuples(index=False, name=None)
    }


def _axis_chart(result: Record, axis: str, name: str, caption: str) -> Chart:
    labels, along = result.settings["grid"][axis], result.settings["compared"]["along"]
    places = {label: place for place, label in enumerate(labels)}
    medians = {
        title: rows.groupby([axis, along])[value].median()
        for title, (rows, value) in _lines(result, axis).items()
    }
    rows = pd.concat(medians, names=["series", "variant", along]).reset_index(name="median")
    rows = rows.sort_values("variant", key=lambda own: own.map(places), kind="stable")
    rows["variant"] = [f"{axis.replace('_', ' ')}: {label}" for label in rows["variant"]]
    is_counted = pd.api.types.is_numeric_dtype(rows[along])
    if not is_counted and not isinstance(rows[along].dtype, pd.PeriodDtype):  # mixed frequencies
        starts = [pd.Period(str(value)).asfreq("M", "start") for value in rows[along]]
        rows[along] = pd.PeriodIndex(starts)
    many = len(labels) > _MOST_COLOURS
    colour, dots = "ramp" if many else None, along == "regime"
    return Chart(
        name,
        caption,
        [Line(rows, along, by="variant", colour=colour, thin=many, dots=dots)],
        panels="series",
        x_title=along.capitalize() if is_counted else "",
        zero=False,
    )


def _real_time(result: Record) -> Chart:
    table = result.tables["real_time"].groupby("period").median(numeric_only=True).reset_index()
    rows = pd.concat(
        melted(
            table, "period", data={f"{name}_final": "With all data", name: "With data up to then"}
        ).assign(average=title)
        for name, title in {"snr": "Unweighted", "snr_weighted": "Weighted by GDP"}.items()
    )
    marks = [Line(rows, "period", "value", by="data", dots=True)]
    caption = "The index as it would have stood."
    return Chart("real_time", caption, marks, panels="average", zero=False)


def _comparisons(result: Record) -> list[Chart]:
    varied = list(result.tables["spread"]["axis"].unique()) if "spread" in result.tables else []
    others = " Each line is the median over the other settings." if len(varied) > 1 else ""
    which = ", for the series that it moves most" if result.settings["compared"]["series"] else ""
    return [
        _axis_chart(result, axis, f"axis_{number}", f"Results by {axis}{which}.{others}")
        for number, axis in enumerate(result.settings["grid"], 1)
        if axis in varied
    ]


def sections(result: Record) -> list[Section]:
    variants = result.tables["variants"].drop(columns="message")
    shown = variants.sort_values("status", ascending=False, kind="stable").head(_MOST_ROWS)
    caption = "Failed ones first; variants.csv has all, with their messages."
    listed = Table(caption, headed(shown))
    found = []
    if "real_time" in result.tables:
        text = "Each window is estimated afresh from today's data, without their past revisions."
        found.append(Section("The index in real time", text, [_real_time(result)]))
    if charts := _comparisons(result):
        text = f"The table {result.settings['compared']['table']} holds every variant's rows."
        found.append(Section("How the variants differ", text, charts))
    return [*found, Section("Variants", "", [listed])]
