"""Aggregates over a region whose members do not all report in every quarter."""

from collections.abc import Callable, Mapping
from functools import reduce

import pandas as pd

QUORUM = 0.75  # of the output of the members that have a series at all


def best_source(tables: Mapping[str, pd.DataFrame], code: str, quarters: pd.Index) -> str | None:
    """The table in which a member has the most of these quarters; of equals, the first."""
    counts = {
        name: table[code].reindex(quarters).count()
        for name, table in tables.items()
        if code in table
    }
    return max(counts, key=counts.__getitem__, default=None)


def has_quorum(tables: Mapping[str, pd.DataFrame], size: pd.Series) -> pd.Series:
    """By quarter, whether enough members report, in any of the tables, to stand for all."""
    present = reduce(pd.DataFrame.combine_first, tables.values()).notna()
    weights = size[present.columns]
    return (present * weights).sum(axis=1) > QUORUM * weights.sum()


def chain_linked(level: Callable[[pd.DataFrame], pd.Series], present: pd.DataFrame) -> pd.Series:
    """An aggregate whose every change is that of the members who report in both quarters.

    `level` gives the aggregate of the members marked in each quarter. The result equals it in
    the first quarter with the most members, and does not jump when one comes or goes.
    """
    both = present & present.shift(fill_value=True)
    changes = level(both) - level(both.shift(-1, fill_value=True)).shift()
    plain = level(present)
    jumps = (plain.diff() - changes).fillna(0).cumsum()
    return plain - jumps + jumps[present.sum(axis=1).idxmax()]
