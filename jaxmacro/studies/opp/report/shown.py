"""What the report may show: no direction or size that is not identified."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from jaxmacro.report.charts import rows_of
from jaxmacro.results.record import Record
from jaxmacro.studies.opp.names import INSTRUMENTS, POLICY, UNION
from jaxmacro.studies.opp.verdicts import (
    NOT_IDENTIFIED,
    SOUND,
    WEAK,
    identified,
    wholly_identified,
    with_direction,
)

_SHOWN_MEMBERS = 5
_VERDICT = ["round", "country", "instrument"]


def evidence_of(result: Record) -> pd.DataFrame:
    """A run saved without directions is judged by the strength of its instruments."""
    table = result.tables["evidence"]
    if "direction" in table:
        return table
    weak = table.get("weak", np.zeros(len(table), bool))
    return with_direction(table, np.where(weak, WEAK, SOUND["given"]))


def masked(result: Record, table: pd.DataFrame) -> pd.DataFrame:
    """Perturbations with gaps where they are not identified, and no line that has only gaps."""
    if ((evidence := evidence_of(result))["direction"] == NOT_IDENTIFIED).all():
        return table.iloc[:0]
    rows = table.merge(evidence[[*_VERDICT, "direction"]], on=_VERDICT)
    known = rows["direction"] != NOT_IDENTIFIED
    rows.loc[~known, ["median", "lower", "upper"]] = np.nan
    rows["reject"] &= known
    return rows[known.groupby([rows["country"], rows["instrument"]]).transform("any")]


def known_instruments(result: Record, **labels: Any) -> list[str]:
    """Those with an identified verdict for the union, among the rows that have these labels."""
    rows = identified(rows_of(evidence_of(result), country=UNION, **labels))
    return list(rows["instrument"].unique())


def members_with_losses(result: Record, **labels: Any) -> list[str]:
    """Those whose paths and losses after a perturbation are known: that takes every instrument."""
    whole = wholly_identified(rows_of(evidence_of(result), **labels))
    return whole if UNION in whole else []


def largest_members(result: Record) -> list[str]:
    weights = result.tables["weights"].groupby("country")["weight"].mean()
    return list(weights.nlargest(_SHOWN_MEMBERS).index)


def instrument_figures(
    result: Record, stem: str, among: Collection[str] | None = None, **labels: Any
) -> dict[str, dict[str, Any]]:
    """A figure for each instrument, or those `among` some, under a name for any file system."""
    own = (POLICY,) if result.settings.get("effects") == "svar" else INSTRUMENTS
    return {
        f"{stem}_{name if name in own else number}": {"instrument": name, **labels}
        for number, name in enumerate(result.settings["instruments"], start=1)
        if among is None or name in among
    }
