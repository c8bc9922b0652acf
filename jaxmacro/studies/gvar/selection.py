"""Choose each unit's lags and rank, by the specification or by the tests."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.errors import InputError
from jaxmacro.gvar import Unit, select_lags
from jaxmacro.gvar.model import CONSTANT, RESTRICTED_CONSTANT, RESTRICTED_TREND
from jaxmacro.gvar.point import Point
from jaxmacro.gvar.selection import MOST_TABULATED
from jaxmacro.sampling.runner import run
from jaxmacro.studies.common.spec import Spec
from jaxmacro.studies.common.summaries import long_table
from jaxmacro.studies.common.validate import whole_number
from jaxmacro.studies.gvar.links import Link
from jaxmacro.studies.gvar.options import MOST_LAGS, MOST_RANK
from jaxmacro.studies.gvar.world import Part, World

CASES = {
    "trend": RESTRICTED_TREND,
    "constant": CONSTANT,
    "restricted_constant": RESTRICTED_CONSTANT,
}
CRITERIA, _ORDERS = ("aic", "bic"), ("lags", "foreign_lags")


class Request(NamedTuple):
    """What the specification asks for one unit."""

    unit: Unit
    """With the largest lags that it may get."""
    lags: int | str
    foreign_lags: int | str
    rank: int | str
    max_rank: int


def count_or_word(
    spec: Spec, key: str, default: Any, most: int, words: tuple[str, ...] = (), least: int = 1
) -> Any:
    value = spec.get(key, int, *([str] if words else []), default=default)
    if isinstance(value, str):
        return spec.choice(key, words, default)
    return whole_number(value, spec.name(key), least=least, most=most)


def _request(part: Part, defaults: Spec, world: World, links: list[Link], most: int) -> Request:
    def source(key: str) -> Spec:
        return part.spec if key in part.spec.values else defaults

    size = len(part.variables)
    orders = [count_or_word(source(key), key, 1, MOST_LAGS, CRITERIA) for key in _ORDERS]
    if len({order for order in orders if isinstance(order, str)}) > 1:
        raise source("lags").error("lags", "and foreign_lags name two criteria. Choose one.")
    rank = count_or_word(source("rank"), "rank", "test", MOST_RANK, ("test", "full"), least=0)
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
    max_rank = count_or_word(source("max_rank"), "max_rank", size, MOST_RANK, least=0)
    return Request(unit, orders[0], orders[1], size if rank == "full" else rank, max_rank)


def read_requests(defaults: Spec, world: World, links: list[Link], most: int) -> list[Request]:
    requests = [_request(part, defaults, world, links, most) for part in world.parts]
    periods = np.count_nonzero(world.period_weights[max(r.unit.order for r in requests) :])
    fewer = "" if world.period_weights.all() else ", or leave fewer out by --pandemic"
    for part, (unit, *_) in zip(world.parts, requests, strict=True):
        if periods < unit.least_periods:
            raise InputError(
                f"{part.name} has {unit.regressors} regressors in each of {len(unit.variables)} "
                f"equations, which needs {unit.least_periods} periods after the lags, and there "
                f"are {periods}. Use a longer sample, or fewer lags or variables{fewer}."
            )
    return requests


def choose_lags(
    requests: list[Request], world: World, foreign: np.ndarray, most: int
) -> tuple[list[Unit], pd.DataFrame]:
    """The units with their lags, and the criteria of all orders up to `most` on one sample."""
    orders = np.arange(1, max(most, *(r.unit.order for r in requests)) + 1)

    def allowed(asked: int | str) -> np.ndarray:
        return orders <= most if isinstance(asked, str) else orders == asked

    found = run(
        select_lags,
        world.series.to_numpy(),
        foreign,
        [request.unit for request in requests],
        most=len(orders),
        allowed=np.stack([np.outer(allowed(r.lags), allowed(r.foreign_lags)) for r in requests]),
        period_weights=world.period_weights,
    )
    units = []
    for number, (unit, lags, foreign_lags, *_) in enumerate(requests):
        if asked := [CRITERIA.index(x) for x in (lags, foreign_lags) if isinstance(x, str)]:
            lags, foreign_lags = (int(order[asked[0], number]) for order in found[1:])
            if not lags:
                raise InputError(
                    f"No order of {world.names[number]} can be estimated, as its regressors "
                    "are collinear or too many. Use a lower max_lags, or fewer variables."
                )
            unit = unit._replace(lags=lags, foreign_lags=foreign_lags)
        units.append(unit)
    table = long_table(
        {"country": world.names, **{key: list(orders) for key in _ORDERS}},
        **dict(zip(CRITERIA, found.criteria, strict=True)),
        chosen=np.stack([np.outer(allowed(u.lags), allowed(u.foreign_lags)) for u in units]),
    )
    return units, table[np.isfinite(table["aic"])].reset_index(drop=True)


def rank_table(world: World, point: Point) -> pd.DataFrame:
    found = point.estimates.max_eigenvalue, point.estimates.trace, point.tested.critical
    largest, trace, critical = map(np.asarray, found)
    table = long_table(
        {"country": world.names, "rank": range(trace.shape[1])},
        max_eigenvalue=largest,
        trace=trace,
        trace_critical=critical,
        reject=trace > critical,
    )
    return table.dropna(subset="trace_critical", ignore_index=True)
