"""From a publisher's reply to the table that the folder keeps."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from jaxmacro.data.download.client import DownloadError
from jaxmacro.data.download.publishers import Query
from jaxmacro.data.frequency import to_frequency
from jaxmacro.data.reader import read_groups, read_source
from jaxmacro.data.reading.options import Options, Reading
from jaxmacro.errors import listing

# The ECB's codes in its projection database. A round is a season's letter and a year, as in G20.
_PROJECTED = {"HIC": "hicp_inflation", "YER": "real_gdp_growth", "URX": "unemployment_rate"}
_ROUND_MONTHS = {"W": 3, "G": 6, "S": 9, "A": 12}
_ANNUAL_GROWTH = "A"


def tidy(reply: Path, query: Query) -> pd.DataFrame:
    """Periods in rows, and the columns that the studies expect."""
    table = _read(reply, query).dropna(axis=1, how="all")
    if query.convert:
        table = to_frequency(table, query.convert[0], how=query.convert[1], name="the reply")
    if unions := [code for code in query.union if code in table]:
        table = table.drop(columns=unions).assign(EA=table[unions].bfill(axis=1).iloc[:, 0])
    if query.names is None:
        return table if query.sheet else table.sort_index(axis=1)
    names = {table.columns[0]: query.names} if isinstance(query.names, str) else query.names
    if set(names) != set(table.columns):
        raise DownloadError(f"the reply has other series than expected: {listing(table.columns)}")
    return table[list(names)].rename(columns=names)


def _read(reply: Path, query: Query) -> pd.DataFrame:
    reading = _reading(query)
    if query.across:
        return _longest_of(read_groups(reply, [query.across], reading).values())
    if not query.prefer:
        return read_source(reply, reading)
    dimension, *preferred = query.prefer
    groups = read_groups(reply, [dimension], reading)
    offered = [value for value in preferred if (value,) in groups]
    if not offered:
        raise DownloadError(f"the reply has no {dimension} among {listing(preferred)}")
    return groups[(offered[0],)]


def _longest_of(tables: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Of a country's series, as in an old currency and a new, the longest."""
    columns = [own.dropna() for table in tables for _, own in table.items() if own.count()]
    columns.sort(key=len)
    return pd.concat({own.name: own for own in columns}, axis=1, sort=True)


def tidy_projections(reply: Path, query: Query) -> pd.DataFrame:
    """A long table of forecasts. The years before a round are outturns and are left out."""
    parts = {}
    groups = read_groups(reply, ["PD_SEAS_EX", "PD_ITEM", "SERIES_DENOM"], _reading(query))
    for (round_code, item, measure), table in groups.items():
        season, year = round_code[:1], round_code[1:]
        is_dated = season in _ROUND_MONTHS and year.isdecimal() and year != "99"
        is_wanted = item in _PROJECTED and (measure == _ANNUAL_GROWTH) != (item == "URX")
        if is_dated and is_wanted:
            forecasts = table[table.index.year >= 2000 + int(year)].rename_axis(columns="country")
            vintage = f"{2000 + int(year)}-{_ROUND_MONTHS[season]:02}"
            parts[vintage, _PROJECTED[item]] = forecasts.stack(future_stack=True).dropna()
    if not any(map(len, parts.values())):
        raise DownloadError("the reply has no projection round")
    values = pd.concat(parts, names=["vintage", "variable"]).sort_index()
    return values.reorder_levels(["period", "country", "variable", "vintage"]).to_frame("value")


def _reading(query: Query) -> Reading:
    by_country = not query.sheet if query.names is None else None
    options = Options(
        where=query.where,
        sheet=query.sheet,
        frequency=query.frequency,
        countries=by_country,
        dates="day-first",
    )
    return Reading("the reply", options)
