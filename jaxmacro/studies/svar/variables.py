"""What a specification says of each variable: where it comes from, and how it is transformed."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

import pandas as pd

from jaxmacro.data import transforms
from jaxmacro.data.log import DataLog
from jaxmacro.data.periods import periods_per_year
from jaxmacro.studies.common.spec import Spec

TRANSFORMS = ("none", "log", "difference", "growth", "annual_growth")
_KEYS = ("series", "column", "transform", "seasonally_adjust")


class Variable(NamedTuple):
    series: str
    """A column of the country's file, or a series of the data folder."""
    column: str | None = None
    """In a folder, the column to take instead of the country's own."""
    transform: str = "none"
    seasonally_adjust: Literal["stable", "stl"] | None = None
    lags: tuple[int, ...] = (0,)
    """For an exogenous series, the lags that enter."""


def _variable(name: str, entry: Spec, *, exogenous: bool) -> Variable:
    entry.allow((*_KEYS, "lags") if exogenous else _KEYS)
    lags = tuple(entry.list_of("lags", int, default=(0,)))
    if not lags or min(lags) < 0 or len(set(lags)) < len(lags):
        raise entry.error("lags", f"is {list(lags)}. List each lag once, as in [0, 1, 2].")
    return Variable(
        series=entry.get("series", str, default=name),
        column=entry.get("column", str, default=None),
        transform=entry.choice("transform", TRANSFORMS, default="none"),
        seasonally_adjust=entry.choice("seasonally_adjust", ("stable", "stl"), default=None),
        lags=lags,
    )


def read_variables(spec: Spec, key: str) -> dict[str, Variable]:
    """From a list of names, or a table with one entry a variable."""
    if isinstance(spec.get(key, list, dict, default=()), Mapping):
        table = spec.table(key)
        return {
            name: _variable(name, table.table(name), exogenous=key == "exogenous") for name in table
        }
    names = spec.list_of(key, str, default=())
    if len(set(names)) < len(names):
        raise spec.error(key, "names a series twice. List each once.")
    return {name: Variable(name) for name in names}


def transformed(levels: pd.DataFrame, variable: Variable, name: str, log: DataLog) -> pd.Series:
    """A table of one column as the VAR takes it."""
    if variable.seasonally_adjust:
        levels = transforms.seasonally_adjust(
            levels, method=variable.seasonally_adjust, name=name, log=log
        )
    if variable.transform == "log":
        levels = transforms.log_levels(levels, name=name, log=log)
    elif variable.transform == "difference":
        log.step(f"{name}: first differences.")
        levels = levels.diff().iloc[1:]
    elif variable.transform != "none":
        periods = 1 if variable.transform == "growth" else periods_per_year(levels.index)
        levels = transforms.growth(levels, periods=periods, name=name, log=log)
    return levels.iloc[:, 0]
