"""Charts of a global VAR's responses, transmission, roots and forecasts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.report.charts import Bars, Chart, Line, Points
from jaxmacro.report.colours import BLUE, FAINT, INK, ORANGE
from jaxmacro.report.var import fan, response_chart
from jaxmacro.results.record import Record

Figures = Mapping[str, Mapping[str, Any]]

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


def regions(name: str, caption: str, rows: pd.DataFrame, figures: Figures) -> Chart:
    """With a column `variant`, the first has the band and the others a line each."""
    marks = [Line(rows, "horizon")]
    if "variant" in rows:
        main = rows["variant"].iloc[0]
        marks = [
            Line(rows[rows["variant"] == main], "horizon", label=main),
            Line(rows[rows["variant"] != main], "horizon", by="variant", band=None),
        ]
    return response_chart(
        name,
        caption,
        marks,
        pickers=["shock", "variable"] if "shock" in rows else ["variable"],
        panels="region",
        figures=figures,
        words=variable_name,
    )


def countries(result: Record, caption: str, figures: Figures) -> Chart:
    return response_chart(
        "countries",
        caption,
        [Line(result.tables["irf"], "horizon")],
        pickers=["shock", "variable"],
        panels="country",
        start={"country": result.settings["origin"]},
        figures=figures,
        words=variable_name,
    )


def indirect(result: Record, caption: str) -> Chart:
    table = result.tables["indirect"]
    rows = table.pivot_table("median", ["variable", "country"], "effect", sort=False).reset_index()
    return Chart(
        "indirect",
        caption,
        [Points(rows.assign(code=rows["country"]), "ratio", "total", text="code")],
        panels="variable",
        words=variable_name,
        x_title="Through third countries, as a share of the total",
        y_title="Total effect",
        columns=2,
    )


def links(result: Record) -> Chart:
    keys, table = ["variable", "country"], result.tables["links"]
    rows = table.groupby([*keys, "reporter", "partner"], sort=False)["contribution"].sum()
    rows = rows.reset_index().sort_values("contribution", key=abs, ascending=False)
    rows = table[keys].drop_duplicates().merge(rows.groupby(keys).head(6))
    own, other = "The country's own weight", "Another country's"
    rows["link"] = rows["reporter"] + " on " + rows["partner"]
    rows["weight"] = np.where(rows["reporter"] == rows["country"], own, other)
    colours = {own: BLUE, other: ORANGE}
    return Chart(
        "links",
        "The links that carry most. A bar is one country's weight on another times the derivative "
        "of the response in that weight, at the point estimate.",
        [Bars(rows, "link", "contribution", by="weight", colour=colours, sideways=True)],
        pickers=keys,
        figures={"links": {"variable": table["variable"].iloc[0]}},
        words=variable_name,
    )


def roots(result: Record) -> Chart:
    table = result.tables["roots"]
    others, angle = table[~table["common_trend"]], np.linspace(0, 2 * np.pi, 121)
    plane, sizes = "In the complex plane", "Moduli, largest first"

    def rows(*parts: tuple[Any, Any]) -> pd.DataFrame:
        views = zip((plane, sizes), parts, strict=True)
        return pd.concat(pd.DataFrame({"view": view, "x": x, "y": y}) for view, (x, y) in views)

    one = rows((np.cos(angle), np.sin(angle)), ([0, len(others) + 1], 1.0))
    found = rows(
        (others["real"], others["imaginary"]), (range(1, len(others) + 1), others["modulus"])
    )
    return Chart(
        "roots",
        "The solved model's roots, apart from its unit roots.",
        [Line(one, "x", "y", colour=FAINT, thin=True), Points(found, "x", "y", small=True)],
        panels="view",
        square=True,
    )


def forecasts(result: Record, variable: str, places: list[str]) -> Chart:
    future, paths = result.tables["forecast"], ["variable", "country"]
    past = result.tables["series"].merge(future[paths].drop_duplicates())
    past = past.groupby(paths, sort=False).tail(3 * future["period"].nunique())
    return Chart(
        "forecast",
        "Forecasts in the model's units, with 68% bands for future shocks only.",
        [
            Line(past, "period", "value", label="Data", colour=INK),
            Line(fan(past, future, paths, "value"), "period", "value", label="Forecast"),
        ],
        pickers=paths,
        start={"variable": variable, "country": places[0]},
        figures={"forecast": {"variable": variable, "country": places}},
        words=variable_name,
        zero=False,
    )
