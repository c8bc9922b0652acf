"""From a publisher's reply to the table that the folder keeps."""

from pathlib import Path

import pandas as pd

from jaxmacro.data.download.client import DownloadError
from jaxmacro.data.download.sources import PROJECTED, ROUND_MONTHS, Query
from jaxmacro.data.frequency import to_frequency
from jaxmacro.data.reader import read_groups, read_source
from jaxmacro.data.reading.options import Options, Reading
from jaxmacro.errors import listing


def tidy(reply: Path, query: Query) -> pd.DataFrame:
    """Periods in rows, and the columns that the studies expect."""
    reading = _reading(query)
    if query.prefer:
        dimension, *preferred = query.prefer
        groups = read_groups(reply, [dimension], reading)
        offered = [value for value in preferred if (value,) in groups]
        if not offered:
            raise DownloadError(f"the reply has no {dimension} among {listing(preferred)}")
        table = groups[(offered[0],)]
    else:
        table = read_source(reply, reading)
    table = table.dropna(axis=1, how="all")
    if query.average_to:
        table = to_frequency(table, query.average_to, name="the reply")
    if query.names is None:
        return table.sort_index(axis=1)
    names = {table.columns[0]: query.names} if isinstance(query.names, str) else query.names
    if set(names) != set(table.columns):
        raise DownloadError(f"the reply has other series than expected: {listing(table.columns)}")
    return table[list(names)].rename(columns=names)


def tidy_projections(reply: Path, query: Query) -> pd.DataFrame:
    """A long table of forecasts. The years before a round are outturns and are left out."""
    parts = {}
    groups = read_groups(reply, ["PD_SEAS_EX", "PD_ITEM"], _reading(query))
    for (round_code, item), table in groups.items():
        season, year = round_code[:1], round_code[1:]
        # Codes that end in 99 belong to no dated round.
        if season in ROUND_MONTHS and year.isdecimal() and year != "99" and item in PROJECTED:
            forecasts = table[table.index.year >= 2000 + int(year)].rename_axis(columns="country")
            vintage = f"{2000 + int(year)}-{ROUND_MONTHS[season]:02}"
            parts[vintage, PROJECTED[item]] = forecasts.stack(future_stack=True).dropna()
    if not any(map(len, parts.values())):
        raise DownloadError("the reply has no projection round")
    values = pd.concat(parts, names=["vintage", "variable"]).sort_index()
    return values.reorder_levels(["period", "country", "variable", "vintage"]).to_frame("value")


def _reading(query: Query) -> Reading:
    by_country = True if query.names is None else None
    options = Options(where=query.where, frequency=query.frequency, countries=by_country)
    return Reading("the reply", options)
