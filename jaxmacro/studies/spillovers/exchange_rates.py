"""Real exchange rates: against the dollar, or else effective. A rise is a depreciation."""

from collections.abc import Sequence

import pandas as pd

from jaxmacro.data.common_sample import sample_bound
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.transforms import log_levels
from jaxmacro.studies.shadow_rate.stand_in import has_column
from jaxmacro.studies.spillovers.options import SpilloversOptions
from jaxmacro.studies.spillovers.rates import NO_SERIES, StandIns, only_column, quarterly

_WANTED = "Real exchange rate against the dollar (usd_rate)"


def read_exchange_rates(dataset: Dataset, floating: Sequence[str]) -> dict[str, pd.DataFrame]:
    """By source, best first, the columns that it has. The first source has the euro."""
    sources = {}
    for name in ("usd_rate", "reer"):
        if own := [c for c in ("EA", *floating) if has_column(dataset, name, c)]:
            sources[name] = quarterly(dataset, name, own)
    if "usd_rate" not in sources:
        dataset.table("reer", ["EA"])  # says what is missing
    elif "EA" not in sources["usd_rate"]:
        euro = 1 / only_column(dataset, "usd_per_eur").iloc[:, 0]
        sources["usd_rate"] = sources["usd_rate"].assign(EA=euro)
    return sources


def setting_the_sample(
    sources: dict[str, pd.DataFrame], countries: Sequence[str], options: SpilloversOptions
) -> dict[str, pd.DataFrame]:
    """The best source's rates, but for those that fall short of a given start or end."""
    name, table = next(iter(sources.items()))
    asked = {"start": options.start, "end": options.end}
    edges = [sample_bound(x, "Q", side) for side, x in asked.items() if x is not None]  # type: ignore[arg-type]
    reaches = table.reindex(edges).notna().all()
    return {name: table[[c for c in table if c == "EA" or (c in countries and reaches[c])]]}


def real_exchange_rates(
    sources: dict[str, pd.DataFrame], prices: pd.DataFrame, notes: StandIns
) -> pd.DataFrame:
    """For each column of `prices`, 100 times logs, from the first source that covers it."""
    tables = {
        name: table.reindex(prices.index, columns=prices.columns).dropna(axis=1)
        for name, table in sources.items()
    }
    found = {}
    for country in prices:
        if country in tables.get("usd_rate", ()):
            nominal = log_levels(tables["usd_rate"][[country]], name="usd_rate")[country]
            found[country] = nominal - prices[country]
        elif country in tables.get("reer", ()):
            found[country] = -log_levels(tables["reer"][[country]], name="reer")[country]
            notes.add(_WANTED, "Real effective exchange rate, inverted", [country])
        else:
            notes.add(_WANTED, NO_SERIES, [country])
    return pd.DataFrame(found)
