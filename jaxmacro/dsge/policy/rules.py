"""Rule coefficients that minimise a welfare loss, or its mean over parameter draws."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.policy.loss import Loss, evaluate
from jaxmacro.dsge.search_space import Bounds, SearchSpace
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.minimise import minimise, scattered_starts


class OptimalRule(NamedTuple):
    rule: dict[str, float]
    loss: float
    initial_loss: float
    variances: dict[str, float]
    """The expected squared deviations in the loss, under the rule."""
    at_bound: list[str]
    converged: bool
    """False if the search used up its steps, or ended at the edge of determinacy."""


def _scenarios(space: SearchSpace, draws: Mapping[str, ArrayLike]) -> np.ndarray:
    """The vector of all parameters, for each draw."""
    if both := [name for name in space.named(space.start) if name in draws]:
        raise InputError(f"{listing(both)} cannot be both drawn and optimised. Choose one.")
    columns = {name: np.ravel(values) for name, values in draws.items()}
    lengths = {len(column) for column in columns.values()} or {1}
    if len(lengths) > 1 or 0 in lengths:
        raise InputError("Give the same number of draws for each parameter, and at least one.")
    scenarios = np.tile(space.values, (lengths.pop(), 1))
    for name, column in columns.items():
        scenarios[:, space.names.index(name)] = column
    return scenarios


def optimise_rule(
    key: Array | np.ndarray,
    model: Model,
    params: Params | None,
    weights: Mapping[str, float],
    bounds: Bounds,
    *,
    horizon: int | None = None,
    discount: float = 1.0,
    shock_factor: ArrayLike | None = None,
    draws: Mapping[str, ArrayLike] | None = None,
    starts: int = 4,
    steps: int = 200,
    tolerance: float = 1e-10,
) -> OptimalRule:
    """Minimise `welfare_loss` over the coefficients that have `bounds`, starting from `params`.

    With `draws` of other parameters it minimises the mean loss, among the rules that are
    determinate under every draw. `shock_factor` may then have a first axis for the draws.
    """
    if not all(0 <= weight < np.inf for weight in weights.values()) or not any(weights.values()):
        raise InputError(f"The weights are {dict(weights)}. Give none below 0, and one above.")
    first_draw = {name: np.ravel(x)[0] for name, x in (draws or {}).items() if np.size(x)}
    space = SearchSpace.of(model, {**(params or {}), **first_draw}, bounds)
    scenarios = _scenarios(space, draws or {})
    factors: Any = shock_factor
    if shock_factor is None or np.ndim(shock_factor) != 3:
        factors = [shock_factor] * len(scenarios)
    elif len(factors) != len(scenarios):
        raise InputError(f"Give one shock_factor, or one for each of {len(scenarios)} draws.")
    loss = Loss(model, space.names, tuple(weights), horizon, discount)
    vector = np.array(list(weights.values()), dtype=float)

    def expected(point: np.ndarray, *, must_exist: bool = False) -> tuple[Any, Any, Any]:
        rows, parts = scenarios.copy(), []
        rows[:, space.free] = point
        for values, factor in zip(rows, factors, strict=True):
            (value, squares), gradient = evaluate(loss, values, vector, factor)
            if not np.isfinite(value):
                if must_exist:
                    loss.refuse(values, squares)
                return np.inf, np.zeros_like(point), squares
            parts.append((value, gradient[space.free], squares))
        value, gradient, squares = (np.mean(part, axis=0) for part in zip(*parts, strict=True))
        return value, gradient, squares

    initial = expected(space.start, must_exist=True)[0]

    def relative(point: np.ndarray) -> tuple[Any, np.ndarray]:
        value, gradient, _ = expected(point)
        return value / (initial or 1), gradient / (initial or 1)

    points = scattered_starts(key, relative, space.start, space.box, starts)
    searches = minimise(relative, points, space.box, steps=steps, tolerance=tolerance)
    best = min(searches, key=lambda search: search.value)
    value, _, squares = expected(best.point)
    return OptimalRule(
        space.named(best.point),
        float(value),
        float(initial),
        dict(zip(weights, squares.tolist(), strict=True)),
        space.at_bound(best.point),
        best.converged,
    )


def policy_frontier(
    key: Array | np.ndarray,
    model: Model,
    params: Params | None,
    weights: Sequence[Mapping[str, float]],
    bounds: Bounds,
    **options: Any,
) -> list[OptimalRule]:
    """The best rule for each set of weights in turn, each search starting from the last rule.

    The options are those of `optimise_rule`.
    """
    found: list[OptimalRule] = []
    for own in weights:
        start = {**(params or {}), **(found[-1].rule if found else {})}
        found.append(optimise_rule(key, model, start, own, bounds, **options))
    return found
