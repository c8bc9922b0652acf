"""The report's tables (the paper's Tables 2 and 3, and the strength beside them)."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import rows_of
from jaxmacro.report.parts import headed
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import UNION, instrument_title
from jaxmacro.studies.opp.report.shown import (
    evidence_of,
    known_instruments,
    largest_members,
    members_with_losses,
)
from jaxmacro.studies.opp.verdicts import NOT_IDENTIFIED, identified

_COUNTS = {
    "lower": "Lower",
    "none": "No fault",
    "higher": "Higher",
    NOT_IDENTIFIED: "Not identified",
}
_ADJUSTMENTS = {"union": "Union's", "own": "Own", "ratio": "Own over union's"}


def _by_country(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=country_name).reset_index(names="Country")


def _by_instrument(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=instrument_title).reset_index(names="Instrument")


def sources(result: Record) -> pd.DataFrame:
    """For each instrument of each source of effects, what identifies it and the verdicts."""
    parts = [evidence_of(result), result.tables.get("surprise_evidence")]
    rows = rows_of(pd.concat(parts, ignore_index=True), country=UNION)
    groups = rows.groupby("instrument", sort=False)
    columns = {"Identification": groups["identification"].agg(lambda x: ", ".join(x.unique()))}
    if "f_statistic" in rows:
        columns["F"] = groups["f_statistic"].first().map("{:.1f}".format).replace("nan", "")
    for direction, heading in _COUNTS.items():
        columns[heading] = (rows["direction"] == direction).groupby(rows["instrument"]).sum()
    return _by_instrument(pd.DataFrame(columns, rows["instrument"].unique()))


def error_correlation(result: Record) -> pd.DataFrame:
    names = {"horizons": "From one quarter to the next", "members": "Between two members"}
    return headed(result.tables["error_correlation"].rename(columns=names))


def _in_case(result: Record, name: str) -> pd.DataFrame:
    table = result.tables[name]
    return table[table["round"] == result.settings["case"]].drop(columns="round")


def case_verdicts(result: Record) -> pd.DataFrame:
    rows = identified(rows_of(evidence_of(result), round=result.settings["case"], country=UNION))
    names = {"median": "Median", "lower": "Lower", "upper": "Upper", "direction": "Direction"}
    names |= {"f_statistic": "F", "robust_p": "Robust p-value"}
    return _by_instrument(rows.set_index("instrument").filter(names).rename(columns=names))


def case_members(result: Record) -> pd.DataFrame:
    ratios = _in_case(result, "loss_ratios").pivot(index="country", columns="adjustment")
    columns = {
        f"{_ADJUSTMENTS[adjustment]}{suffix}": ratios.get((column, adjustment))
        for column, suffix in {"median": "", "estimate": ", at the estimate"}.items()
        for adjustment in ("union", "own")
    }
    known = set(members_with_losses(result, round=result.settings["case"])) & set(ratios.index)
    largest = [code for code in largest_members(result) if code in known]
    return _by_country(pd.DataFrame(columns, largest))


def weight_gradient(result: Record) -> pd.DataFrame:
    table = _in_case(result, "weight_gradient").pivot(index="country", columns="instrument")
    table = table["value"].filter(largest_members(result), axis=0)
    table = table[known_instruments(result, round=result.settings["case"])]
    return _by_country(table.rename(columns=instrument_title).dropna(how="all"))


def tradeoffs(result: Record) -> pd.DataFrame:
    table = _in_case(result, "tradeoffs").set_index("instrument")
    table = table.filter(known_instruments(result, round=result.settings["case"]), axis=0)
    return _by_instrument(table.rename(columns=str.capitalize))


def cost_of_union(result: Record) -> pd.DataFrame:
    names = _ADJUSTMENTS | {
        f"{k}_at_estimate": f"{v}, at the estimate" for k, v in _ADJUSTMENTS.items()
    }
    table = result.tables["cost_of_union"].set_index("country")
    table = table.filter(members_with_losses(result), axis=0).sort_values("ratio")
    return _by_country(table.rename(columns=names))
