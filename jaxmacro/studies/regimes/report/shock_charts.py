"""Charts of the shocks and their effects (the paper's Figures 1 to 7, and Table 3)."""

from itertools import chain

import pandas as pd

from jaxmacro.report.charts import Chart, HeatMap, Line, melted, rows_of
from jaxmacro.report.colours import INK
from jaxmacro.report.var import contributions
from jaxmacro.results.record import Record
from jaxmacro.studies.regimes.labels import by_shock_group, shock_name, variable_name

_RESPONDING = (
    *("y_N", "y_S", "y_E", "rxr_N"),
    *("pi_N", "pi_S", "pi_E", "rxr_S"),
    *("gap_N", "R_N", "R_S", "q"),
)
_SHOCKS = {
    "demand": ("Demand", "e_is_N", "e_is_S"),
    "productivity": ("Productivity", "e_yf_N", "e_yf_S"),
    "markup": ("Mark-up", "e_pp_N", "e_pp_S"),
    "policy": ("ECB policy", "e_ecb"),
}
_AFTER = "Quarters after the shock"


def _named(rows: pd.DataFrame) -> pd.DataFrame:
    names = {"variable": variable_name, "shock": shock_name, "other": shock_name}
    return rows.assign(**{x: rows[x].map(name) for x, name in names.items() if x in rows})


def responses(result: Record) -> Chart:
    wanted = [(kind, x, v) for kind, *own in _SHOCKS.values() for x in own for v in _RESPONDING]
    rows = pd.DataFrame(wanted, columns=["shocks", "shock", "variable"]).merge(result.tables["irf"])
    return Chart(
        "irf",
        "Responses to each kind of shock (paper's Figures 1 to 4).",
        [Line(_named(rows), "horizon", "value", by="shock")],
        pickers=["shocks"],
        panels="variable",
        figures={f"irf_{name}": {"shocks": kind} for name, (kind, *_) in _SHOCKS.items()},
        x_title=_AFTER,
    )


def innovations(result: Record) -> Chart:
    names = {name: shock_name(name) for name in result.tables["shocks"]["shock"]}
    marks = [Line(melted(result.tables["innovations"], "period", shock=names), "period", "value")]
    return Chart("innovations", "The innovations (paper's Figure 5).", marks, panels="shock")


def correlations(result: Record) -> Chart:
    rows = result.tables["shock_correlations"]
    names = [name for name in rows["shock"].unique() if not name.endswith("_W")]
    numbers = {name: str(number) for number, name in enumerate(names, 1)}
    rows = rows_of(rows, shock=names, other=names)
    labels = [f"{shock_name(name)} ({numbers[name]})" for name in rows["shock"]]
    rows = rows.assign(shock=labels, other=rows["other"].map(numbers))
    marks = [HeatMap(rows, "other", "shock", value="value")]
    return Chart("correlations", "Their correlations (paper's Table 3).", marks)


def history(result: Record) -> Chart:
    kinds = {"output": "y", "inflation": "pi"}
    names = {name: [f"{kind}_{place}" for place in "NSE"] for name, kind in kinds.items()}
    order = [*chain(*names.values())]
    shown = rows_of(result.tables["historical_decomposition"], variable=order)
    parts = by_shock_group(shown, ["variable", "period"], "value").loc[order]
    rows = parts.rename(index=variable_name, level="variable").stack().reset_index(name="value")
    return Chart(
        "history",
        "The shocks behind output and inflation (paper's Figures 6 and 7).",
        contributions(rows, "period", "shock", ["variable"], "Data, less trend"),
        pickers=["variable"],
        figures={f"history_{x}": {"variable": [*map(variable_name, names[x])]} for x in names},
        columns=1,
    )


def exchange_rates(result: Record) -> Chart:
    paths = {"observed": "Data, less trend", "implied": "Implied by the innovations"}
    rows = melted(_named(result.tables["exchange_rates"]), ["variable", "period"], path=paths)
    return Chart(
        "exchange_rates",
        "The exchange rates have no shock of their own, so they check the model.",
        [Line(rows, "period", "value", by="path", colour={paths["observed"]: INK})],
        panels="variable",
        share_y=True,
    )


def terminal(result: Record) -> Chart:
    shown = {"shock": ["e_is_N", "e_yf_N", "e_ecb"], "variable": ["y_N", "pi_N", "q"]}
    theirs, ours = (_named(rows_of(result.tables[x], **shown)) for x in ("terminal_irf", "irf"))
    theirs["terminal date"] = theirs["terminal_date"].map("{} quarters".format)
    ours = ours[ours["horizon"] <= theirs["horizon"].max()]
    return Chart(
        "terminal",
        "Responses of the printed model for several terminal dates, and of ours.",
        [
            Line(theirs, "horizon", "value", by="terminal date", colour="ramp"),
            Line(ours, "horizon", "value", label="Nominal rate pinned", colour=INK, dash="dash"),
        ],
        pickers=["shock"],
        panels="variable",
        x_title=_AFTER,
    )
