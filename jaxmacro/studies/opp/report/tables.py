"""The report's tables (the paper's Tables 2 and 3, and the strength beside them)."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import UNION, instrument_title
from jaxmacro.studies.opp.report.verdict_charts import largest_members

_OF_UNION = f"country == '{UNION}'"
_ADJUSTMENTS = {"union": "Union's", "own": "Own", "ratio": "Own over union's"}


def _by_country(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=country_name).reset_index(names="Country")


def _by_instrument(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=instrument_title).reset_index(names="Instrument")


def strength(result: Record) -> pd.DataFrame:
    rows = result.tables["strength"].query(_OF_UNION).set_index("instrument")
    verdicts = result.tables["evidence"].query(_OF_UNION).groupby("instrument")
    columns = {
        "First-stage coefficient": rows["coefficient"],
        "F on impact": rows["f_on_impact"],
        "Lowest F": rows["f_statistic"],
        "Weak": rows["weak"],
        "Union's rejections": verdicts["reject"].sum(),
    }
    if "robust_reject" in result.tables["evidence"]:
        columns["By the robust test"] = verdicts["robust_reject"].sum()
    return _by_instrument(pd.DataFrame(columns).loc[result.settings["instruments"]])


def _in_case(result: Record, name: str) -> pd.DataFrame:
    table = result.tables[name]
    return table[table["round"] == result.settings["case"]].drop(columns="round")


def case_verdicts(result: Record) -> pd.DataFrame:
    rows = _in_case(result, "evidence").query(_OF_UNION).set_index("instrument")
    names = {"median": "Median", "lower": "Lower", "upper": "Upper", "reject": "Rejected"}
    names |= {"f_statistic": "F", "weak": "Weak", "robust_p": "Robust p-value"}
    return _by_instrument(rows.filter(names).rename(columns=names))


def case_members(result: Record) -> pd.DataFrame:
    ratios = _in_case(result, "loss_ratios").pivot(index="country", columns="adjustment")
    columns = {
        f"{_ADJUSTMENTS[adjustment]}{suffix}": ratios.get((column, adjustment))
        for column, suffix in {"median": "", "estimate": ", at the estimate"}.items()
        for adjustment in ("union", "own")
    }
    largest = [code for code in largest_members(result) if code in ratios.index]
    return _by_country(pd.DataFrame(columns, largest))


def weight_gradient(result: Record) -> pd.DataFrame:
    table = _in_case(result, "weight_gradient").pivot(index="country", columns="instrument")
    table = table["value"].filter(largest_members(result), axis=0)[result.settings["instruments"]]
    return _by_country(table.rename(columns=instrument_title))


def tradeoffs(result: Record) -> pd.DataFrame:
    table = _in_case(result, "tradeoffs").set_index("instrument")
    return _by_instrument(table.rename(columns=str.capitalize))


def cost_of_union(result: Record) -> pd.DataFrame:
    names = _ADJUSTMENTS | {
        f"{k}_at_estimate": f"{v}, at the estimate" for k, v in _ADJUSTMENTS.items()
    }
    table = result.tables["cost_of_union"].set_index("country").sort_values("ratio")
    return _by_country(table.rename(columns=names))
