"""Charts of the index and what it is built from (the paper's Figures 5 to 7)."""

import pandas as pd

from jaxmacro.report.charts import Bars, Chart, Line, melted
from jaxmacro.report.colours import FAINT, INK
from jaxmacro.results.record import Record
from jaxmacro.studies.oca.report.share_charts import gdp_weighted, medians

_VERSIONS = {"": "Unweighted", "_weighted": "Weighted by GDP"}
_STRESSED = ("GR", "PT", "ES")


def _versions(table: pd.DataFrame, keep: str, stem: str) -> pd.DataFrame:
    return melted(table, keep, average={stem + x: label for x, label in _VERSIONS.items()})


def index(result: Record) -> Chart:
    table = result.tables["index"]
    titles = {"mean": "Mean share", "sd": "Standard deviation", "snr": "OCA index: their ratio"}
    rows = pd.concat(_versions(table, "period", stem).assign(measure=stem) for stem in titles)
    bound, label = table.assign(measure="snr", value=table["snr_bound"]), "Bhatia-Davis lower bound"
    return Chart(
        "index",
        "Signal, noise and their ratio, as four-year moving averages (paper's Figure 6).",
        [
            Line(rows, "period", "value", by="average"),
            Line(bound, "period", "value", label=label, colour=INK, dash="dot", thin=True),
        ],
        panels="measure",
        words=titles,
        zero=False,
    )


def index_bands(result: Record, caption: str) -> Chart:
    table, ends = result.tables["index"], ("median", "lower", "upper")
    rows = _versions(table, "period", "snr").rename(columns={"value": "formula"})
    for end in ends:
        rows[end] = pd.concat([table[f"snr{x}_draws_{end}"] for x in _VERSIONS]).to_numpy()
    formula = rows.drop(columns=list(ends))
    return Chart(
        "index_bands",
        caption,
        [
            Line(rows, "period", label="The index, and its 68% band"),
            Line(formula, "period", "formula", label="The paper's formula", colour=INK, dash="dot"),
        ],
        panels="average",
        share_y=True,
        zero=False,
    )


def _long(paths: dict[str, pd.DataFrame], name: str) -> pd.DataFrame:
    stacked = {title: table.unstack() for title, table in paths.items() if table.size}
    return pd.concat(stacked, names=["panel", name, "period"]).reset_index(name="share")


def symmetric_share(result: Record) -> Chart:
    shares, window = medians(result, "symmetric"), result.settings["smoothing_periods"]
    smooth = shares.rolling(window).mean().iloc[window - 1 :]
    groups = dict(result.settings["groups"])
    if stressed := [code for code in groups.get("GIPS", ()) if code in _STRESSED]:
        del groups["GIPS"]  # Italy moves with the core, so the paper shows it apart
        groups = {"Stressed, without Italy": stressed} | groups
    by_group = pd.DataFrame({name: smooth[codes].mean(axis=1) for name, codes in groups.items()})
    named = {
        "Stressed countries": smooth.filter([*_STRESSED, "IT"]),
        "Largest economies": smooth[
            list(result.tables["weights"].nlargest(4, "weight")["country"])
        ],
    }
    every = _long({"All countries": shares}, "country")
    marks = [Line(every, "period", "share", by="country", colour=FAINT, thin=True)]
    if groups:
        marks.append(Line(_long({"Groups": by_group}, "group"), "period", "share", by="group"))
    marks.append(Line(_long(named, "country"), "period", "share", by="country"))
    raw, smoothed = (gdp_weighted(result, table) for table in (shares, smooth))
    titles = [title for mark in marks[1:] for title in mark.rows["panel"].unique()]
    means = pd.concat({"All countries": raw} | dict.fromkeys(titles, smoothed), names=["panel"])
    rows, label = means.reset_index(name="share"), "Mean, weighted by GDP"
    return Chart(
        "symmetric_share",
        "Symmetric shares of countries and groups; all but the first panel are four-year moving "
        "averages (paper's Figure 5).",
        [*marks, Line(rows, "period", "share", label=label, colour=INK, dash="dash")],
        panels="panel",
        zero=False,
        columns=2,
    )


def leave_one_out(result: Record) -> Chart:
    effects = result.tables["leave_one_out"].drop(columns="period").groupby("country").mean()
    rows = _versions(effects.sort_values("effect").reset_index(), "country", "effect")
    return Chart(
        "leave_one_out",
        "The index less the index without each country, on average.",
        [Bars(rows, "country", by="average", stacked=False, sideways=True)],
    )


def comparison(result: Record) -> Chart:
    models = {"baseline": "Three variables", "extended": "Six variables"}
    rows = pd.concat(
        melted(
            result.tables["comparison"], "period", model={x + suffix: models[x] for x in models}
        ).assign(measure=title)
        for suffix, title in {"": "Weighted index", "_growth": "Year-on-year growth, %"}.items()
    )
    return Chart(
        "comparison",
        "The weighted index in both models (paper's Figure 7).",
        [Line(rows, "period", "value", by="model")],
        panels="measure",
        zero=False,
    )
