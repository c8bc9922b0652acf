"""From observations to one column a series. What would be a guess is refused."""

import numpy as np
import pandas as pd

from jaxmacro.data.countries import find_country, look_like_countries
from jaxmacro.data.reading import limits, names
from jaxmacro.data.reading.headings import COLUMN
from jaxmacro.data.reading.names import code_of, plain
from jaxmacro.data.reading.observations import Observations
from jaxmacro.data.reading.options import Reading
from jaxmacro.data.reading.timeline import SKIPPED, resolve_periods
from jaxmacro.data.safe_csv import unescape_cell
from jaxmacro.errors import InputError, listing


def pivot(observed: Observations, reading: Reading) -> pd.DataFrame:
    """The table: every period from the first to the last, or for daily data those in the file."""
    frequency, ordinals = resolve_periods(observed.periods, observed.values["period"], reading)
    values = observed.values.assign(period=ordinals[observed.values["period"]])
    series = observed.series
    if (ordinals == SKIPPED).any():
        values = values[values["period"] != SKIPPED]
        series = series.loc[np.unique(values["series"])]
        if values.empty:
            raise reading.error("there are no values at that frequency. Choose another.")
    countries = [name for name in series if _holds_countries(name, series[name], reading)]
    candidates = _candidates(series, countries, observed.from_headings, reading)
    series = series.assign(**{name: series[name].map(_as_country) for name in countries})
    values = _without_duplicates(values, series, candidates[0], frequency, reading)
    across = _choose(candidates, series, values, reading)

    codes, labels = pd.factorize(series[across])
    column = pd.Series(codes, series.index).loc[values["series"]].to_numpy()
    periods = np.unique(ordinals[ordinals != SKIPPED])
    if frequency != "D":
        periods = np.arange(periods[0], periods[-1] + 1)
    if len(periods) * len(labels) > limits.KEPT_CELLS:
        raise reading.error(
            f"{len(periods):,} periods of {len(labels):,} series are more than the limit of "
            f"{limits.KEPT_CELLS:,} values. {limits.REMEDY}"
        )
    table = np.full((len(periods), len(labels)), np.nan)
    table[np.searchsorted(periods, values["period"]), column] = values["value"]
    index = pd.PeriodIndex.from_ordinals(periods, freq=frequency, name="period")
    return pd.DataFrame(table, index, [unescape_cell(label) for label in labels])


def _as_country(label: str) -> str:
    return find_country(label) or label


def _holds_countries(dimension: str, values: pd.Series, reading: Reading) -> bool:
    labels = list(values.unique())
    if reading.options.countries is False:
        return False
    if plain(dimension) in names.COUNTRY:
        return True
    if plain(dimension) in names.DIMENSION and plain(dimension) not in ("series", "variable"):
        return False  # CA and SA are seasonal adjustments as well as countries
    if reading.options.countries and dimension == COLUMN:
        return any(map(find_country, labels))
    return look_like_countries(labels)


def _candidates(
    series: pd.DataFrame, countries: list[str], from_headings: list[str], reading: Reading
) -> list[str]:
    """The dimensions that may become the columns, best first."""
    varying = [name for name in series if series[name].nunique() > 1]
    # Of a country's code and name, take the one that is recognised more often.
    countries = sorted(countries, key=lambda name: -_count_countries(series[name]))
    headings = sorted(from_headings, key=lambda name: name not in countries)
    forced = countries if reading.options.countries else []
    for name in (*(name for name in headings if name in forced), *forced, *headings, *countries):
        if name in varying:
            return [name]
    fallback = [*countries, *headings, *series.columns[::-1]][0]
    return [fallback] if forced else [fallback, *sorted(varying, key=_is_description)]


def _count_countries(values: pd.Series) -> int:
    return sum(find_country(label) is not None for label in values.unique())


def _is_description(dimension: str) -> bool:
    return plain(dimension) in names.DESCRIPTION


