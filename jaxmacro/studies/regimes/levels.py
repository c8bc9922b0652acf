"""Each quantity by country: which series supplies it, and over which quarters."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from jaxmacro.data import checks, transforms
from jaxmacro.data.common_sample import longest_run, sample_bound
from jaxmacro.data.countries import codes
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of, span, with_every_period
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.regimes.economy import REGION_NAMES, require_length
from jaxmacro.studies.regimes.membership import best_source, has_quorum

Tables = dict[str, pd.DataFrame]

MEMBERS = {
    "N": codes("AT BE EE FI DE IE LV LT LU NL SK"),
    "S": codes("FR GR IT PT ES SI"),
    "W": codes("CN IN JP NO RU KR CH TR GB US"),
}
_RAGGED_END = 4  # quarters that a second choice of series must add, where no end is given
_FEWEST_REPORTS = 12  # quarters of the sample, without which a member is left out

# For each quantity and region, the series to look in, in order of preference.
SOURCES: dict[str, dict[str, tuple[str, ...]]] = {
    "output": dict.fromkeys("NSW", ("gdp_world",)),
    "population": dict.fromkeys("NSW", ("population",)),
    "spending": dict.fromkeys("NSW", ("government_consumption",)),
    "prices": {"N": ("hicp",), "S": ("hicp",), "W": ("cpi_world",)},
    "rate": dict.fromkeys("NS", ("lending_rate",)) | {"W": ("short_rate_world", "policy_rate")},
    "exchange rate": dict.fromkeys("NS", ("reer",)),
    "debt": dict.fromkeys("NSW", ("government_debt",)),
}
_COMPLETE = ("output", "population")  # elsewhere the members with data stand in for the rest
_ANCHOR = {"population": 2, "debt": 4}  # the quarter to which an annual value belongs


def _interpolated(table: pd.DataFrame, quarter: int) -> pd.DataFrame:
    """Annual values joined by straight lines. A missing year stays a gap."""
    years = with_every_period(table)
    anchored = with_every_period(years.set_axis(years.index.asfreq("Q", "start") + quarter - 1))
    known = years.notna().set_axis(anchored.index[::4]).reindex(anchored.index).astype(float)
    return anchored.interpolate().where((known.ffill() > 0) & (known.bfill() > 0))


def _quarterly(dataset: Dataset, quantity: str, name: str, countries: list[str]) -> pd.DataFrame:
    table, origin = dataset.table(name, countries), dataset.origin(name)
    if quantity in _ANCHOR and frequency_of(table.index) == "Y":
        dataset.log.step(
            f"{origin}: annual values belong to quarter {_ANCHOR[quantity]}, and the quarters "
            "between are interpolated linearly."
        )
        return _interpolated(table, _ANCHOR[quantity])
    table = transforms.to_frequency(table, "Q", name=origin, log=dataset.log)
    if quantity == "prices":  # seasonal adjustment needs an unbroken series
        table = with_every_period(table).dropna(axis=1, how="all")
        return table.apply(lambda own: own[longest_run(own.notna())]).reindex(table.index)
    return table


def _offers(dataset: Dataset, quantity: str, region: str) -> Tables:
    """The region's members in each series that has any."""
    names, members = SOURCES[quantity][region], list(MEMBERS[region])
    found = {}
    for name in [name for name in names if dataset.has(name)] or names[-1:]:
        listed = dataset.table(name).columns
        if wanted := [code for code in members if quantity in _COMPLETE or code in listed]:
            found[name] = _quarterly(dataset, quantity, name, wanted)
    if not found:
        raise InputError(
            f"{' and '.join(map(dataset.origin, names))}: there is no country of the "
            f"{REGION_NAMES[region]}. Add at least one of {listing(members, most=11)}."
        )
    return found


def _within_reach(
    offers: Iterable[Tables], size: pd.Series, start: PeriodLike | None, end: PeriodLike | None
) -> pd.Index:
    """The quarters on which rival series are compared: those that the sample could have."""
    quorums = pd.concat([has_quorum(tables, size) for tables in offers], axis=1, sort=True)
    quarters = quorums.index[quorums.eq(True).all(axis=1)]
    if start is not None:
        quarters = quarters[quarters >= sample_bound(start, "Q", "start")]
    if end is None:
        return quarters[:-_RAGGED_END]
    return quarters[quarters <= sample_bound(end, "Q", "end")]


