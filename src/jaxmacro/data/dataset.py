"""A study's inputs: named series from a folder or from memory."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.data.reader import read
from jaxmacro.errors import InputError, listing

Source = str | Path | pd.DataFrame


class Dataset:
    """Series by name, read on first use, with a record of what was read."""

    def __init__(self, sources: Mapping[str, Source], label: str, simulated: bool) -> None:
        self._sources = dict(sources)
        self._tables: dict[str, pd.DataFrame] = {}
        self.label = label
        self.simulated = simulated
        self.log = DataLog()
        self.inputs: list[dict[str, str]] = []

    def has(self, name: str) -> bool:
        return name in self._sources

    def origin(self, name: str) -> str:
        source = self._sources.get(name)
        return Path(source).name if isinstance(source, str | Path) else name

    def table(self, name: str, columns: Iterable[str] | None = None) -> pd.DataFrame:
        if not self.has(name):
            raise InputError(f"{self.label} has no series '{name}'. Add {name}.csv.")
        if name not in self._tables:
            self._tables[name] = read(self._sources[name])
            digest = hashlib.sha256(self._tables[name].to_csv().encode()).hexdigest()
            self.inputs.append({"series": name, "source": self.origin(name), "sha256": digest})
        table = self._tables[name]
        wanted = list(table.columns if columns is None else columns)
        if missing := [column for column in wanted if column not in table]:
            raise InputError(f"{self.origin(name)} has no column {listing(missing)}. Add it.")
        return table[wanted]


def open_dataset(
    source: str | Path | Mapping[str, Source] | Dataset,
    *,
    label: str | None = None,
    simulated: bool = False,
) -> Dataset:
    """A dataset with a fresh log, from a folder, a mapping or another dataset."""
    if isinstance(source, Dataset):
        return Dataset(source._sources, label or source.label, simulated or source.simulated)
    if isinstance(source, Mapping):
        return Dataset(source, label or "the tables given", simulated)
    folder = Path(source)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give the folder that holds the data.")
    files = {file.stem: file for file in folder.glob("*.csv")}
    return Dataset(files, label or folder.resolve().name, simulated)