def _without_duplicates(
    values: pd.DataFrame, series: pd.DataFrame, across: str, frequency: str, reading: Reading
) -> pd.DataFrame:
    """One value for each period of each series. Series alike in every dimension are one."""
    identity = series.groupby(list(series), sort=False).ngroup()
    values = values.assign(identity=identity.loc[values["series"]].to_numpy())
    repeated = values[values.duplicated(["identity", "period"], keep=False)]
    if repeated.empty:
        return values
    keep = reading.options.duplicates
    different = repeated.drop_duplicates(["identity", "period", "value"])
    different = different[different.duplicated(["identity", "period"], keep=False)]
    if len(different) and not keep:
        first, second = different.sort_values(["period", "identity", "line"]).iloc[:2].itertuples()
        period = pd.Period(ordinal=first.period, freq=frequency)
        places = f"rows {first.line} and {second.line}"
        if first.line == second.line:
            places = f"two columns of row {first.line}"
        raise reading.error(
            f"{series.at[first.series, across]} has two values for {period}, {first.value:.10g} "
            f"and {second.value:.10g}, in {places}. Remove one, or add "
            f"{reading.option('duplicates', 'first', 'last')}."
        )
    periods = pd.PeriodIndex.from_ordinals(np.unique(repeated["period"]), freq=frequency)
    how = f"the {keep} is used" if len(different) else "they agree"
    reading.note(f"values are given more than once for {listing(periods)}; {how}.")
    return values.drop_duplicates(["identity", "period"], keep=keep or "first")


def _choose(
    candidates: list[str], series: pd.DataFrame, values: pd.DataFrame, reading: Reading
) -> str:
    """The first candidate that leaves one value in each cell, without mixing units."""
    for across in candidates:
        within = [name for name in series if not _determines(series, across, name)]
        if any(plain(name) in names.DIMENSION for name in within):
            continue
        column = series.groupby(across, sort=False).ngroup().loc[values["series"]].to_numpy()
        if not within or not values.assign(column=column).duplicated(["column", "period"]).any():
            _note_other_dimensions(series, across, within, reading)
            return across
    raise _ambiguity(series, candidates[0], values, reading)


def _determines(series: pd.DataFrame, one: str, other: str) -> bool:
    return len(set(zip(series[one], series[other], strict=True))) == series[one].nunique()


def _note_other_dimensions(
    series: pd.DataFrame, across: str, within: list[str], reading: Reading
) -> None:
    if within:
        reading.note(f"{listing(within)} changes from row to row and is not used.")
    for name in series:
        found = series[name].unique()
        is_unit = plain(name) in names.DIMENSION and plain(name) not in names.COUNTRY
        if is_unit and len(found) > 1 and plain(across) in names.COUNTRY:
            reading.warn(
                f"the countries differ in {name} ({listing(found)}). If they should not, choose "
                f"one, as in {reading.where({name: code_of(found[0])})}."
            )


def _ambiguity(
    series: pd.DataFrame, across: str, values: pd.DataFrame, reading: Reading
) -> InputError:
    """Name the dimensions still open, leaving out those that only repeat an earlier one."""
    left_open: list[str] = []
    for name in sorted(series, key=_is_description):
        settled = [across, *left_open]
        if _is_description(name) and left_open:
            break
        if not any(_determines(series, other, name) for other in settled):
            left_open.append(name)
    sizes = values["series"].value_counts().reindex(series.index, fill_value=0)
    fullest = sizes.groupby([series[name] for name in left_open]).transform("sum").idxmax()
    filters = reading.options.filters()
    example = {name: wanted[0] for name, wanted in filters.items() if len(wanted) == 1}
    example |= {name: code_of(series.at[fullest, name]) for name in left_open}
    found = "; ".join(f"{name} is {listing(series[name].unique())}" for name in left_open)
    return reading.error(
        f"there is more than one series for a column: {found}. "
        f"Choose one of each, for example with {reading.where(example)}."
    )
