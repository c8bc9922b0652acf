"""The report of local projections."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import Chart, Line, melted, rows_of
from jaxmacro.report.colours import ORANGE
from jaxmacro.report.parts import Section, Table, headed
from jaxmacro.report.var import response_chart
from jaxmacro.results.record import Record

_KEYS = ["country", "variable", "shock"]
_FORMS = {
    "level": "the outcome",
    "change": "the outcome's change since the period before the shock",
    "cumulative": "the outcome's sum since the shock",
    "multiplier": "the outcome's sum since the shock, for each unit of the shock's own sum",
}


def _robust_ends(result: Record) -> pd.DataFrame:
    """Those of the bounded sets, where they would not dwarf the band."""
    sets = rows_of(result.tables["anderson_rubin"], level=0.68)
    bands = result.tables["irf"].groupby(_KEYS).agg(low=("lower", "min"), high=("upper", "max"))
    sets, ends = sets.join(bands, on=_KEYS), {"lower": "Lower end", "upper": "Upper end"}
    rows = melted(sets, [*_KEYS, "horizon", "kind", "low", "high"], end=ends)
    room = rows["high"] - rows["low"]
    is_shown = (rows["kind"] == "between") & rows["value"].between(
        rows["low"] - room, rows["high"] + room
    )
    return rows.assign(value=rows["value"].where(is_shown))


def _responses(result: Record) -> Chart:
    marks = [Line(result.tables["irf"], "horizon", label="Estimate and 68% band")]
    caption = "Responses to one unit of the shock."
    if "anderson_rubin" in result.tables:
        label, rows = "68% Anderson-Rubin set", _robust_ends(result)
        marks.append(
            Line(rows, "horizon", "value", by="end", label=label, colour=ORANGE, dash="dash")
        )
        caption += " The robust set has gaps where it is unbounded or far wider than the band."
    figures = {f"irf_{n}": {"shock": x} for n, x in enumerate(result.settings["shocks"], start=1)}
    return response_chart("irf", caption, marks, pickers=["shock", "country"], figures=figures)


def _regressions(result: Record) -> pd.DataFrame:
    table = result.tables["regressions"].set_index(_KEYS)
    if not result.settings["smoothing"]:
        table = table.drop(columns="penalty")
    if "first_stage" in result.tables:
        strength = result.tables["first_stage"].groupby(_KEYS)["f_statistic"]
        table["F on impact"], table["lowest F"] = strength.first(), strength.min()
    table = table.reset_index().assign(country=lambda x: x["country"].map(country_name))
    table = table if len(result.settings["countries"]) > 1 else table.drop(columns="country")
    return headed(table)


def sections(result: Record) -> list[Section]:
    settings = result.settings
    method = (
        f"Each point is a regression of {_FORMS[settings['form']]}. The bands use Newey-West "
        f"standard errors with {settings['hac_lags']} lags."
    )
    return [
        Section("Responses", method, [_responses(result)]),
        Section(
            "Regressions", "", [Table("Longer horizons lose observations.", _regressions(result))]
        ),
    ]
