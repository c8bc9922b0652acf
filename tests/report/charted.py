"""A small report with every kind of chart, and with names that would run if they were not text."""

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.report.charts import Bars, Chart, HeatMap, Line, Points
from jaxmacro.report.parts import Section, Table
from jaxmacro.report.report import Report
from jaxmacro.results import Provenance, Result

HOSTILE = "=</script><img src=x onerror=alert(1)><b>$a_b$ & %{y}"
COUNTRIES, SHOCKS = ["US", "FR", "DE"], ["demand", HOSTILE]


def rows():
    periods = pd.period_range("2019Q3", periods=4, freq="Q")
    keys = pd.MultiIndex.from_product([COUNTRIES, SHOCKS, periods])
    table = keys.to_frame(index=False, name=["country", "shock", "period"])
    median = np.random.default_rng(0).standard_normal(len(table))
    return table.assign(median=median, lower=median - 1, upper=median + 2)


def report():
    table = rows()
    first = table[table["period"] == "2019Q3"]
    charts = [
        Chart("paths", HOSTILE, [Line(table, "period")], pickers=["country", "shock"]),
        Chart("all", "", [Line(table[::-1], "period", by="country", band=None)], panels="shock"),
        Chart("stack", "", [Bars(table, "period", "median", by="shock")], pickers=["country"]),
        Chart("cells", "", [HeatMap(first, "country", "shock", value="median")]),
        Chart("sideways", "", [Bars(first, "country", "upper", by="shock", sideways=True)]),
        Chart(
            "dots",
            "",
            [Points(first, "lower", "upper", text="shock")],
            y_title=HOSTILE,
            square=True,
        ),
        Chart("last", "", [Line(table[:4], "period")]),
    ]
    sizes = pd.DataFrame({"Name": ["b", HOSTILE, "c"], "Size": [20000.0, -3.0, 100.0]})
    result = Result(
        study="test",
        title=HOSTILE,
        findings=["The answer.", HOSTILE],
        tables={"paths": table, "sizes": sizes},
        draws=xr.Dataset(),
        settings={"name": HOSTILE},
        data=Provenance(label=HOSTILE, simulated=True, notice="SIMULATED DATA.", steps=["A note."]),
        warnings=["A limit."],
        seconds={},
    )
    return Report(result, [Section("Charts", HOSTILE, [*charts, Table("Sizes.", sizes)])])
