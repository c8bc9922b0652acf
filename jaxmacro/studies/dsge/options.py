"""The options of `jaxmacro dsge` and `jm.studies.dsge`."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from jaxmacro.errors import InputError
from jaxmacro.studies.common import options, validate
from jaxmacro.studies.common.options import PYTHON_ONLY, REQUIRED, Kind, option, path, whole

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from pathlib import Path

    import pandas as pd

    from jaxmacro.dsge import Measurement, Model


def _pairs(texts: list[str], flag: str, bare: str = "") -> dict[str, str]:
    """Names and values from NAME=VALUE; a name alone has the value `bare`."""
    pairs = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        value = value if equals else bare
        if not name or not value or name in pairs:
            raise InputError(f"{flag} {text}: write {flag} NAME=VALUE, once for each name.")
        pairs[name] = value
    return pairs


def _numbers(given: Mapping[str, Any], flag: str) -> dict[str, float]:
    return {key: validate.number(x, f"{flag} {key}", least=-math.inf) for key, x in given.items()}


_MACROS = Kind(list[str], "NAME=VALUE", parse=partial(_pairs, bare="true"))
_VALUES = Kind(list[str], "NAME=VALUE", _numbers, parse=_pairs)
_unsaved = partial(option, None, saved=False)


@dataclass(frozen=True)
class DsgeOptions(options.Options):
    """Solve your own DSGE model to first order, and with data estimate it."""

    model: str | Path | Model = option(
        REQUIRED, path("FILE.mod"), "A Dynare model file, or in Python a Model.", argument=True
    )
    _: KW_ONLY
    defines: Mapping[str, Any] | None = _unsaved(_MACROS, "Macro values.", flags=("-D", "--define"))
    parameters: Mapping[str, Any] | None = _unsaved(_VALUES, "Parameter values.", flags=("--set",))
    variables: str | Iterable[str] | None = option(
        None, options.text("A,B"), "Those to draw; by default the file's list, or the first nine."
    )
    horizon: int | None = option(
        None, whole(10_000, least=0), "The last one of the responses; by default the file's, or 39."
    )
    data: validate.Data | pd.DataFrame | None = _unsaved(
        path("PATH"), "Estimate on this file or folder, with a column for each observed variable."
    )
    simulate: int | None = _unsaved(
        whole(10_000, least=10), "Estimate on this many periods simulated from the model."
    )
    priors: Mapping[str, Any] | None = _unsaved(
        PYTHON_ONLY, "Numpyro distributions by parameter, in place of estimated_params."
    )
    observed: Sequence[str] | Measurement | None = _unsaved(PYTHON_ONLY, "In place of varobs.")
    start: validate.PeriodLike | None = options.start()
    end: validate.PeriodLike | None = options.end()
    draws: int = options.draws(1000)
    chains: int | None = options.chains()
    warmup: int = option(200, whole(100_000, least=40), "Tuning transitions of each chain.")
    acceptance: float = option(0.8, options.real(0, 1, strict=True), "The rate that tuning seeks.")
    seed: int = options.seed()
    progress: bool = options.progress()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.data is not None and self.simulate is not None:
            raise InputError("--simulate takes the place of --data. Give one of them.")
        if self.data is None and (self.start is not None or self.end is not None):
            raise InputError("--start and --end choose periods of the data. Add --data.")

    @property
    def estimating(self) -> bool:
        return self.data is not None or self.simulate is not None
