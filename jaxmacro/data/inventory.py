"""What a data folder covers, and what each study still lacks."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.checks import warn_if_break, warn_if_rates, warn_if_seasonal
from jaxmacro.data.common_sample import longest_run
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.frequency import to_frequency
from jaxmacro.data.needs import STUDIES, Need, Study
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


def study_lines(inventory: Inventory) -> list[str]:
    """For each study, what it lacks, or else the periods that its series share."""
    lines = []
    for study in STUDIES:
        lacking = list(dict.fromkeys(filter(None, (_lack(n, inventory) for n in study.needs))))
        verdict = f"lacks {'; '.join(lacking)}" if lacking else _shared_periods(study, inventory)
        lines.append(f"{study.title} ({study.command}): {verdict}")
    return lines


def _columns(need: Need, present: pd.DataFrame) -> list[str]:
    """The columns that the study would use."""
    has_all = {*need.columns} <= {*present.columns}
    if not has_all and need.instead and {*need.instead} <= {*present.columns}:
        return list(need.instead)
    return list(need.columns or present.columns)


def _lack(need: Need, inventory: Inventory) -> str | None:
    if need.series in inventory.unreadable:
        return f"a readable {need.series}"
    if need.series not in inventory.present:
        return need.series
    present = inventory.present[need.series]
    missing = [column for column in _columns(need, present) if column not in present.columns]
    if not missing:
        return None
    others = [column for column in need.instead if column not in present.columns]
    otherwise = f" (or else {listing(others)})" if others else ""
    return f"{listing(missing, 25)}{otherwise} in {need.series}"


def _shared_periods(study: Study, inventory: Inventory) -> str:
    """The longest run of quarters (or years) in which every series has all its values."""
    tables = [
        (present := inventory.present[need.series])[_columns(need, present)]
        for need in study.needs
        if need.sets_sample
    ]
    frequency = "Y" if any(frequency_of(table.index) == "Y" for table in tables) else "Q"
    try:
        converted = [to_frequency(table.where(table).astype(float), frequency) for table in tables]
    except InputError:
        return "its series share no period"
    whole = pd.concat(converted, axis=1).sort_index().notna().all(axis=1)
    if not whole.any():
        return "its series share no period"
    longest = longest_run(whole)
    has_gaps = len(longest) < whole.sum()
    return f"the data are there for {span(longest)}{', between gaps' if has_gaps else ''}"
