"""The content of a result: everything that is saved, and nothing that acts on it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro._version import __version__
from jaxmacro.data.dataset import Dataset

SIMULATED_NOTICE = (
    "SIMULATED DATA. These numbers come from a seeded simulated economy and say nothing about any "
    "real country. Give real data with --data; the five studies also take '--data latest'."
)


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where a run's data came from, and what was done to them."""

    label: str
    simulated: bool = False
    notice: str = ""
    """What every reader must know about these data, shown above the findings."""
    inputs: list[dict[str, str]] = field(default_factory=list)
    steps: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, dataset: Dataset, notice: str = "") -> "Provenance":
        return cls(
            label=dataset.label,
            simulated=dataset.simulated,
            notice=SIMULATED_NOTICE if dataset.simulated else notice,
            inputs=list(dataset.inputs),
            steps=list(dataset.log.steps),
        )


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Record:
    study: str
    title: str
    findings: list[str]
    tables: dict[str, pd.DataFrame]
    """Plain columns and a default index, as in their CSV files."""
    draws: xr.Dataset
    """Posterior draws, with dimensions `chain` and `draw` first."""
    settings: dict[str, Any]
    data: Provenance
    warnings: list[str]
    seconds: dict[str, float]
    version: str = __version__

    def __post_init__(self) -> None:
        for name, table in self.tables.items():
            numbers = table.select_dtypes("number").to_numpy(float)
            if table.isna().any(axis=None) or not np.isfinite(numbers).all():
                raise FloatingPointError(f"The table '{name}' has missing or infinite values.")
            table.attrs["simulated"] = self.data.simulated
        self.draws.attrs.update(data=self.data.label, simulated=int(self.data.simulated))
