"""Lay out one regression for each country, outcome and shock."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.lp.regressions import Series


class Roles(NamedTuple):
    """What each column of a table is for."""

    outcomes: Sequence[str]
    shocks: Sequence[str]
    instruments: Sequence[str] = ()
    """One for each shock, or none."""
    controls: Sequence[str] = ()
    lagged: Sequence[str] | None = None
    """Those whose lags are controls; by default each regression's own outcome and shock."""

    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for names in self for name in names or ()))


class Design(NamedTuple):
    labels: dict[str, list[str]]
    """The countries, variables and shocks, whose combinations are the regressions."""
    roles: Roles
    series: Series


def build_design(tables: Mapping[str, pd.DataFrame], roles: Roles) -> Design:
    """From one table a country, all on the same unbroken periods."""
    labels = {"country": list(tables), "variable": [*roles.outcomes], "shock": [*roles.shocks]}
    names = roles.columns()
    values = np.stack([table[names].to_numpy(float) for table in tables.values()])

    def columns(outcome: str, number: int) -> tuple[Sequence[str], ...]:
        shock = roles.shocks[number]
        own = [outcome, shock] if roles.lagged is None else roles.lagged
        return [outcome], [shock], roles.instruments[number : number + 1], roles.controls, own

    def gather(wanted: tuple[Sequence[str], ...]) -> np.ndarray:
        positions = np.array([[names.index(name) for name in own] for own in wanted], int)
        picked = np.moveaxis(values[:, :, positions], 1, 2)
        return picked.reshape(*map(len, labels.values()), *picked.shape[2:])

    pairs = product(roles.outcomes, range(len(roles.shocks)))
    series = Series(*map(gather, zip(*(columns(*pair) for pair in pairs), strict=True)))
    return Design(labels, roles, series)
