"""The options of `jaxmacro batch` and `jm.studies.batch`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import REQUIRED, Options, option, path, whole

if TYPE_CHECKING:
    from collections.abc import Mapping
    from pathlib import Path

    from jaxmacro.studies.common.validate import Data, PeriodLike


@dataclass(frozen=True)
class BatchOptions(Options):
    """Any study over a grid of samples, lags, priors and seeds. Options override its settings."""

    grid: str | Path | Mapping[str, Any] = option(
        REQUIRED,
        path("GRID.toml"),
        "The study, its fixed settings, the grid of options to vary, further tables to combine, "
        "and a folder for whole runs. In Python also a mapping.",
        saved=False,
        argument=True,
    )
    _: KW_ONLY
    data: Data | None = options.data("By default the grid's.")
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    draws: int | None = option(None, whole(10**9, least=0), "Draws, within the study's own limit.")
    seed: int | None = options.seed(None)
    progress: bool = options.progress()