def _chosen(offered: Tables, quarters: pd.Index) -> Tables:
    """Each member in the one series that covers it best."""
    kept = {
        name: table[[code for code in table if best_source(offered, code, quarters) == name]]
        for name, table in offered.items()
    }
    return {name: table for name, table in kept.items() if table.shape[1]}


def _sample(
    dataset: Dataset,
    chosen: Iterable[Tables],
    size: pd.Series,
    start: PeriodLike | None,
    end: PeriodLike | None,
) -> pd.Index:
    """The quarters in which every region has a quorum for every quantity."""
    covered: dict[str, pd.DataFrame] = {}
    for tables in chosen:
        quorum = has_quorum(tables, size)
        for name, table in tables.items():
            # A member counts as missing, and is named, only where the quorum is missing too.
            marked = table.reindex(quorum.index).apply(lambda own, q=quorum: own.mask(q, 1.0))
            label = dataset.origin(name)
            covered[label] = marked.combine_first(covered[label]) if label in covered else marked
    cut = transforms.common_sample(covered, start=start, end=end, log=dataset.log)
    require_length(first := next(iter(cut.values())))
    return first.index


def _checked(dataset: Dataset, quantity: str, name: str, table: pd.DataFrame) -> pd.DataFrame:
    label, log = dataset.origin(name), dataset.log
    if quantity != "rate":
        transforms.growth(table, name=label)  # refuses levels that are not positive
    if quantity in ("output", "prices"):
        checks.warn_if_rates(table, name=label, log=log)
    if quantity in ("output", "spending"):
        checks.warn_if_seasonal(table, name=label, log=log)
    if quantity == "prices":
        return transforms.seasonally_adjust(table, method="stl", name=label, log=log)
    return table


def _note_absences(
    dataset: Dataset, name: str, table: pd.DataFrame, quantity: str, region: str
) -> None:
    absences = []
    for code in table.columns[table.isna().any()]:
        absent = table[code].isna()
        runs = absent.index[absent].groupby((~absent).cumsum()[absent].to_numpy()).values()
        absences.append(f"{code} in {listing(map(span, runs))}")
    if absences:
        dataset.log.step(
            f"{REGION_NAMES[region]}, {quantity}: the region goes on, chain-linked, without "
            f"{'; '.join(absences)}, for want of data in {dataset.origin(name)}."
        )


def read_levels(
    dataset: Dataset, start: PeriodLike | None, end: PeriodLike | None, with_debt: bool
) -> Tables:
    """Each quantity by country over the sample, missing where a member does not report."""
    offers = {
        (quantity, region): _offers(dataset, quantity, region)
        for quantity, regions in SOURCES.items()
        for region in regions
        if with_debt or quantity != "debt"
    }
    size = pd.concat([table.mean() for r in MEMBERS for table in offers["output", r].values()])
    reach = _within_reach(offers.values(), size, start, end)
    chosen = {key: _chosen(offered, reach) for key, offered in offers.items()}
    quarters = _sample(dataset, chosen.values(), size, start, end)
    parts: dict[tuple[str, str], list[pd.DataFrame]] = {}
    for (quantity, region), tables in chosen.items():
        for name, table in tables.items():
            table = table.reindex(quarters)
            table.loc[:, table.count() < _FEWEST_REPORTS] = np.nan
            _note_absences(dataset, name, table, quantity, region)
            table = table.dropna(axis=1, how="all")
            if len(offers[quantity, region]) > 1 and table.shape[1]:
                dataset.log.step(
                    f"{REGION_NAMES[region]}, {quantity}: {dataset.origin(name)} covers "
                    f"{' '.join(table)} best."
                )
            parts.setdefault((quantity, name), []).append(table)
    levels: dict[str, list[pd.DataFrame]] = {}
    for (quantity, name), pieces in parts.items():
        checked = _checked(dataset, quantity, name, pd.concat(pieces, axis=1))
        levels.setdefault(quantity, []).append(checked)
    return {quantity: pd.concat(pieces, axis=1) for quantity, pieces in levels.items()}
