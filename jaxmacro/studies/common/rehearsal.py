"""Run a study only until it has accepted its inputs, so that `data check` gives its verdict."""

from collections.abc import Collection, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import pandas as pd

from jaxmacro import studies
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.once import reading_once
from jaxmacro.data.periods import span
from jaxmacro.errors import InputError
from jaxmacro.sampling.threads import holding

CHECKED: dict[str, tuple[str, dict[str, Any]]] = {
    "OCA index (jaxmacro oca)": ("oca", {}),
    "OCA index, extended (jaxmacro oca --model extended)": ("oca", {"model": "extended"}),
    "Exchange rate pass-through (jaxmacro passthrough)": ("passthrough", {}),
    "Monetary policy spillovers (jaxmacro spillovers)": ("spillovers", {}),
    "Tests of policy optimality (jaxmacro opp)": ("opp", {}),
    "Eurozone policy regimes (jaxmacro regimes)": ("regimes", {}),
}
_rehearsing = ContextVar("rehearsing", default=False)


class _Accepted(Exception):
    """Carries the periods and the warnings out of a study."""


def inputs_accepted(dataset: Dataset, periods: pd.Index | Sequence[pd.Period]) -> None:
    """A study calls this once it has read and checked all its data. A rehearsal ends here."""
    if _rehearsing.get():
        raise _Accepted(periods, dataset.log.warnings)


def rehearse(study: str, data: str | Path, **options: Any) -> tuple[str, list[str]]:
    """The study's verdict on these data, and its warnings about them."""
    try:
        with holding(_rehearsing, True):
            getattr(studies, study)(data, **options)
    except _Accepted as accepted:
        periods, warnings = accepted.args
        return f"ready to run on {span(periods)}", warnings
    except InputError as error:
        return f"cannot run. {error}", []
    raise AssertionError(f"The study {study} never called inputs_accepted.")


def verdict_lines(folder: Path, said: Collection[str]) -> list[str]:
    """A line for each study, and below it those of its warnings that were not yet `said`."""
    lines = []
    with reading_once():
        for title, (study, options) in CHECKED.items():
            verdict, warnings = rehearse(study, folder, **options)
            lines += [f"{title}: {verdict}", *(f"    {x}" for x in warnings if x not in said)]
    return lines
