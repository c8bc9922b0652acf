"""Charts of the test, the regimes and the optimised rules."""

import numpy as np
import pandas as pd

from jaxmacro.report.charts import Bars, Chart, Line, Points, rows_of
from jaxmacro.report.colours import ORANGE
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.labels import (
    MEASURES,
    parameter_name,
    regime_name,
    statistic_name,
)

_MOST_SENSITIVE = 12


def _named(result: Record, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(regime=[regime_name(result, number) for number in rows["regime"]])


def variances(result: Record) -> Chart:
    data = result.tables["data_variances"].assign(regime="The data")
    rows = pd.concat([data, _named(result, result.tables["variances"])])
    marks = [Bars(rows, "regime", by="region", stacked=False, sideways=True)]
    caption = "The data's variances, and the model's average ones under each regime."
    return Chart("variances", caption, marks, panels="variable", words=MEASURES)


def wald(result: Record) -> Chart:
    simulated = result.draws["wald"].to_numpy().ravel()
    actual = result.tables["wald"].set_index("params").loc[result.settings["params"], "wald"]
    counts, edges = np.histogram(np.clip(simulated, None, np.quantile(simulated, 0.995)), 40)
    view = f"Wald statistics of the samples; the data's is {actual:,.1f}"
    samples = pd.DataFrame({"view": view, "wald": (edges[1:] + edges[:-1]) / 2, "value": counts})
    data = pd.DataFrame({"view": view, "wald": actual, "value": [0, counts.max()]})
    table = result.tables["auxiliary"]
    scores = table.loc[table["z"].abs().nlargest(_MOST_SENSITIVE).index].sort_index()
    scores["view"] = "The data's statistics, as z-scores"
    scores["statistic"] = scores["statistic"].map(statistic_name)
    return Chart(
        "wald",
        "The data against the model.",
        [
            Bars(samples, "wald"),
            Line(data[data["wald"] < 2 * edges[-1]], "wald", "value", colour=ORANGE),
            Bars(scores, "statistic", "z", sideways=True),
        ],
        panels="view",
        columns=1,
    )


def frontier(result: Record) -> Chart:
    paths, optima = (_named(result, result.tables[x]) for x in ("frontier", "optimal_losses"))
    optima = rows_of(optima, regime=list(paths["regime"].unique()))
    return Chart(
        "frontier",
        "The regions' average variances under the best rule, as the weight of the output gap "
        f"rises from 0 to 10. Rings mark the weight {result.settings['output_weight']:g}.",
        [
            Line(paths, "output_gap", "inflation", by="regime", dots=True),
            Points(optima, "output_gap", "inflation", by="regime", ring=True),
        ],
        x_title="Variance of the output gap",
        y_title="Variance of inflation",
        zero=False,
    )


def sensitivity(result: Record) -> Chart:
    numbers = list(result.tables["frontier"]["regime"].unique())
    rows = rows_of(result.tables["sensitivity"], regime=numbers)
    largest = rows["elasticity"].abs().groupby(rows["parameter"]).max().nlargest(_MOST_SENSITIVE)
    rows = _named(result, largest.index.to_frame(index=False).merge(rows))
    rows["parameter"] = rows["parameter"].map(parameter_name)
    return Chart(
        "sensitivity",
        "The percent change in the loss for a 1% rise in a parameter, with the shocks held fixed; "
        "the largest are shown.",
        [Bars(rows, "parameter", "elasticity", sideways=True)],
        panels="regime",
    )
