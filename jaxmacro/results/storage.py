"""The saved form of a run: run.json, tables/*.csv and draws.nc."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.digests import note_input
from jaxmacro.data.safe_csv import escape_cell, unescape_cell
from jaxmacro.errors import InputError
from jaxmacro.results.folder import MANIFEST, replacing_run
from jaxmacro.results.record import Provenance, Record

FORMAT_VERSION = 1
_PLAIN_FIELDS = ("study", "title", "version", "settings", "findings", "warnings", "seconds")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def _column_type(column: pd.Series) -> str:
    is_text = pd.api.types.is_string_dtype(column) or column.dtype == object
    return "text" if is_text else str(column.dtype)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """The table with its headers and text cells changed."""
    table = table.copy()
    for name, column in table.items():
        if _column_type(column) == "text":
            table[name] = column.map({text: change(text) for text in column.unique()}).astype(str)
    return table.rename(columns=change)


def column_types(table: pd.DataFrame) -> dict[str, str]:
    return {str(name): _column_type(column) for name, column in table.items()}


def _field(text: str) -> str:
    text = escape_cell(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _fields(column: pd.Series) -> list[str]:
    """Each label is written out once, which is most of what makes `to_csv` slow."""
    if column.dtype == float:
        return list(map(repr, column.tolist()))
    codes, values = pd.factorize(column)
    written = map(_field if _column_type(column) == "text" else str, values.astype(str))
    return np.array([*written], object)[codes].tolist()


def table_text(table: pd.DataFrame) -> str:
    rows = zip(*(_fields(column) for _, column in table.items()), strict=True)
    lines = [",".join(map(_field, table.columns)), *map(",".join, rows)]
    return "".join(f"{line}\n" if line else '""\n' for line in lines)


def read_table(file: Path | IO[str], types: Mapping[str, str]) -> pd.DataFrame:
    """The table that `table_text` wrote, to the last digit."""
    table = _with_text(pd.read_csv(file, dtype=str, keep_default_na=False), unescape_cell)
    for name, kind in types.items():
        if kind == "bool":
            table[name] = table[name].str.lower() == "true"
        elif kind != "text":
            table[name] = table[name].astype(object).astype(kind)
    return table


def write(
    record: Record, folder: Path, report: Mapping[str, bytes] | Iterable[tuple[str, bytes]]
) -> Path:
    """Save a run with its report's files, whole or not at all. Those are asked for last."""
    files: dict[str, bytes | memoryview] = {}
    for name, table in record.tables.items():
        files[f"tables/{name}.csv"] = table_text(table).encode()
    if record.data.simulated:
        files["tables/SIMULATED.txt"] = f"{record.data.notice}\n".encode()
    files["draws.nc"] = record.draws.to_netcdf(engine="h5netcdf", group="posterior")
    files |= dict(report)
    data = asdict(record.data)
    manifest = {
        "format_version": FORMAT_VERSION,
        **{name: getattr(record, name) for name in _PLAIN_FIELDS},
        "seed": record.settings.get("seed"),
        "simulated": data.pop("simulated"),
        "inputs": data.pop("inputs"),
        "data": data,
        "tables": {name: column_types(table) for name, table in record.tables.items()},
        "files": sorted(files),
    }
    files[MANIFEST] = (json.dumps(manifest, indent=2, allow_nan=False) + "\n").encode()
    with replacing_run(folder) as staging:
        for name, content in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_bytes(content)
    return folder


@contextmanager
def _reading(file: Path) -> Iterator[Path]:
    if not file.is_file():
        raise InputError(
            f"{file} does not exist, so this is not a whole saved run. "
            "Give a folder that --out or Result.save wrote."
        )
    try:
        yield file
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{file} is damaged ({type(error).__name__}: {error}). "
            "Restore it, or run the study again."
        ) from error


def read(folder: Path) -> dict[str, Any]:
    """The fields of the `Record` saved in a folder."""
    with _reading(folder / MANIFEST) as file:
        note_input(file)
        manifest = json.loads(file.read_bytes())
        if manifest["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{file} has format version {manifest['format_version']}, and this jaxmacro reads "
                f"up to {FORMAT_VERSION}. Upgrade jaxmacro."
            )
        fields = {name: manifest[name] for name in _PLAIN_FIELDS}
        fields["data"] = Provenance(
            simulated=manifest["simulated"], inputs=manifest["inputs"], **manifest["data"]
        )
        tables = dict(manifest["tables"])
    fields["tables"] = {}
    for name, types in tables.items():
        with _reading(folder / "tables" / f"{Path(name).name}.csv") as file:
            fields["tables"][name] = read_table(file, types)
    with _reading(folder / "draws.nc") as file:
        fields["draws"] = xr.load_dataset(file, engine="h5netcdf", group="posterior")
    return fields
