"""Read the series that a specification names, and share them among its units."""

import numpy as np
import pandas as pd

from jaxmacro.data import transforms
from jaxmacro.data.dataset import Dataset, open_dataset
from jaxmacro.data.frequency import at_one_frequency
from jaxmacro.data.periods import UNDATED, frequency_of
from jaxmacro.data.simulated import simulated_dataset
from jaxmacro.data.simulated.gvar import gvar_tables
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common.pandemic import with_pandemic_treated
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.gvar.world import (
    MODEL_KEYS,
    Part,
    World,
    names_in,
    read_blocks,
    read_regions,
    resolved,
)

TRANSFORMS = ("level", "log", "growth")
_COUNTRY_KEYS = (*MODEL_KEYS, "variables", "foreign")
_VARIABLE_KEYS = ("series", "transform", "seasonal", "weights")


def dataset_or_simulated(data: Data | None, *, needs_dates: bool = True) -> Dataset:
    if data is None:
        return simulated_dataset(gvar_tables())
    return open_dataset(data, needs_dates=needs_dates)


def _country_parts(
    spec: Spec, tables: dict[str, pd.DataFrame], countries: list[str], blocks: list[Part]
) -> list[Part]:
    given = spec.table("country")
    settings = {resolved(name, countries): given.table(name) for name in given}
    names_in(Spec({"country": list(given)}, spec.file), "country", countries)
    parts = []
    for country in countries:
        own = settings.get(country, given.table(country)).allow(_COUNTRY_KEYS)
        shared = {v for block in blocks if country in block.members for v in block.variables}
        available = [v for v, table in tables.items() if country in table and v not in shared]
        variables = names_in(own, "variables", available, available)
        if not variables:
            raise InputError(
                f"{country} has none of the variables {listing(tables)}. Add its series, or leave "
                "it out of countries."
            )
        parts.append(Part(country, "country", variables, own))
    return parts


def _column(table: pd.DataFrame, part: Part, variable: str) -> pd.Series:
    if part.name in table:
        return table[part.name]
    if table.shape[1] == 1:
        return table.iloc[:, 0]
    raise part.spec.error(
        "variables",
        f"has {variable}, whose series has no column {part.name}, but {listing(table.columns)}. "
        "Add that column, or give a series with only one.",
    )


def _transformed(table: pd.DataFrame, spec: Spec, name: str, dataset: Dataset) -> pd.DataFrame:
    if spec.get("seasonal", bool, default=False):
        table = transforms.seasonally_adjust(table, name=name, log=dataset.log)
    transform = spec.choice("transform", TRANSFORMS, "level")
    if transform == "level":
        return table
    rates = transforms.growth(table, name=name)  # also refuses levels that are not positive
    what = "log" if transform == "log" else "log difference"
    dataset.log.step(f"{name}: enters as 100 times the {what}.")
    return 100 * np.log(table) if transform == "log" else rates


def _sizes(
    spec: Spec, dataset: Dataset, countries: list[str], periods: pd.PeriodIndex
) -> pd.Series:
    given = spec.get("sizes", str, dict)
    if isinstance(given, str):
        table = dataset.table(given, countries)
        is_dated = UNDATED not in (frequency_of(table.index), frequency_of(periods))
        covered = (table[table.index.year.isin(periods.year)] if is_dated else table).dropna()
        if covered.empty:
            raise spec.error(
                "sizes", f"is {given}, which has no full row within the sample. Extend it."
            )
        years = f"{covered.index[0]} to {covered.index[-1]}"
        dataset.log.step(f"Aggregates weight countries by their mean {given} over {years}.")
        sizes = covered.mean()
    else:
        table = spec.table("sizes")
        spelled = {resolved(name, countries): name for name in table}
        sizes = pd.Series({c: table.get(spelled.get(c, c), float) for c in countries}, dtype=float)
    if invalid := list(sizes.index[~(sizes > 0) | np.isinf(sizes)]):
        raise spec.error("sizes", f"is not positive for {listing(invalid)}. Correct it.")
    return sizes / sizes.sum()


def read_world(
    spec: Spec,
    dataset: Dataset,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    *,
    pandemic: str | None = None,
    prepared: dict[str, pd.DataFrame] | None = None,
) -> World:
    """A country has each variable for which its series has a column, unless it names its own.

    `prepared` gives the variables' tables in place of the dataset's series.
    """
    given = spec.table("variables")
    settings = {name: given.table(name).allow(_VARIABLE_KEYS) for name in given}
    if not settings:
        raise spec.error("variables", "is missing. Add a table such as [variables.gdp].")
    tables = prepared or {
        v: dataset.table(own.get("series", str, default=v)) for v, own in settings.items()
    }
    block_names = [*spec.table("common"), *spec.table("dominant")]
    known = dict.fromkeys(column for table in tables.values() for column in table)
    first = [column for column in next(iter(tables.values())) if column not in block_names]
    countries = names_in(spec, "countries", known, first)
    if len(countries) < 2:
        raise spec.error("countries", "must name at least two, so that each has a partner.")
    blocks = read_blocks(spec, countries, list(tables))
    parts = _country_parts(spec, tables, countries, blocks) + blocks

    log, used = dataset.log, {}
    for variable, table in tables.items():
        owners = [part for part in parts if variable in part.variables]
        if not owners:
            raise given.error(variable, "belongs to no unit. Remove it, or give it to one.")
        used[variable] = pd.DataFrame({x.name: _column(table, x, variable) for x in owners})
    used = at_one_frequency(used, None, log)
    levels = transforms.common_sample(used, start=start, end=end, log=log)
    values = {v: _transformed(table, settings[v], v, dataset) for v, table in levels.items()}
    labels = [(part.name, variable) for part in parts for variable in part.variables]
    series = pd.DataFrame({(unit, v): values[v][unit] for unit, v in labels}).dropna()
    # One path of scales serves all units and orders, so a plain VAR in levels estimates it.
    treated = with_pandemic_treated(
        VarData.with_constant(series), pandemic or "keep", lags=2, log=log
    )

    regions = read_regions(spec, countries, [part.name for part in parts])
    needs_sizes = regions or any({"members", "feedback"} & set(block.spec) for block in blocks)
    needs_sizes = needs_sizes or any(
        "groups" in spec.table("weights").table(x) for x in spec.table("weights")
    )
    sizes = _sizes(spec, dataset, countries, series.index) if needs_sizes else pd.Series()
    return World(parts, series, list(tables), sizes, regions, treated.row_weights())
