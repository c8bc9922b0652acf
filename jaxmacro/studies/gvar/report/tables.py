"""A global VAR's tests and specification, laid out as the paper's Tables 5 to 7."""

import pandas as pd

from jaxmacro.data.countries import country_name
from jaxmacro.report.charts import rows_of
from jaxmacro.results.record import Record


def _starred(rows: pd.DataFrame, columns: pd.Series) -> pd.DataFrame:
    """Statistics by country, with a star on each rejection and nothing where there is no test."""
    marks = rows["reject"].map({True: "*", False: ""})
    cells = rows.assign(cell=rows["statistic"].map("{:.2f}".format) + marks, column=columns)
    table = cells.pivot(index="country", columns="column", values="cell")
    return table.loc[rows["country"].unique(), columns.unique()].fillna("")


def _named(table: pd.DataFrame) -> pd.DataFrame:
    table = table.rename(index=country_name, columns=lambda name: name.replace("_", " "))
    return table.infer_objects().reset_index(names="Country")


def weak_exogeneity(result: Record) -> pd.DataFrame:
    rows = result.tables["weak_exogeneity"]
    table, by_country = _starred(rows, rows["variable"]), rows.groupby("country")
    degrees = by_country[["df1", "df2"]].first()
    table.insert(0, "Test", degrees.apply(lambda row: f"F({row['df1']}, {row['df2']})", axis=1))
    table.insert(1, "Passed", (1 - by_country["reject"].mean()).map("{:.0%}".format))
    return _named(table)


def unit_roots(result: Record, kind: str) -> pd.DataFrame:
    rows = rows_of(result.tables["unit_roots"], kind=kind, form="change")
    columns = rows["variable"] + " " + rows["test"]
    table = _starred(rows, columns)
    shares = rows["reject"].groupby(columns).mean().map("{:.0%}".format).to_frame("Rejected").T
    order = [f"{v} {test}" for v in result.settings["variables"] for test in ("ADF", "WS")]
    return _named(pd.concat([shares, table])[[column for column in order if column in table]])


def specification(result: Record) -> pd.DataFrame:
    table = result.tables["specification"].set_index("country")
    shown = table[["variables", "foreign", "lags", "foreign_lags"]].rename(columns=str.capitalize)
    shown = shown.replace("_", " ", regex=True)
    if "rank_tests" in result.tables:
        rejections = result.tables["rank_tests"].groupby("country")["reject"]
        tested = rejections.agg(lambda rejects: rejects.cummin().sum())
        shown["Rank by trace test"] = tested.astype(object).reindex(table.index, fill_value="")
    return _named(shown.assign(**{"Rank used": table["rank"]}))


def variance_shares(result: Record, variable: str, places: list[str]) -> pd.DataFrame:
    """In percent at the last horizon: each shock's share, and the generalised share from home."""
    sources = rows_of(result.tables["fevd_sources"], variable=variable)
    last = rows_of(result.tables["fevd"], variable=variable, horizon=result.settings["horizon"])
    table = last.pivot(index="country", columns="shock", values="share")[result.settings["shocks"]]
    for place in places:
        members = (result.settings["regions"] or {}).get(place, [place])
        is_own = (sources["country"] == place) & sources["source"].isin(members)
        table.loc[place, "Own equations"] = sources.loc[is_own, "share"].sum()
    return _named(100 * table.loc[places])
