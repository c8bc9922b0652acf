"""Options that give a value to each of several names, as a mapping or as text."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.studies.common.validate import comma_separated

Assignments: TypeAlias = str | Mapping[Any, Any] | pd.Series


def assignments(given: Assignments, option: str, example: str) -> dict[str, Any]:
    """From a mapping, or from text such as "DE=0.3,FR=0.2"."""
    if isinstance(given, Mapping | pd.Series):
        pairs = [[str(name), value] for name, value in given.items()]
    else:
        pairs = [[part.strip() for part in item.split("=")] for item in comma_separated(str(given))]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{option} is {given!r}. Give names with values, such as {example}.")
    names = [name for name, _ in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"{option} names {repeated[0]} twice. Give it once.")
    return dict(pairs)
