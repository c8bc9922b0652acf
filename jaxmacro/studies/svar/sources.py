"""Find each country's series: in a file of variables, in one file a country, or in a folder."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from jaxmacro.data.dataset import Dataset, is_folder, open_dataset, spelled_as
from jaxmacro.data.reading.options import Options
from jaxmacro.errors import InputError, suggest
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.validate import country_list
from jaxmacro.studies.svar.variables import Variable

_READER_OPTIONS = ("where", "sheet", "decimal", "dates", "frequency", "duplicates", "encoding")


class Sources(NamedTuple):
    dataset: Dataset
    countries: list[str]
    is_folder: bool
    """If so the dataset has one table a series, and otherwise one a country."""

    def column_names(self) -> list[str]:
        if self.is_folder:
            raise InputError("variables is missing. With a data folder, list the series to use.")
        return list(self.dataset.table(self.countries[0]))

    def levels(self, country: str, name: str, variable: Variable) -> pd.DataFrame:
        """One variable's data, as a table of one column."""
        if not self.is_folder and variable.column:
            raise InputError(f"{name}.column applies to a data folder. In a file, use series.")
        source, column = country, variable.series
        if self.is_folder:
            source, column = variable.series, variable.column or country
        table = self.dataset.table(source)
        if self.is_folder and not variable.column and self.dataset.is_common(source):
            return table  # such as the oil price
        if (column := spelled_as(column, table.columns)) not in table:
            raise InputError(
                f"{self.dataset.origin(source)} has no values for '{column}', which {country} "
                f"needs for '{name}'. {suggest(column, table.columns)}"
            )
        return table[[column]]


def open_sources(spec: Spec) -> Sources:
    """A single file with `countries` is a long table, which has a column named country."""
    data, simulated = spec.values["data"], spec.get("simulated", bool, default=False)
    countries, reader = spec.get("countries", list, str, default=None), spec.table("read")
    options: dict[str, Any] = dict(reader.allow(_READER_OPTIONS).values) | {"countries": False}
    if isinstance(data, Dataset) or is_folder(data):
        if reader.values:
            raise InputError("read applies to files. Put a folder's options in its data.toml.")
        if countries is None:
            raise InputError("countries is missing. With a data folder, list them: ['DE', 'FR'].")
        dataset = open_dataset(data, simulated=simulated, needs_dates=False)
        return Sources(dataset, country_list(countries, "countries"), is_folder=True)

    tables: dict[str, tuple[Any, Options]]
    if isinstance(data, Mapping):
        if not data or countries is not None:
            raise InputError("data must name at least one table, and takes the place of countries.")
        tables = {str(name): (table, Options(**options)) for name, table in data.items()}
    elif countries is None:
        name = Path(data).stem if isinstance(data, str | Path) else "data"
        tables = {name: (data, Options(**options))}
    else:
        where = reader.get("where", dict, default={})
        common = Options(**options)
        tables = {
            code: (data, replace(common, where={**where, "country": code}))
            for code in country_list(countries, "countries")
        }
    label = f"the file {Path(data).name}" if isinstance(data, str | Path) else "the tables given"
    return Sources(Dataset.of_tables(tables, label, simulated), list(tables), is_folder=False)
