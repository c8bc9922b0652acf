"""What the central bank cares about, and how far it may move its instruments."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.data.aggregates import weight_shares
from jaxmacro.data.countries import country_code
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.log import DataLog
from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments, assignments
from jaxmacro.studies.common.validate import number
from jaxmacro.studies.opp.names import UNION

BASIS_POINTS = 100
_MOST_BOUNDED = 6  # the search within bounds grows as 3 to the power of the instruments


class Mandate(NamedTuple):
    members: list[str]
    weights: dict[str, float]
    """Of the variables in the loss."""
    targets: pd.DataFrame
    """A row a member, a column a variable."""
    discount: float

    def settings(self) -> dict[str, Any]:
        targets = {
            name: float(own.iloc[0]) if own.nunique() == 1 else own.to_dict()
            for name, own in self.targets.items()
        }
        named = {"countries": self.members, "mandates": self.weights}
        return named | {"targets": targets, "discount": self.discount}


def mandate_weights(mandates: Assignments | None) -> dict[str, float]:
    if mandates is None:
        return {"inflation": 1.0}
    given = assignments(mandates, "--mandates", "inflation=1,growth=0.25")
    weights = {name: number(x, f"--mandates: the weight of {name}") for name, x in given.items()}
    if not any(weights.values()):
        raise InputError("--mandates: all weights are zero. Give one a positive weight.")
    return weights


def read_mandate(
    members: list[str], weights: dict[str, float], targets: Assignments | None, discount: float
) -> Mandate:
    if UNION in members and len(members) > 1:
        raise InputError(f"--countries has {UNION} beside members. Give the members, or {UNION}.")
    if not discount:
        raise InputError("--discount is 0. Give a factor above 0 and at most 1.")
    return Mandate(members, weights, _targets(members, list(weights), targets), discount)


def _targets(members: list[str], variables: list[str], given: Assignments | None) -> pd.DataFrame:
    table = pd.DataFrame({"inflation": 2.0}, members).reindex(columns=variables)
    values = {} if given is None else assignments(given, "--targets", "growth=1.2,growth.IE=3")
    for name in sorted(values, key=lambda name: name not in variables):  # members' own come last
        variable, _, member = (name, "", "") if name in variables else name.partition(".")
        validate.choice(variable, "A variable in --targets", variables)
        rows = member and validate.choice(country_code(member), "A member in --targets", members)
        table.loc[rows or members, variable] = number(
            values[name], f"The target {name}", least=-math.inf
        )
    if missing := list(table.columns[table.isna().any()]):
        raise InputError(
            f"There is no target for {listing(missing)}. Add one, as in --targets {missing[0]}=1."
        )
    return table


def country_weights(
    dataset: Dataset,
    given: Assignments | None,
    members: list[str],
    quarters: pd.PeriodIndex,
    present: np.ndarray,
) -> np.ndarray:
    """For each round, the shares of the members that take part in it."""
    if given is not None:
        name, values = "--weights", assignments(given, "--weights", "DE=0.6,FR=0.4")
        codes = validate.country_list(values, name)
        numbers = [number(value, f"{name}: the weight of {key}") for key, value in values.items()]
        weights = pd.Series(numbers, codes)
        if others := [code for code in codes if code not in members]:
            dataset.log.warn(
                f"{name}: {listing(others)} is not among --countries, and is left out."
            )
    elif len(members) == 1:
        return np.ones(present.shape)
    else:
        name, weights = dataset.origin("hicp_weights"), dataset.table("hicp_weights")
    rounds = pd.DataFrame(0.0, quarters, members)
    notes = DataLog()  # last year's weights limit no finding
    shares = weight_shares(rounds, weights, name, notes).to_numpy() * present
    for note in notes.warnings:
        dataset.log.step(note)
    if not (totals := shares.sum(1, keepdims=True)).all():
        raise InputError(
            f"{name}: the members with forecasts in {quarters[totals.argmin()]} all have a weight "
            "of zero. Correct the weights, or leave that round out."
        )
    return shares / totals


def read_bounds(given: Assignments, instruments: Sequence[str]) -> dict[str, list[float | None]]:
    """The least and greatest change of some instruments, in basis points; None for no bound."""
    if len(instruments) > _MOST_BOUNDED:
        raise InputError(f"--bounds work for up to {_MOST_BOUNDED} instruments. Test fewer.")
    bounds = {}
    for name, pair in assignments(given, "--bounds", "target=-10:,qe=-25:25").items():
        validate.choice(name, "An instrument in --bounds", instruments)
        ends = pair.split(":") if isinstance(pair, str) else pair
        if not isinstance(ends, Iterable) or len(ends := list(ends)) != 2:
            raise InputError(f"--bounds: {name} is {pair!r}. Give two ends, like -10:25 or -10:.")
        lower, upper = bounds[name] = [
            None
            if end in ("", None, infinite)
            else number(end, f"A bound of {name}", least=-math.inf)
            for end, infinite in zip(ends, (-math.inf, math.inf), strict=True)
        ]
        if (lower or 0) > 0 or (upper or 0) < 0:
            raise InputError(
                f"--bounds: {name} is {pair!r}. Bounds limit the change from the policy under "
                "test, so give a lower one of at most 0 and an upper one of at least 0."
            )
    return bounds


def bound_arrays(
    bounds: dict[str, list[float | None]], instruments: Sequence[str]
) -> np.ndarray | None:
    """The lower and the upper bounds, in percentage points."""
    if not bounds:
        return None
    ends = np.array([bounds.get(name, [None, None]) for name in instruments], float).T
    return np.where(np.isnan(ends), [[-np.inf], [np.inf]], ends / BASIS_POINTS)
