"""Charts of a solved or estimated DSGE model."""

import math
import re

import numpy as np
import pandas as pd

from jaxmacro.report.charts import Bars, Chart, Line, rows_of
from jaxmacro.report.colours import FAINT, GREY, ORANGE
from jaxmacro.report.var import contributions, response_chart
from jaxmacro.results.record import Record

_MOST_SHOCKS = 8  # with a figure of their own, unless the file lists them
_MOST_SOURCES = 8
_OTHERS = "all others"


def _words(result: Record) -> dict[str, str]:
    """The file's long names."""
    described = result.settings["names"].items()
    return {name: f"{text} ({name})" for name, text in described if text.lower() != name.lower()}


def _shown(result: Record, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the variables that the file lists, in its order."""
    places = {name: place for place, name in enumerate(result.settings["variables"])}
    rows = rows_of(table, variable=list(places))
    return rows.sort_values("variable", key=lambda names: names.map(places), kind="stable")


def _main_sources(rows: pd.DataFrame, time: str, source: str, value: str) -> pd.DataFrame:
    """The largest sources, with the others summed."""
    if rows[source].nunique() <= _MOST_SOURCES:
        return rows
    largest = rows[value].abs().groupby(rows[source]).mean().nlargest(_MOST_SOURCES - 1).index
    is_large = rows[source].isin(largest)
    rest = rows[~is_large].groupby(["variable", time], sort=False, as_index=False)[value].sum()
    return pd.concat([rows[is_large], rest.assign(**{source: _OTHERS})])


def responses(result: Record) -> Chart:
    rows = _shown(result, result.tables.get("irf_bands", result.tables["irf"]))
    sizes = rows[rows.columns[3:]].abs()
    largest = sizes.max(axis=1).groupby(rows["shock"]).transform("max")
    rows = rows.assign(**rows[sizes.columns].mask(sizes.lt(1e-11 * largest, axis=0), 0.0))
    available = list(rows["shock"].unique())
    drawn = [s for s in result.settings["shocks"] if s in available] or available[:_MOST_SHOCKS]
    return response_chart(
        "irf",
        "Responses to each shock.",
        [Line(rows, "horizon", "value" if "value" in rows else "median")],
        pickers=["shock"],
        start={"shock": drawn[0]},
        figures={"irf_" + re.sub(r"\W", "_", shock): {"shock": shock} for shock in drawn},
        words=_words(result),
    )


def variance_decomposition(result: Record) -> Chart:
    rows = _shown(result, result.tables["variance_decomposition"])
    rows = _main_sources(rows.assign(percent=100 * rows["share"]), "horizon", "shock", "percent")
    return Chart(
        "variance_decomposition",
        "Percent of forecast error variance that is due to each shock.",
        [Bars(rows, "horizon", "percent", by="shock", colour={_OTHERS: FAINT})],
        panels="variable",
        words=_words(result),
        x_title="Horizon",
        y_range=(0, 100),
    )


def path(result: Record) -> Chart:
    rows = _shown(result, result.tables["path"])
    steady = rows[["variable", "period"]].merge(result.tables["steady_state"])
    return Chart(
        "path",
        "Levels by period.",
        [
            Line(steady, "period", "value", label="Steady state", colour=GREY, thin=True),
            Line(rows, "period", "value", label="Path"),
        ],
        panels="variable",
        words=_words(result),
        zero=False,
    )


def posterior(result: Record) -> Chart:
    histograms = []
    for name in result.tables["posterior"]["parameter"]:
        own = result.draws[f"{name}_" if name in ("irf", *result.draws.dims) else name]
        draws = own.to_numpy().ravel()
        heights, edges = np.histogram(draws, min(math.isqrt(len(draws)) + 3, 25), density=True)
        centres = (edges[1:] + edges[:-1]) / 2
        histograms.append(pd.DataFrame({"parameter": name, "value": centres, "density": heights}))
    rows, priors = pd.concat(histograms), result.tables["prior_density"]
    highest = priors["parameter"].map(rows.groupby("parameter")["density"].max())
    priors = priors.assign(density=priors["density"].where(priors["density"] < 1.5 * highest))
    return Chart(
        "posterior",
        "Posterior draws, and the prior's density around them.",
        [
            Bars(rows, "value", "density", label="Posterior"),
            Line(priors, "value", "density", label="Prior", colour=ORANGE),
        ],
        panels="parameter",
        words=_words(result),
    )


def shocks(result: Record) -> Chart:
    marks = [Line(result.tables["shocks"], "period", "value", thin=True)]
    caption = "The smoothed shocks, in their own units."
    return Chart("shocks", caption, marks, panels="shock", words=_words(result))


def historical_decomposition(result: Record) -> Chart:
    observed = list(result.tables["observations"]["variable"].unique())
    rows = rows_of(result.tables["historical_decomposition"], variable=observed)
    rows = _main_sources(rows, "period", "source", "value")
    return Chart(
        "historical_decomposition",
        "What each shock adds to the observed variables' deviations from the steady state.",
        contributions(rows, "period", "source", ["variable"], "Total"),
        pickers=["variable"],
        words=_words(result),
        columns=1 if len(observed) < 4 else 2,
    )
