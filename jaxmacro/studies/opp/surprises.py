"""Policy surprises from the event-study database of Altavilla et al. (2019)."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of, span
from jaxmacro.errors import InputError, listing
from jaxmacro.lp import rotated_factors
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.runner import run

MATURITIES = [f"OIS_{term}" for term in ("1M", "3M", "6M", "1Y", "2Y", "5Y", "10Y")]
_STAND_INS = {"OIS_5Y": "DE5Y", "OIS_10Y": "DE10Y"}
_FIRST_DAY, _LAST_BEFORE_CRISIS, _FIRST_DAY_OF_QE = "2002-01-01", "2008-08-07", "2014-01-01"
_OUTLIERS = pd.PeriodIndex(["2008-10-08", "2008-11-06"], freq="D")
_FEWEST_EVENTS = 8
_FACTORS = {
    "surprises_release": {"target": "OIS_1M"},
    "surprises_conference": {"timing": "OIS_6M", "forward_guidance": "OIS_2Y", "qe": "OIS_10Y"},
}
"""Each window's factors, with the rate that each moves one for one."""


def _changes(dataset: Dataset, window: str, last_day: pd.Period) -> pd.DataFrame:
    table, name, log = dataset.table(window), dataset.origin(window), dataset.log
    if frequency_of(table.index) != "D":
        raise InputError(f"{name} needs one row an announcement, under its date. Add the days.")
    table = table.loc[_FIRST_DAY:last_day]
    changes = dataset.table(window, MATURITIES).loc[table.index.difference(_OUTLIERS)]
    log.step(
        f"{name}: events before 2002 and on {listing(_OUTLIERS)} are left out, as the authors do."
    )
    for swap, bond in _STAND_INS.items():
        if bond in table and (filled := changes[swap].isna() & table[bond].notna()).any():
            changes[swap] = changes[swap].fillna(table[bond])
            log.step(f"{name}: {bond} stands in for {swap} on {filled.sum()} days.")
    if (empty := changes.isna().all(axis=1)).any():
        log.step(f"{name}: there was no such window on {listing(changes.index[empty])}.")
    missing = changes[~empty].isna()
    if missing.any(axis=None):
        column = missing.any().idxmax()
        raise InputError(
            f"{name}: {column} has no value on {listing(missing.index[missing[column]])}. "
            "Fill it in, or remove those rows."
        )
    return changes[~empty]


def _require_rotatable(changes: pd.DataFrame, early: np.ndarray, factors: int, name: str) -> None:
    if len(changes) < _FEWEST_EVENTS or np.linalg.matrix_rank(changes - changes.mean()) < 3:
        raise InputError(
            f"{name}: the surprises have too little variation for three factors, in "
            f"{len(changes)} events. Check the series, or use a later --end."
        )
    if np.ptp(changes.iloc[:, 0]) == 0:
        raise InputError(f"{name}: {MATURITIES[0]} has no variation. Check that column.")
    if factors > 1 and early.sum() < _FEWEST_EVENTS:
        raise InputError(
            f"{name}: telling forward guidance from QE needs events up to {_LAST_BEFORE_CRISIS}, "
            f"and the file covers {span(changes.index)}. Use the whole database."
        )


def lacking_windows(dataset: Dataset, instruments: Iterable[str]) -> list[str]:
    needed = [name for name, own in _FACTORS.items() if not own.keys().isdisjoint(instruments)]
    return [name for name in needed if not dataset.has(name)]


def surprise_factors(
    dataset: Dataset, instruments: Collection[str], last_day: pd.Period, clock: Clock
) -> pd.DataFrame:
    """By day, in basis points, the factors of each window that the instruments need."""
    factors = []
    for window, anchors in _FACTORS.items():
        if anchors.keys().isdisjoint(instruments):
            continue
        changes = _changes(dataset, window, last_day)
        early = np.asarray(changes.index <= _LAST_BEFORE_CRISIS)
        _require_rotatable(changes, early, len(anchors), dataset.origin(window))
        columns = (*(MATURITIES.index(rate) for rate in anchors.values()), 0, 0)[:3]
        with clock.computing():
            values = run(rotated_factors, changes.to_numpy(), early, anchors=columns)
        table = pd.DataFrame(values[:, : len(anchors)], changes.index, list(anchors))
        if "qe" in table:
            table["qe"] = _since_qe(table["qe"], changes[anchors["qe"]])
            dataset.log.step("QE surprises start in 2014, and count as zero before.")
        factors.append(table)
    return pd.concat(factors, axis=1).sort_index()


def _since_qe(factor: pd.Series, anchor: pd.Series) -> pd.Series:
    """The factor from 2014 on, scaled again to move its anchor one for one over those years."""
    recent = factor[factor.index >= _FIRST_DAY_OF_QE]
    return recent * (recent @ anchor[recent.index]) / (recent @ recent)
