"""Shadow rates for the studies that need them: the folder's own, or estimates that stand in."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pandas as pd

from jaxmacro.data import transforms
from jaxmacro.data.countries import country_name
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import span
from jaxmacro.errors import InputError, listing
from jaxmacro.shadow import Parameters
from jaxmacro.studies.shadow_rate.inputs import read_curve

NAME = "shadow_rate"
_GERMAN_UNTIL = "1998Q4"


class ShadowRates(NamedTuple):
    table: pd.DataFrame
    """Quarterly averages, by country."""
    stand_ins: dict[str, str]
    """What the rate is, for each country that the folder's `shadow_rate` lacks."""


def has_column(dataset: Dataset, name: str, column: str) -> bool:
    return dataset.has(name) and column in dataset.table(name)


def _curve_name(country: str) -> str:
    return "yield_curve" if country == "EA" else f"yield_curve_{country.lower()}"


def _quarterly(dataset: Dataset, table: pd.DataFrame, name: str) -> pd.Series:
    table = transforms.to_frequency(table, "Q", name=dataset.origin(name), log=dataset.log)
    return table.iloc[:, 0].dropna()


def _short_rates(dataset: Dataset, country: str) -> Iterator[tuple[str, pd.Series]]:
    """The market and policy rates that the folder has, best first."""
    sources = [("the three-month rate", "short_rate_world", country)]
    if country == "EA":
        sources.insert(0, ("the three-month Euribor", "money_market", "euribor_3m"))
        sources.append(("Germany's three-month rate", "short_rate_world", "DE"))
    for label, name, column in [*sources, ("the policy rate", "policy_rate", country)]:
        if has_column(dataset, name, column):
            series = _quarterly(dataset, dataset.table(name, [column]), name)
            yield label, series[:_GERMAN_UNTIL] if (country, column) == ("EA", "DE") else series


def _estimated(dataset: Dataset, name: str) -> pd.Series:
    curve = read_curve(dataset, name)
    fit = curve.filtered(Parameters())
    for doubt in curve.doubts(fit):
        dataset.log.warn(doubt)
    return _quarterly(dataset, pd.DataFrame(fit.rate, curve.yields.index)[curve.quoted], name)


def _when(periods: pd.Index) -> str:
    is_unbroken = len(periods) == len(pd.period_range(periods[0], periods[-1]))
    return span(periods) if is_unbroken else listing(periods)


def _stand_in(dataset: Dataset, country: str) -> tuple[pd.Series, str] | None:
    """Short rates serve until the curve starts, each where the better ones have no value."""
    name, parts, until = _curve_name(country), {}, None
    if dataset.has(name):
        estimate = _estimated(dataset, name)
        parts[f"an estimate from {dataset.origin(name)}"], until = estimate, estimate.index[0]
    for label, series in _short_rates(dataset, country):
        for better in parts.values():
            series = series.drop(better.index, errors="ignore")
        if len(series := series[:until]):
            parts[label] = series
    if not parts:
        return None
    described = ", ".join(f"{label} ({_when(part.index)})" for label, part in parts.items())
    return pd.concat(parts.values()).sort_index(), described


def shadow_rates(
    dataset: Dataset, needed: Sequence[str], optional: Sequence[str] = ()
) -> ShadowRates:
    """The rates of all `needed` countries, and of those `optional` ones that have one or a curve.

    Without a curve, short rates alone serve, but never for the euro area, whose unconventional
    policy is the studies' subject, and never in place of a column missing from the user's file.
    """
    log, stand_ins = dataset.log, {}
    own = [c for c in (*needed, *optional) if has_column(dataset, NAME, c)]
    found = {c: _quarterly(dataset, dataset.table(NAME, [c]), NAME) for c in own}
    for country in (c for c in (*needed, *optional) if c not in own):
        name = _curve_name(country)
        if not (has_curve := dataset.has(name)):
            if country in optional:
                continue
            if dataset.has(NAME):
                dataset.table(NAME, [country])  # says what the file has instead
        if not (stand_in := (has_curve or country != "EA") and _stand_in(dataset, country)):
            raise InputError(
                f"There is no series {NAME} in {dataset.label}, and no {name} to estimate that of "
                f"{country} from. Add {NAME}.csv or {name}.csv; 'jaxmacro data pull' downloads "
                "the curve."
            )
        found[country], stand_ins[country] = stand_in
        log.warn(
            f"{country_name(country)}: the data have no shadow rate. What stands in is "
            f"{stand_ins[country]}."
            + ("" if has_curve else f" That misses unconventional policy: add {name}.csv.")
        )
    table = pd.DataFrame(found)
    periods = pd.period_range(table.index.min(), table.index.max(), name="period")
    return ShadowRates(table.reindex(periods), stand_ins)
