"""The report of local projections."""

from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.parts import Chart, Section, Table
from jaxmacro.report.style import ORANGE, band, legend_below, panels, zero_line
from jaxmacro.results.record import Record

_KEYS = ["country", "variable", "shock"]
_FORMS = {
    "level": "the outcome",
    "change": "the outcome's change since the period before the shock",
    "cumulative": "the outcome's sum since the shock",
    "multiplier": "the outcome's sum since the shock, for each unit of the shock's own sum",
}


def _responses(result: Record, shock: str) -> Figure:
    groups = result.tables["irf"].query("shock == @shock").groupby(_KEYS, sort=False)
    several = len(result.settings["countries"]) > 1
    titles = [f"{country_name(c)}: {v}" if several else v for (c, v, _), _ in groups]
    outcomes = len(result.settings["outcomes"])
    columns = outcomes if 1 < outcomes < 5 else 3
    figure, axes = panels(titles, columns=columns, height=2.6 if len(titles) <= columns else 1.7)
    sets = result.tables.get("anderson_rubin")
    robust = None if sets is None else sets.query("level == 0.68").groupby(_KEYS)
    for panel, (key, rows) in zip(axes, groups, strict=True):
        zero_line(panel)
        band(panel, rows["horizon"], rows, label="Estimate and 68% band")
        if robust is not None:
            own, limits = robust.get_group(key), panel.get_ylim()
            ends = own[["lower", "upper"]].where(own["kind"] == "between")
            lines = panel.plot(own["horizon"], ends, color=ORANGE, lw=0.9, ls="--")
            lines[0].set_label("68% Anderson-Rubin set, where it is bounded")
            margin = (limits[1] - limits[0]) / 4
            panel.set_ylim(limits[0] - margin, limits[1] + margin)
    legend_below(figure)
    return figure


def _regressions(result: Record) -> pd.DataFrame:
    table = result.tables["regressions"].set_index(_KEYS)
    if not result.settings["smoothing"]:
        table = table.drop(columns="penalty")
    if "first_stage" in result.tables:
        strength = result.tables["first_stage"].groupby(_KEYS)["f_statistic"]
        table["F on impact"], table["lowest F"] = strength.first(), strength.min()
    table = table.reset_index().assign(country=lambda x: x["country"].map(country_name))
    table = table if len(result.settings["countries"]) > 1 else table.drop(columns="country")
    return table.rename(columns=lambda name: name[0].upper() + name[1:].replace("_", " "))


def sections(result: Record) -> list[Section]:
    settings = result.settings
    charts = [
        Chart(
            f"irf_{number}",
            f"Responses to one unit of {shock}, by periods after the shock.",
            partial(_responses, result, shock),
        )
        for number, shock in enumerate(settings["shocks"], start=1)
    ]
    method = (
        f"Each point is a regression of {_FORMS[settings['form']]}. The bands use Newey-West "
        f"standard errors with {settings['hac_lags']} lags."
    )
    return [
        Section("Responses", method, charts),
        Section(
            "Regressions", "", [Table("Longer horizons lose observations.", _regressions(result))]
        ),
    ]
