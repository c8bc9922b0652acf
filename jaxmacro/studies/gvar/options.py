"""The options of `jm.studies.gvar`, and the limits of its specification."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import REQUIRED, Options, option, path

if TYPE_CHECKING:
    from collections.abc import Mapping
    from pathlib import Path

    from jaxmacro.studies.common.validate import Data, PeriodLike

HORIZON, ROTATIONS = 20, 10_000
MOST_LAGS, MOST_RANK, MOST_HORIZON, MOST_ROTATIONS = 24, 1000, 400, 10_000_000
SCALINGS, EXPANSIONS = ("each", "median"), ("inverse", "orthonormal")


@dataclass(frozen=True)
class GvarOptions(Options):
    """Estimate, test and solve a global VAR, and trace its shocks."""

    spec: str | Path | Mapping[str, Any] = option(
        REQUIRED,
        path("FILE.toml"),
        "A TOML file, or a mapping with the keys of docs/gvar.md, where a matrix of weights may be "
        "a DataFrame. The options data, start and end replace its own.",
        saved=False,
    )
    _: KW_ONLY
    data: Data | None = options.data("By default the specification's, or simulated data.")
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    pandemic: str | None = options.pandemic("keep")
    draws: int = options.draws(400, "Bootstrap replications, or posterior draws, to keep.")
    seed: int = options.seed()
    progress: bool = options.progress()
