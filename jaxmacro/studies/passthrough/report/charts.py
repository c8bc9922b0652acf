"""The charts of the pass-through study."""

import numpy as np
import pandas as pd

from jaxmacro.report.charts import Chart, Line, rows_of
from jaxmacro.report.colours import INK, ORANGE
from jaxmacro.report.var import contributions
from jaxmacro.results.record import Record
from jaxmacro.studies.passthrough.movement import RECENT_QUARTERS

NAMES = {
    "domestic_supply": "Domestic supply",
    "domestic_demand": "Domestic demand",
    "monetary_policy": "Monetary policy",
    "exchange_rate": "Exchange rate",
    "global_demand": "Global demand",
    "oil": "Oil",
    "constant_and_initial": "Constant and initial conditions",
    "gdp": "GDP",
    "inflation": "Inflation",
    "relative_rate": "Relative rate",
    "relative_gdp": "Relative GDP",
}
_WITH_BAND = "Median and 68% band"


def decomposition(result: Record, scheme: str, name: str) -> Chart:
    rows = rows_of(result.tables["decomposition"], scheme=scheme)
    left_out = result.settings["draws"] - rows["draws"].iloc[0]
    recent = rows[rows["period"] > rows["period"].max() - RECENT_QUARTERS]
    spans = pd.concat(
        [rows.assign(span="The whole sample"), recent.assign(span="The last six years")]
    )
    return Chart(
        name,
        f"Mean contributions to the quarterly change in dollars per euro, in percent, under the "
        f"{scheme} signs (paper's Figure {1 if scheme == 'baseline' else 18})."
        + (f" The {left_out:,} explosive draws are left out." if left_out else ""),
        contributions(spans, "period", "source", ["span"], "Change in the exchange rate"),
        panels="span",
        words=NAMES,
        columns=1,
    )


def common(result: Record, component: str, caption: str) -> Chart:
    titles = {
        "factor": "Common factor",
        "common_part": "Common part of the sensitivity",
        "persistence": "Persistence",
    }
    parts = {x: rows_of(result.tables[x], component=component).assign(quantity=x) for x in titles}
    marks = [Line(pd.concat(parts.values()), "period", label=_WITH_BAND)]
    if "union_inflation" in result.tables:
        union = rows_of(result.tables["union_inflation"], component=component)
        both = union.merge(parts["factor"], on="period").drop(columns=["lower", "upper"])
        if len(both) > 1:
            rate, factor = both["value"], both["median"]
            both["value"] = (rate - rate.mean()) / rate.std() * factor.std() + factor.mean()
            label = "Euro area rate, rescaled"
            marks.append(Line(both, "period", "value", label=label, colour=INK, thin=True))
    return Chart(f"{component}_common", caption, marks, panels="quantity", words=titles)


def by_country(result: Record, table: str, component: str, caption: str) -> Chart:
    """`sensitivity`, beside the univariate regressions if there are any, or `country_part`."""
    rows = rows_of(result.tables[table], component=component)
    marks = [Line(rows, "period")]
    if table == "sensitivity" and "univariate_sensitivity" in result.tables:
        alone = rows_of(result.tables["univariate_sensitivity"], component=component)
        marks = [
            Line(alone, "period", label="Each country alone", colour=ORANGE),
            Line(rows, "period", label="Factor model"),
        ]
    start = {"country": "DE"}
    return Chart(f"{component}_{table}", caption, marks, pickers=["country"], start=start)


def shocks(result: Record) -> Chart:
    rows = result.tables["shocks"]
    main = rows["model"].iloc[0]
    is_main = rows["model"] == main
    return Chart(
        "shocks",
        "The exchange rate shock in standard deviations: medians, with the 68% band of the SVAR-X.",
        [
            Line(rows[is_main], "period", label=main),
            Line(rows[~is_main], "period", by="model", band=None, thin=True),
        ],
    )


def drifting_responses(result: Record) -> Chart:
    rows = result.tables["drifting_irf"]
    periods = rows["period"].unique()
    rows = rows_of(rows, period=list(periods[np.linspace(0, len(periods) - 1, 6).astype(int)]))
    return Chart(
        "drifting_irf",
        "TVP-SVAR: median responses to the exchange rate shock at six dates (paper's Figure 19).",
        [Line(rows, "horizon", by="period", colour="ramp", band=None)],
        panels="variable",
        words=NAMES,
        x_title="Quarters after the shock",
    )


def volatility(result: Record) -> Chart:
    caption = "TVP-SVAR: the standard deviation of each equation's error; medians and 68% bands."
    marks = [Line(result.tables["volatility"], "period")]
    return Chart("volatility", caption, marks, panels="variable", words=NAMES)
