"""Figures of the index and what it is built from (the paper's Figures 5 to 7)."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from jaxmacro.data.countries import country_name
from jaxmacro.report.style import (
    BLUE,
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
from jaxmacro.studies.oca.report.share_figures import gdp_weighted, medians

_VERSIONS = (("", "Unweighted", BLUE), ("_weighted", "Weighted by GDP", ORANGE))
_STRESSED = ("GR", "PT", "ES")


def index(result: Record) -> Figure:
    table = result.tables["index"]
    titles = {"mean": "Mean share", "sd": "Standard deviation", "snr": "OCA index: their ratio"}
    figure, axes = panels(list(titles.values()), columns=3)
    for panel, column in zip(axes, titles, strict=True):
        for suffix, label, colour in _VERSIONS:
            panel.plot(years(table["period"]), table[column + suffix], color=colour, label=label)
    label = "Bhatia-Davis lower bound"
    axes[-1].plot(years(table["period"]), table["snr_bound"], ":", color=INK, lw=1, label=label)
    legend_below(figure)
    return figure


def index_bands(result: Record) -> Figure:
    table, x = result.tables["index"], years(result.tables["index"]["period"])
    figure, axes = panels([label for _, label, _ in _VERSIONS], columns=2, share_y=True)
    for panel, (suffix, _, _) in zip(axes, _VERSIONS, strict=True):
        columns = {key: table[f"snr{suffix}_draws_{key}"] for key in ("median", "lower", "upper")}
        band(panel, x, pd.DataFrame(columns), label="The index draw by draw, and its 68% band")
        panel.plot(x, table[f"snr{suffix}"], ":", color=INK, label="The paper's formula")
    legend_below(figure)
    return figure


def symmetric_share(result: Record) -> Figure:
    shares, window = medians(result, "symmetric"), result.settings["smoothing_periods"]
    smooth = shares.rolling(window).mean().iloc[window - 1 :]
    groups = dict(result.settings["groups"])
    if stressed := [code for code in groups.get("GIPS", ()) if code in _STRESSED]:
        del groups["GIPS"]  # Italy moves with the core, so the paper shows it apart
        groups = {"Stressed, without Italy": stressed} | groups
    largest = result.tables["weights"].nlargest(4, "weight")["country"]
    lines = {
        "Groups": {name: smooth[codes].mean(axis=1) for name, codes in groups.items()},
        "Stressed countries": {
            country_name(c): smooth[c] for c in (*_STRESSED, "IT") if c in smooth
        },
        "Largest economies": {country_name(code): smooth[code] for code in largest},
    }
    lines = {title: paths for title, paths in lines.items() if paths}
    figure, (raw, *axes) = panels(["All countries", *lines], columns=2, height=2.9)
    raw.plot(years(shares.index), shares, color=FAINT, linewidth=0.7)
    mean = gdp_weighted(result, shares)
    raw.plot(years(shares.index), mean, "--", color=INK, label="Mean, weighted by GDP")
    raw.set_ylim(0, 1)
    low, high = smooth.min(axis=None), smooth.max(axis=None)
    for panel, paths in zip(axes, lines.values(), strict=True):
        for label, path in paths.items():
            panel.plot(years(smooth.index), path, label=label)
        panel.plot(years(smooth.index), gdp_weighted(result, smooth), "--", color=INK)
        panel.set_ylim(max(low - 0.1, 0), high + 0.02)  # with room for the legend
    for panel in (raw, *axes):
        panel.legend(loc="lower left", ncols=2)
    return figure


def leave_one_out(result: Record) -> Figure:
    effects = result.tables["leave_one_out"].drop(columns="period").groupby("country").mean()
    effects = effects.sort_values("effect")
    figure, (panel,) = panels([""], height=2.8)
    x = np.arange(len(effects))
    for shift, (suffix, label, colour) in zip((-0.19, 0.19), _VERSIONS, strict=True):
        panel.bar(x + shift, effects[f"effect{suffix}"], 0.38, color=colour, label=label)
    panel.set_xticks(x, effects.index)
    zero_line(panel)
    legend_below(figure)
    return figure


def comparison(result: Record) -> Figure:
    table = result.tables["comparison"]
    figure, (level, change) = panels(["Weighted index", "Year-on-year growth, %"], columns=2)
    for model, label in {"baseline": "Three variables", "extended": "Six variables"}.items():
        level.plot(years(table["period"]), table[model], label=label)
        change.plot(years(table["period"]), table[f"{model}_growth"])
    zero_line(change)
    legend_below(figure)
    return figure
