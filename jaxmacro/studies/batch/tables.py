"""Join the variants' outcomes into tables, warnings and one record of their data."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import pandas as pd

from jaxmacro.errors import listing, suggest
from jaxmacro.results import Provenance
from jaxmacro.studies.batch.grid import Grid, Variant
from jaxmacro.studies.batch.outcome import Outcome

Runs = Sequence[tuple[Variant, Outcome]]

_OWN_COLUMNS = ("variant", "status", "message", "compile_seconds", "compute_seconds", "axis")
_MOST_WARNINGS = 8


def axis_columns(grid: Grid, finished: Runs) -> dict[str, str]:
    """Each axis's column: its name, unless a table already has such a column."""
    taken = {name for _, own in finished for _, types in own.tables.values() for name in types}
    taken |= {*_OWN_COLUMNS, "size", "last"}
    return {x.name: f"{x.name}_setting" if x.name in taken else x.name for x in grid.axes}


def _labels(variant: Variant, columns: dict[str, str]) -> dict[str, Any]:
    return {"variant": variant.number} | {columns[axis]: x for axis, x in variant.labels.items()}


def variant_table(runs: Runs, columns: dict[str, str]) -> pd.DataFrame:
    return pd.DataFrame(
        _labels(variant, columns)
        | {"status": "failed" if outcome.failure else "done"}
        | {f"{name}_seconds": outcome.seconds[name] for name in ("compile", "compute")}
        | {"message": outcome.failure or " ".join(outcome.warnings) or "none"}
        for variant, outcome in runs
    )


def combined_table(
    name: str, finished: Runs, columns: dict[str, str], warnings: list[str]
) -> pd.DataFrame | None:
    """The variants' tables of this name, one below the other. Says what it has to leave out."""
    parts = {}
    for variant, outcome in finished:
        if name in outcome.tables:
            table = outcome.table(name)
            labels = pd.DataFrame(_labels(variant, columns), table.index)
            parts[variant.number] = pd.concat([labels, table], axis=1)
    if lacking := [variant.number for variant, _ in finished if variant.number not in parts]:
        hint = "" if parts else f" {suggest(name, finished[0][1].table_names)}"
        warnings.append(f"Variants {listing(lacking)} have no table '{name}'.{hint}")
    if not parts:
        return None
    combined = pd.concat(parts.values(), join="inner", ignore_index=True)
    if dropped := sorted({column for part in parts.values() for column in part} - {*combined}):
        warnings.append(
            f"The table '{name}' leaves out the columns {listing(dropped)}, which some variants "
            "lack. Set runs to keep every variant whole."
        )
    mixed = [column for column in combined if combined[column].dtype == object]
    return combined.astype(dict.fromkeys(mixed, str))  # such as periods of two frequencies


def variant_warnings(runs: Runs) -> list[str]:
    """Each failure and warning once, with the variants that have it."""
    numbers = defaultdict(list)
    for variant, outcome in sorted(runs, key=lambda run: not run[1].failure):
        for text in [outcome.failure] if outcome.failure else outcome.warnings:
            numbers[bool(outcome.failure), text].append(variant.number)
    texts = []
    for (failed, text), own in numbers.items():
        who = f"Variant{'s' * (len(own) > 1)} {listing(own)}"
        who = "All variants" if len(own) == len(runs) else who
        texts.append(f"{who}{' failed' * failed}: {text}")
    rest = len(texts) - _MOST_WARNINGS
    return texts[:_MOST_WARNINGS] + [f"The table variants has {rest} more messages."] * (rest > 0)


def provenance(finished: Runs) -> Provenance:
    """Marked as simulated if any variant is. Steps that differ by variant are left to its run."""
    each = [Provenance(**outcome.data) for _, outcome in finished]
    inputs = {tuple(item.items()): item for own in each for item in own.inputs}
    return Provenance(
        label="; ".join(dict.fromkeys(own.label for own in each)),
        simulated=any(own.simulated for own in each),
        notice=" ".join(dict.fromkeys(own.notice for own in each if own.notice)),
        inputs=list(inputs.values()),
        steps=[step for step in each[0].steps if all(step in own.steps for own in each)],
    )
