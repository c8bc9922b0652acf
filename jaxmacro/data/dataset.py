"""A study's inputs: named series from a folder or from memory."""

import hashlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.countries import find_country
from jaxmacro.data.digests import note_input
from jaxmacro.data.folder import SETTINGS_FILE, Entry, folder_entries
from jaxmacro.data.log import DataLog
from jaxmacro.data.once import read_once
from jaxmacro.data.periods import with_every_period
from jaxmacro.data.reader import Source, read_groups, read_source, source_name
from jaxmacro.data.reading.options import Caller, Options, Reading
from jaxmacro.errors import InputError, listing, suggest

LATEST = "latest"


class Dataset:
    """Series by name in any case, read on first use. `inputs` and `log` record what was read."""

    def __init__(
        self,
        entries: Mapping[str, Entry],
        *,
        label: str,
        simulated: bool,
        caller: Caller,
        needs_dates: bool = True,
    ) -> None:
        self._entries, self._caller, self._needs_dates = dict(entries), caller, needs_dates
        self._tables: dict[str, pd.DataFrame] = {}
        self.label, self.simulated = label, simulated
        self.log = DataLog()
        self.inputs: list[dict[str, str]] = []

    @classmethod
    def of_tables(
        cls, tables: Mapping[str, tuple[Source, Options]], label: str, simulated: bool
    ) -> "Dataset":
        """Named files or DataFrames, dated or not, each with its own options for the reader."""
        entries = {name: Entry((source,), options) for name, (source, options) in tables.items()}
        return cls(entries, label=label, simulated=simulated, caller="spec", needs_dates=False)

    def is_common(self, name: str) -> bool:
        """Whether a series is a single one for all countries, like the oil price."""
        columns = self.table(name).columns
        if name.lower() in CATALOGUE:
            return len(columns) == 1 and not CATALOGUE[name.lower()].by_country
        return len(columns) == 1 and not (columns[0].isupper() and find_country(columns[0]))

    def names(self) -> list[str]:
        return sorted(self._entries)

    def has(self, name: str) -> bool:
        return spelled_as(name, self._entries) in self._entries

    def origin(self, name: str) -> str:
        """The file's name, or the series' own if it has no file."""
        entry = self._entries.get(spelled_as(name, self._entries), Entry(()))
        sources = entry.sources if entry.has_parts else entry.sources[:1]
        return " and ".join(source_name(source, name) for source in sources) or name

    def table(self, name: str, columns: Iterable[str] | None = None) -> pd.DataFrame:
        """The series, or these columns of it. A column without any value counts as absent."""
        if (name := spelled_as(name, self._entries)) not in self._tables:
            parts = [self._read(name, source, None) for source in self._sources(name)]
            self._tables[name] = self._finished(name, self._joined(name, parts))
        table = self._tables[name]
        if columns is None:
            return table.copy()
        wanted = list(columns)
        own = [spelled_as(column, table.columns) for column in wanted]
        if missing := [column for column in own if column not in table.columns]:
            raise InputError(
                f"{self.origin(name)} has no values for {listing(missing, most=25)}; it has "
                f"{listing(table.columns, most=40)}. Add what is missing, or use a fuller download."
            )
        return table[own].set_axis(wanted, axis=1).copy()

    def tables(
        self, name: str, by: Sequence[str], only: Sequence[str] = ()
    ) -> dict[tuple[str, ...], pd.DataFrame]:
        """A series with further keys, such as projections by vintage and variable.

        `only` names the labels of the last key to keep; by default all.
        """
        name = spelled_as(name, self._entries)
        groups = self._read(name, self._sources(name)[0], by, only)
        return {key: self._finished(name, table) for key, table in groups.items()}

    def _read(
        self, name: str, source: Source, by: Sequence[str] | None, only: Sequence[str] = ()
    ) -> Any:
        """The table, or with `by` its groups. A batch's variants share it, so copy to change it."""
        reading = self._reading(name, source)
        content = _digest(source) if isinstance(source, pd.DataFrame | pd.Series) else ""

        def read(log: DataLog) -> tuple[Any, str]:
            own = replace(reading, log=log)
            found = read_source(source, own) if by is None else read_groups(source, by, own, only)
            return found, content or note_input(Path(source).expanduser())

        identity = (
            content or source,
            name,
            by,
            only,
            reading.options,
            self._caller,
            self._needs_dates,
        )
        found, digest = read_once(identity, read, self.log)
        self._record(name, reading.name, digest)
        return found

    def _reading(self, name: str, source: object) -> Reading:
        options = self._entries[name].options
        if options.countries is None and name.lower() in CATALOGUE:
            options = replace(options, countries=CATALOGUE[name.lower()].by_country)
        origin = source_name(source, name)
        return Reading(origin, options, self.log, self._caller, name, self._needs_dates)

    def _sources(self, name: str) -> tuple[Source, ...]:
        if not self.has(name):
            raise self._absent(name)
        entry = self._entries[name]
        if len(entry.sources) != 1 and not entry.has_parts:
            files = [source_name(source, name) for source in entry.sources]
            found = f"is in several files, {listing(files)}" if files else "has no file"
            example = self._reading(name, None).option(
                "file", files[0] if files else "download.csv"
            )
            raise InputError(f"The series {name} {found}. Name one, as in {example}.")
        return entry.sources

    def _joined(self, name: str, parts: list[pd.DataFrame]) -> pd.DataFrame:
        if len(parts) == 1:
            return parts[0]
        table = pd.concat(parts, axis=1, sort=True)
        if table.columns.has_duplicates:
            twice = listing(table.columns[table.columns.duplicated()])
            raise InputError(f"{self.origin(name)} give {twice} twice. Remove one of the files.")
        return with_every_period(table)

    def _absent(self, name: str) -> InputError:
        content = f" ({CATALOGUE[name].content})" if name in CATALOGUE else ""
        remedy = f"Add a table under the name '{name}'."
        if self._caller == "folder":
            remedy = (
                f"Add {name}.csv, or name another file under [{name}] in {SETTINGS_FILE}. "
                "'jaxmacro data pull' downloads the studies' series."
            )
        unknown = [other for other in self._entries if other not in CATALOGUE]
        if near := get_close_matches(name, unknown, n=1):
            remedy = f"Is '{near[0]}' meant to be it? {remedy}"
        return InputError(f"There is no series {name}{content} in {self.label}. {remedy}")

    def _finished(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        rename = self._entries[name].rename
        for old in rename:
            if old not in table.columns:
                raise InputError(
                    f"{SETTINGS_FILE}, [{name}]: there is no column '{old}' to rename. "
                    + suggest(old, table.columns)
                )
        table = table.rename(columns=rename) if rename else table.copy()
        if (empty := pd.isna(table.to_numpy()).all(0)).any():
            table = table.loc[:, ~empty]
        if table.columns.has_duplicates:
            twice = listing(table.columns[table.columns.duplicated()])
            raise InputError(
                f"{SETTINGS_FILE}, [{name}]: rename gives two columns the name {twice}. Change one."
            )
        return table

    def _record(self, name: str, origin: str, digest: str) -> None:
        if any((known["series"], known["sha256"]) == (name, digest) for known in self.inputs):
            return
        options = self._entries[name].options
        details = [f"sheet {options.sheet}"] if options.sheet else []
        details += [f"{key}={'+'.join(values)}" for key, values in options.filters().items()]
        described = origin + (f" ({', '.join(details)})" if details else "")
        self.inputs.append({"series": name, "source": described, "sha256": digest})


def spelled_as(name: str, names: Collection[str]) -> str:
    """The one among `names` that differs from `name` at most in case; failing that, `name`."""
    if name in names:
        return name
    alike = [other for other in names if str(other).casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else name


def _digest(table: pd.DataFrame | pd.Series) -> str:
    return hashlib.sha256(table.to_csv(lineterminator="\n").encode()).hexdigest()


def means_latest(source: object) -> bool:
    """Whether the data are to be downloaded. A folder or file that is really so called wins."""
    return isinstance(source, str | Path) and str(source) == LATEST and not Path(LATEST).exists()


def is_folder(source: object) -> bool:
    """Whether the source holds series by name as a folder does."""
    is_path = isinstance(source, str | Path) and Path(source).expanduser().is_dir()
    return is_path or means_latest(source)


def open_dataset(
    source: str | PathLike[str] | Mapping[str, Source] | Dataset,
    *,
    label: str | None = None,
    simulated: bool = False,
    needs_dates: bool = True,
) -> Dataset:
    """A dataset with a fresh log, from a folder, a mapping of names to tables, or a dataset.

    Unless it `needs_dates`, a table without any has its rows numbered from 1.
    """
    if means_latest(source):
        from jaxmacro.data.download.latest import LatestDataset

        return LatestDataset()
    if isinstance(source, Dataset):
        entries, caller = source._entries, source._caller
        label, simulated = label or source.label, simulated or source.simulated
    elif isinstance(source, Mapping):
        entries, caller = {name: Entry((table,)) for name, table in source.items()}, "python"
        label = label or "the tables given"
    elif isinstance(source, str | PathLike):
        folder = Path(source).expanduser()
        entries, caller = read_once(folder, lambda _: folder_entries(folder), DataLog()), "folder"
        label = label or f"the folder {folder.resolve().name}"
    else:
        raise InputError(
            f"The data cannot be a {type(source).__name__}. Give a folder, or a mapping of names "
            "to tables such as {'gdp': gdp}."
        )
    return Dataset(
        entries, label=label, simulated=simulated, caller=caller, needs_dates=needs_dates
    )
