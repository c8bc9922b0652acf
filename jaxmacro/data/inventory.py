"""What a data folder covers."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.checks import warn_if_break, warn_if_rates, warn_if_seasonal
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import ADJECTIVES, frequency_of, span
from jaxmacro.errors import InputError, listing

_CHECKS = {
    "adjusted levels": [warn_if_rates, warn_if_break, warn_if_seasonal],
    "levels": [warn_if_rates, warn_if_break],
    "other": [],
}


@dataclass
class Inventory:
    """Each series as a table of what is present, or the reason why it cannot be read."""

    present: dict[str, pd.DataFrame] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)


def values_present(dataset: Dataset, name: str) -> pd.DataFrame:
    """By period and column, whether the series has a value, under any of its further keys."""
    if name in CATALOGUE and (keys := CATALOGUE[name].keys):
        return pd.concat(dataset.tables(name, keys).values()).notna().groupby("period").any()
    return dataset.table(name).notna()


def take_inventory(dataset: Dataset) -> Inventory:
    """Read every series. Probable mistakes go to the dataset's log."""
    inventory = Inventory()
    for name in dataset.names():
        try:
            inventory.present[name] = values_present(dataset, name)
        except InputError as error:
            inventory.unreadable[name] = str(error)
            continue
        for check in _CHECKS[CATALOGUE[name].kind] if name in CATALOGUE else ():
            check(dataset.table(name), name=dataset.origin(name), log=dataset.log)
    return inventory


def coverage_lines(inventory: Inventory) -> list[str]:
    """A line for each series, and below it the columns that start late, end early or have gaps."""
    lines = []
    width = max(map(len, inventory.present), default=0)
    for name, present in inventory.present.items():
        frequency = frequency_of(present.index)
        covered = span(present.index[present.any(axis=1)])
        count = f"{present.shape[1]} column{'s' if present.shape[1] > 1 else ''}"
        lines.append(f"{name:<{width}}  {ADJECTIVES[frequency]:<9}  {covered:<24}  {count}")
        details = {
            "starts late": _stragglers(present.idxmax(), late=True),
            "ends early": _stragglers(present[::-1].idxmax(), late=False),
            "gaps": [] if frequency == "D" else _gaps(present),
        }
        lines += [f"    {what}: {listing(found, 6)}" for what, found in details.items() if found]
    return lines


def _stragglers(edges: pd.Series, *, late: bool) -> list[str]:
    """The columns whose edge falls short of the typical column's, worst first."""
    ordered = edges.sort_values(ascending=not late, kind="stable")
    typical = ordered.iloc[len(ordered) // 2]
    short = ordered[ordered > typical if late else ordered < typical]
    return [f"{column} {edge}" for column, edge in short.items()]


def _gaps(present: pd.DataFrame) -> list[str]:
    gaps = []
    for column, has_value in present.items():
        periods = present.index[has_value.to_numpy()]
        for at in np.flatnonzero(np.diff(periods.asi8) > 1):
            gaps.append(f"{column} {span(pd.period_range(periods[at] + 1, periods[at + 1] - 1))}")
    return gaps
