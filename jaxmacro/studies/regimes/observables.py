"""Build the three economies' series from a dataset (the paper's Appendix B)."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from statsmodels.tsa.filters.hp_filter import hpfilter

from jaxmacro.data import checks, transforms
from jaxmacro.data.countries import codes
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import frequency_of, with_every_period
from jaxmacro.dsge.eurozone import PUBLISHED
from jaxmacro.dsge.eurozone.equations import euro_area
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.validate import PeriodLike
from jaxmacro.studies.regimes.economy import REGION_NAMES, require_length

MEMBERS = {
    "N": codes("AT BE EE FI DE IE LV LT LU NL SK"),
    "S": codes("FR GR IT PT ES SI"),
    "W": codes("CN IN JP NO RU KR CH TR GB US"),
}
_HP_SMOOTHING = 1600

# For each quantity and region, the series to look in. A country comes from the first that has it.
_SOURCES: dict[str, dict[str, tuple[str, ...]]] = {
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


class Observables(NamedTuple):
    series: pd.DataFrame
    """Named as the model's variables: 100 times logs, and rates in percent a quarter."""
    coverage: pd.DataFrame
    """The countries behind each quantity, and their share of the region's output."""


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
    return transforms.to_frequency(table, "Q", name=origin, log=dataset.log)


def _locate(dataset: Dataset, quantity: str, region: str) -> dict[str, list[str]]:
    """The members that each series supplies."""
    names, wanted = _SOURCES[quantity][region], list(MEMBERS[region])
    if quantity in _COMPLETE:
        return {names[0]: wanted}
    found = {}
    for name in [name for name in names if dataset.has(name)] or names[-1:]:
        if present := [code for code in wanted if code in dataset.table(name)]:
            found[name] = present
            wanted = [code for code in wanted if code not in present]
    if not found:
        raise InputError(
            f"{' and '.join(map(dataset.origin, names))}: there is no country of the "
            f"{REGION_NAMES[region]}. Add at least one of {listing(wanted, most=11)}."
        )
    return found


def _read(
    dataset: Dataset, start: PeriodLike | None, end: PeriodLike | None, with_debt: bool
) -> dict[str, pd.DataFrame]:
    """Each quantity by country, over the common sample."""
    tables, quantities = {}, {}
    for quantity, regions in _SOURCES.items():
        if quantity == "debt" and not with_debt:
            continue
        by_series: dict[str, list[str]] = {}
        for region in regions:
            for name, countries in _locate(dataset, quantity, region).items():
                by_series.setdefault(name, []).extend(countries)
        for name, countries in by_series.items():
            label = dataset.origin(name)
            label = f"{label} ({name})" if label in tables else label
            tables[label] = _quarterly(dataset, quantity, name, countries)
            quantities[label] = quantity
    parts: dict[str, list[pd.DataFrame]] = {}
    log = dataset.log
    for label, table in transforms.common_sample(tables, start=start, end=end, log=log).items():
        require_length(table)
        if quantities[label] != "rate":
            transforms.growth(table, name=label)  # refuses levels that are not positive
        if quantities[label] in ("output", "prices"):
            checks.warn_if_rates(table, name=label, log=log)
        if quantities[label] in ("output", "spending"):
            checks.warn_if_seasonal(table, name=label, log=log)
        if quantities[label] == "prices":
            table = transforms.seasonally_adjust(table, method="stl", name=label, log=log)
        parts.setdefault(quantities[label], []).append(table)
    return {quantity: pd.concat(pieces, axis=1) for quantity, pieces in parts.items()}


def _region(levels: dict[str, pd.DataFrame], region: str) -> dict[str, pd.Series]:
    own = {name: table.filter(MEMBERS[region]) for name, table in levels.items()}

    def per_head(table: pd.DataFrame) -> pd.Series:
        return 100 * np.log(table.sum(axis=1) / own["population"][table.columns].sum(axis=1))

    def mean(table: pd.DataFrame) -> pd.Series:
        return transforms.weighted_mean(table, own["output"].mean())

    output = per_head(own["output"])
    series = {
        "y": output,
        "yf": pd.Series(hpfilter(output.to_numpy(), _HP_SMOOTHING)[1], output.index),
        "pi": mean(transforms.growth(own["prices"])),
        "R": mean(own["rate"]) / 4,
        "g": per_head(own["spending"]),
    }
    if "debt" in own:
        series["b"] = output + 100 * np.log(mean(own["debt"]) / 100)
    if region != "W":
        series["rxr"] = -mean(100 * np.log(own["exchange rate"]))
    return {f"{name}_{region}": values for name, values in series.items()}


def _coverage(levels: dict[str, pd.DataFrame]) -> pd.DataFrame:
    size, rows = levels["output"].mean(), []
    for quantity, table in levels.items():
        for region in _SOURCES[quantity]:
            used = [code for code in MEMBERS[region] if code in table]
            share = size[used].sum() / size[list(MEMBERS[region])].sum()
            rows.append((quantity, REGION_NAMES[region], " ".join(used), share))
    return pd.DataFrame(rows, columns=["quantity", "region", "countries", "output_share"])


def build_observables(
    dataset: Dataset, start: PeriodLike | None, end: PeriodLike | None, with_debt: bool
) -> Observables:
    levels, log = _read(dataset, start, end, with_debt), dataset.log
    series = pd.DataFrame({k: v for r in MEMBERS for k, v in _region(levels, r).items()}).iloc[1:]
    series["rcb_N"] = euro_area(series["R_N"], series["R_S"], PUBLISHED)
    series["rcb_W"] = series["R_W"]
    log.step(
        "Output and government spending are sums over each region, per person of working age; "
        f"productivity is the HP trend of output (smoothing {_HP_SMOOTHING}). Inflation, interest "
        "rates and other ratios are means weighted by average output."
    )
    log.step(
        "The ECB's rate is the mean of the North's and the South's lending rates. The World's "
        "policy rate is its market rate, which is a short-term rate, not a lending rate."
    )
    if not with_debt:
        log.step("The paper lists no series of taxes or debt, so the tax shocks are zero.")
    coverage = _coverage(levels)
    for row in coverage[coverage["output_share"] < 1 - 1e-9].itertuples():
        log.step(
            f"{row.region}, {row.quantity}: the whole region is represented by {row.countries} "
            f"({row.output_share:.0%} of its output)."
        )
    checks.warn_if_pandemic(series.index, log=log, remedy="Use --end 2019Q4, as the paper does.")
    return Observables(series, coverage)
