"""Set the baseline and the extended model's index side by side (the paper's Figure 7)."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from jaxmacro.data.periods import periods_per_year
from jaxmacro.errors import InputError
from jaxmacro.results import Result, load


def comparable_run(other: Result | str | Path, model: str) -> Result:
    """Open a run, and check that it holds the index of the model that `model` is not."""
    run = other if isinstance(other, Result) else load(other)
    if run.study != "oca" or "index" not in run.tables or run.settings["model"] == model:
        wanted = "extended" if model == "baseline" else "baseline"
        raise InputError(f"--compare needs a run of 'jaxmacro oca --model {wanted}' with an index.")
    return run


def with_comparison(result: Result, other: Result | str | Path) -> Result:
    """The result with a `comparison` table: both weighted indices and their yearly growth."""
    if result.study != "oca" or "index" not in result.tables:
        raise InputError("--compare applies to a run of 'jaxmacro oca' with an index.")
    other = comparable_run(other, result.settings["model"])
    if result.data.simulated != other.data.simulated:
        raise InputError("--compare cannot mix simulated and real data. Run both on one --data.")
    own, theirs = (
        run.tables["index"].set_index("period")["snr_weighted"] for run in (result, other)
    )
    year, names = periods_per_year(own.index), [run.settings["model"] for run in (result, other)]
    if (
        periods_per_year(theirs.index) != year
        or len(own.index.intersection(theirs.index)) <= year + 1
    ):
        raise InputError(
            "--compare: the two indices share too few periods. Run both on one sample."
        )
    levels = pd.concat([own, theirs], axis=1, keys=names, join="inner").sort_index(axis=1)
    table = levels.join(100 * levels.pct_change(year).add_suffix("_growth")).iloc[year:]
    warnings = [text for text in result.warnings if not text.startswith("The compared run")]
    differing = ("countries", "start", "end", "estimate_until", "growth")
    if keys := [key for key in differing if result.settings[key] != other.settings[key]]:
        warnings.append(f"The compared run differs in more than its model: {', '.join(keys)}.")
    tables = result.tables | {"comparison": table.reset_index()}
    return replace(result, tables=tables, warnings=warnings)
