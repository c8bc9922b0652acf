"""Annual matrices of weights from bilateral trade or banking positions."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.countries import find_country
from jaxmacro.data.download.client import DownloadError
from jaxmacro.data.download.publishers import COUNTRIES

_LEAST_COVERAGE = 2 / 3  # of the pairs that the fullest year has


class Flows(NamedTuple):
    """A reply's columns, and the two directions, each of which mirrors the other."""

    reporter: str
    partner: str
    direction: str
    directions: tuple[str, str]


BILATERAL = {
    "trade_weights": Flows(
        "COUNTRY", "COUNTERPART_COUNTRY", "INDICATOR", ("XG_FOB_USD", "MG_CIF_USD")
    ),
    "financial_weights": Flows("L_REP_CTY", "L_CP_COUNTRY", "L_POSITION", ("C", "L")),
}


def _amounts(replies: Iterable[Path], flows: Flows) -> tuple[np.ndarray, pd.Index]:
    """By direction, year, reporter and partner. A stock counts at the end of the year."""
    columns = [flows.direction, "TIME_PERIOD", flows.reporter, flows.partner, "OBS_VALUE"]
    try:
        tables = [pd.read_csv(reply, usecols=columns, dtype=str)[columns] for reply in replies]
        rows = pd.concat(tables).dropna()
        rows.columns = ["direction", "year", "reporter", "partner", "amount"]
        rows["amount"] = rows["amount"].astype(float)
    except ValueError as error:
        raise DownloadError(f"the reply is not the table that was expected ({error})") from None
    rows["year"] = rows["year"].str.removesuffix("-Q4")
    for side in ("reporter", "partner"):
        rows[side] = rows[side].map({code: find_country(code) for code in rows[side].unique()})
    is_ours = rows[["reporter", "partner"]].isin(COUNTRIES).all(axis=1)
    amounts = rows[is_ours & rows["year"].str.isdecimal()].set_index(list(rows)[:-1])["amount"]
    if amounts.empty or amounts.index.has_duplicates:
        raise DownloadError("the reply does not have one value for each pair of countries and year")
    years = amounts.index.unique("year").sort_values()
    cells = pd.MultiIndex.from_product([flows.directions, years, COUNTRIES, COUNTRIES])
    return amounts.reindex(cells).to_numpy().reshape(cells.levshape), years


def bilateral_weights(replies: Iterable[Path], flows: Flows) -> pd.DataFrame:
    """By year and country, each partner's share of both directions together.

    Where a country reports nothing on a partner, the partner's report of the opposite direction
    serves. A pair that neither reports has no weight. Years with few reports are left out.
    """
    own, years = _amounts(replies, flows)
    both = np.where(np.isnan(own), own[::-1].swapaxes(2, 3), own)
    both[..., np.eye(len(COUNTRIES), dtype=bool)] = np.nan
    links = np.nansum(both.clip(min=0), axis=0)  # a short position is no negative link
    pairs, linked = (links > 0).sum(axis=(1, 2)), links.any(axis=2)
    covered = pairs >= max(_LEAST_COVERAGE * pairs.max(), 1)
    present = linked[covered].any(axis=0)
    kept = covered & linked[:, present].all(axis=1)
    if not kept.any():
        raise DownloadError("the reply has no year in which every country has a partner")
    links, countries = links[np.ix_(kept, present, present)], np.array(COUNTRIES)[present]
    shares = (links / links.sum(axis=2, keepdims=True)).reshape(-1, len(countries))
    rows = pd.MultiIndex.from_product([years[kept], countries], names=["period", "country"])
    return pd.DataFrame(shares.round(10), rows, countries)
