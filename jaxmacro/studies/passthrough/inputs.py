"""Build the series of the paper's SVAR-X, its equation (3), from a dataset."""

import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.countries import EURO_AREA_19
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.log import DataLog
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.passthrough.schemes import VARIABLES
from jaxmacro.studies.shadow_rate.stand_in import shadow_rates

OIL_LAGS = 2


def union_column(table: pd.DataFrame, order: str = "EA EA19 EA20 EA21") -> str | None:
    """The first of the euro area's aggregates that a table has."""
    return next((code for code in order.split() if code in table), None)


def adjusted_prices(index: pd.DataFrame, origin: str, log: DataLog) -> pd.DataFrame:
    """The HICP's seasons have changed with its methods, so fixed factors would leave a zigzag."""
    return transforms.seasonally_adjust(index, method="stl", name=origin, log=log)


def _only_column(dataset: Dataset, name: str) -> pd.DataFrame:
    table = dataset.table(name)
    if table.shape[1] != 1:
        raise InputError(
            f"{dataset.origin(name)} has the columns {listing(table)}, and the model takes one. "
            "Keep one, or choose it with a filter in data.toml."
        )
    return table


def _read_levels(dataset: Dataset) -> dict[str, pd.DataFrame]:
    # A fixed composition keeps new members from counting as growth. The HICP is chained over them.
    gdp = union_column(dataset.table("gdp"), "EA19 EA20 EA21")
    hicp = union_column(dataset.table("hicp")) or "EA"
    dataset.log.step(
        f"The euro area is {gdp or 'the sum of 19 members'} for GDP, and {hicp} for prices."
    )
    return {
        "gdp": dataset.table("gdp", [gdp] if gdp else EURO_AREA_19),
        "gdp_world": dataset.table("gdp_world", ["US"]),
        "hicp": dataset.table("hicp", [hicp]),
        "shadow_rate": shadow_rates(dataset, ["EA", "US"]).table,
        "usd_per_eur": _only_column(dataset, "usd_per_eur"),
        "oil": _only_column(dataset, "oil"),
    }


def svar_data(
    dataset: Dataset, start: PeriodLike | None = None, end: PeriodLike | None = None
) -> VarData:
    """The five variables, with a constant and two lags of oil price growth as regressors.

    The first `OIL_LAGS` periods have no lagged oil price, so they can only be initial conditions:
    estimate a VAR with fewer lags on `for_lags(data, lags)`.
    """
    log, levels = dataset.log, _read_levels(dataset)
    origins = {name: dataset.origin(name) for name in levels}
    quarterly = {
        origins[name]: transforms.to_frequency(table, "Q", name=origins[name], log=log)
        for name, table in levels.items()
    }
    cut = transforms.common_sample(quarterly, start=start, end=end, log=log)
    levels = {name: cut[origin] for name, origin in origins.items()}
    rates = levels.pop("shadow_rate")
    for name in ("gdp", "gdp_world", "hicp"):
        checks.warn_if_rates(levels[name], name=origins[name], log=log)
        checks.warn_if_break(levels[name], name=origins[name], log=log)
        if name != "hicp":
            checks.warn_if_seasonal(levels[name], name=origins[name], log=log)
    levels["hicp"] = adjusted_prices(levels["hicp"], origins["hicp"], log)
    levels["gdp"] = levels["gdp"].sum(axis=1).to_frame("EA")
    growth = {
        name: transforms.growth(table, name=origins[name], log=log).iloc[:, 0]
        for name, table in levels.items()
    }
    columns = (
        growth["gdp"],
        growth["hicp"],
        (rates["EA"] - rates["US"]).iloc[1:],
        growth["usd_per_eur"],
        growth["gdp"] - growth["gdp_world"],
    )
    oil = pd.DataFrame({f"oil(-{lag})": growth["oil"].shift(lag) for lag in range(1, OIL_LAGS + 1)})
    return VarData.with_constant(pd.DataFrame(dict(zip(VARIABLES, columns, strict=True))), oil)


def for_lags(data: VarData, lags: int) -> VarData:
    """The data from the first period that a VAR with these lags can use."""
    first = max(OIL_LAGS - lags, 0)
    return data._replace(series=data.series.iloc[first:], exogenous=data.exogenous.iloc[first:])


def without_oil(data: VarData) -> VarData:
    return data._replace(exogenous=data.exogenous[["constant"]])
