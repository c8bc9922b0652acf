"""Run one variant, and keep only what the batch needs of it."""

from dataclasses import asdict
from io import StringIO
from typing import Any, NamedTuple

import pandas as pd

from jaxmacro import studies
from jaxmacro.errors import InputError, StorageError
from jaxmacro.results import storage
from jaxmacro.sampling.snapshots import remembered
from jaxmacro.studies.batch.grid import Grid, Variant
from jaxmacro.studies.common.ledger import described_call


class Outcome(NamedTuple):
    """In plain values, to pass through snapshots and between hosts."""

    failure: str
    tables: dict[str, Any]
    """By name, its text and its column types."""
    table_names: list[str]
    warnings: list[str]
    data: dict[str, Any]
    seconds: dict[str, float]
    claims: list[list[Any]]

    def table(self, name: str) -> pd.DataFrame:
        text, types = self.tables[name]
        return storage.read_table(StringIO(text), types)


def _failed(reason: str) -> Outcome:
    return Outcome(reason, {}, [], [], {}, {"compile": 0.0, "compute": 0.0}, [])


def _run(grid: Grid, variant: Variant) -> Outcome:
    try:
        result = getattr(studies, grid.study)(**variant.options)
    except StorageError:
        raise  # no fault of this variant, and the next would meet it too
    except InputError as error:
        return _failed(str(error))
    except Exception as error:
        return _failed(f"{type(error).__name__}: {error}")
    if grid.tables and grid.tables[0] not in result.tables:
        return _failed(f"It has no table '{grid.tables[0]}'. {' '.join(result.warnings)}")
    if grid.runs is not None:
        storage.write(result, grid.runs / str(variant.number), {})
    tables = {
        name: (storage.table_text(table), storage.column_types(table))
        for name, table in result.tables.items()
        if name in grid.tables
    }
    data, claims = asdict(result.data), [list(claim) for claim in grid.claims(result)]
    return Outcome("", tables, list(result.tables), result.warnings, data, result.seconds, claims)


def outcome_of(grid: Grid, variant: Variant) -> Outcome:
    identity = variant.number, described_call(grid.study, variant.options)
    return Outcome(*remembered(identity, lambda: _run(grid, variant)))
