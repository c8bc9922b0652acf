"""Choose each unit's lags and rank, by the specification or by the tests."""

from itertools import product
from typing import Any, NamedTuple

import jax
import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.gvar.model import (
    CONSTANT,
    RESTRICTED_CONSTANT,
    RESTRICTED_TREND,
    Model,
    Unit,
    build_model,
    widened,
)
from jaxmacro.gvar.specification_tests import (
    MOST_TABULATED,
    information_criteria,
    trace_critical_values,
)
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.trees import stack
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.gvar.links import Link
from jaxmacro.studies.gvar.world import Part, World

CASES = {
    "trend": RESTRICTED_TREND,
    "constant": CONSTANT,
    "restricted_constant": RESTRICTED_CONSTANT,
}
CRITERIA = ("aic", "bic")


class Request(NamedTuple):
    """What the specification asks for one unit."""

    unit: Unit
    """With the largest lags that it may get."""
    lags: int | str
    foreign_lags: int | str
    rank: int | str
    max_rank: int


def count_or_word(
    spec: Spec, key: str, words: tuple[str, ...], default: Any, least: int = 1
) -> Any:
    value = spec.get(key, int, *([str] if words else []), default=default)
    if isinstance(value, str):
        return spec.choice(key, words, default)
    if value < least:
        raise spec.error(key, f"is {value}. Give a whole number of at least {least}.")
    return value


def _request(part: Part, defaults: Spec, world: World, links: list[Link]) -> Request:
    def source(key: str) -> Spec:
        return part.spec if key in part.spec.values else defaults

    size, most = len(part.variables), count_or_word(defaults, "max_lags", (), 2)
    orders = [count_or_word(source(key), key, CRITERIA, 1) for key in ("lags", "foreign_lags")]
    if len({order for order in orders if isinstance(order, str)}) > 1:
        raise source("lags").error("lags", "and foreign_lags name two criteria. Choose one.")
    rank = count_or_word(source("rank"), "rank", ("test", "full"), "test", least=0)
    if isinstance(rank, int) and rank > size:
        raise source("rank").error(
            "rank", f"is {rank}, but {part.name} has {size} variables. Lower it, or use max_rank."
        )
    lags, foreign_lags = (most if isinstance(order, str) else order for order in orders)
    unit = Unit(
        variables=tuple(world.positions[part.name, variable] for variable in part.variables),
        foreign=tuple(row for row, link in enumerate(links) if link.unit == part.name),
        lags=lags,
        foreign_lags=foreign_lags,
        case=CASES[source("deterministic").choice("deterministic", CASES, "trend")],
        dominant=part.kind == "dominant",
    )
    if rank == "test" and max(size, len(unit.foreign)) > MOST_TABULATED:
        raise source("rank").error(
            "rank",
            f"must be given for {part.name}: the test covers {MOST_TABULATED} own and foreign "
            "variables.",
        )
    max_rank = count_or_word(source("max_rank"), "max_rank", (), size, least=0)
    return Request(unit, orders[0], orders[1], size if rank == "full" else rank, max_rank)


def _spare_periods(unit: Unit, periods: int) -> int:
    return periods - unit.regressors - len(unit.variables)


def read_requests(defaults: Spec, world: World, links: list[Link]) -> list[Request]:
    requests = [_request(part, defaults, world, links) for part in world.parts]
    periods = len(world.series) - max(request.unit.order for request in requests)
    for part, (unit, *_) in zip(world.parts, requests, strict=True):
        if _spare_periods(unit, periods) < 1:
            raise InputError(
                f"{part.name} has {unit.regressors} regressors in each of {len(unit.variables)} "
                f"equations, which needs {unit.regressors + len(unit.variables) + 1} periods after "
                f"the lags, and there are {max(periods, 0)}. Use a longer sample, or fewer lags "
                "or variables."
            )
    return requests


@kernel()
def _criteria(series: jax.Array, foreign: jax.Array, models: Model) -> Any:
    return jax.vmap(lambda model: information_criteria(series, foreign, model))(models)


def choose_lags(
    requests: list[Request], world: World, foreign: np.ndarray, most: int
) -> tuple[list[Unit], pd.DataFrame]:
    """The units with their lags, and the criteria of all orders up to `most` on one sample."""
    most = max(most, *(r.unit.order for r in requests))
    grid = list(product(range(1, most + 1), repeat=2))
    choices = [[r.unit._replace(lags=p, foreign_lags=q) for r in requests] for p, q in grid]
    models = [build_model(units, first=most) for units in choices]
    values = _criteria(
        world.series.to_numpy(), foreign, stack([widened(m, models[-1]) for m in models])
    )
    spare = [[_spare_periods(u, len(world.series) - most) for u in units] for units in choices]
    orders = {"lags": range(1, most + 1), "foreign_lags": range(1, most + 1)}
    names = [part.name for part in world.parts]
    table = long_table({"country": names, **orders}, aic=values[:, 0].T, bic=values[:, 1].T)
    table = table[(np.ravel(np.transpose(spare)) > 0) & np.isfinite(table["aic"])]

    units = []
    for name, (unit, lags, foreign_lags, *_) in zip(names, requests, strict=True):
        if criterion := next((o for o in (lags, foreign_lags) if isinstance(o, str)), None):
            rows = table[table["country"] == name]
            for key, asked in zip(orders, (lags, foreign_lags), strict=True):
                largest = getattr(unit, key)
                rows = rows[rows[key].between(1 if asked == criterion else largest, largest)]
            best = rows.loc[rows[criterion].idxmin()]
            unit = unit._replace(lags=int(best["lags"]), foreign_lags=int(best["foreign_lags"]))
        units.append(unit)
    used = {(name, u.lags, u.foreign_lags) for name, u in zip(names, units, strict=True)}
    chosen = [key in used for key in table[["country", *orders]].itertuples(index=False, name=None)]
    return units, table.assign(chosen=chosen).reset_index(drop=True)


def rank_tests(
    world: World, units: list[Unit], max_eigenvalue: np.ndarray, trace: np.ndarray
) -> tuple[pd.DataFrame, dict[str, int]]:
    """The tests of each rank, and by unit the first rank that the trace test does not reject."""
    rows, found = [], {}
    for number, (part, unit) in enumerate(zip(world.parts, units, strict=True)):
        size = len(unit.variables)
        if max(size, len(unit.foreign)) <= MOST_TABULATED:
            critical = trace_critical_values(size, len(unit.foreign), unit.case)
            rejects = trace[number, :size] > critical
            found[part.name] = int(np.argmin([*rejects, False]))
            columns = max_eigenvalue[number], trace[number], critical, rejects
            rows += [(part.name, rank, *(c[rank] for c in columns)) for rank in range(size)]
    names = ["country", "rank", "max_eigenvalue", "trace", "trace_critical", "reject"]
    return pd.DataFrame(rows, columns=names), found
