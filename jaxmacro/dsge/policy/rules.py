"""Rule coefficients that minimise a welfare loss, or its mean over parameter draws."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.policy.loss import Losses, Problem
from jaxmacro.dsge.search_space import Bounds, SearchSpace, plain
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.minimise import Box, minimise, scattered_starts
from jaxmacro.sampling.tracing import are_known, is_tracing, library_for
from jaxmacro.sampling.trees import unstack


class OptimalRule(NamedTuple):
    """When traced, its numbers are arrays."""

    rule: dict[str, float]
    loss: float
    initial_loss: float
    variances: dict[str, float]
    """The expected squared deviations in the loss, under the rule."""
    at_bound: list[str]
    """When traced, a flag by name for each coefficient."""
    converged: bool
    """False if the search used up its steps, or ended at the edge of determinacy."""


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
    """The determinate rule x that minimises `welfare_loss` L within bounds.

    It has derivatives in everything else, t, by dx/dt = -L_xx^-1 L_xt over the coefficients that
    no bound holds; they are NaN unless it has converged. A start without a loss raises an
    InputError; when traced, its `initial_loss` is infinite.

    Args:
        key: For the random starts.
        model, weights, horizon, discount, shock_factor: As in `welfare_loss`.
        params: As in `solve`. They include the rule to start from.
        bounds: (lower, upper) by the name of each coefficient.
        draws: (draw,) by the name of other parameters. The rule then minimises the mean loss, and
            is determinate under every draw. `shock_factor` may have a first axis for the draws.
        starts: Searches: one from `params`, and the others from random points around them.
        steps, tolerance: A search ends after as many steps, or once the loss changes by so small
            a share of the initial one.
    """
    if both := [name for name in bounds if name in (draws or {})]:
        raise InputError(f"{listing(both)} cannot be both drawn and optimised. Choose one.")
    if starts < 1:
        raise InputError(f"starts is {starts}. Give at least one.")
    problem = Problem.of(model, params, weights, horizon, discount, shock_factor, draws)
    if are_known(w := problem.weights) and not (((w >= 0) & (w < np.inf)).all() and w.any()):
        raise InputError(f"The weights are {dict(weights)}. Give none below 0, and one above.")
    first = {name: problem.values[0, problem.names.index(name)] for name in draws or {}}
    space = SearchSpace.of(model, {**(params or {}), **first}, bounds)
    problem.refuse_if_undefined(initial := problem.losses(steps))
    usable = (initial.relative > 0) & (initial.relative < np.inf)
    unit = library_for(initial).where(usable, initial.relative, 1)
    start, box = problem.padded(space.start), Box(*map(problem.padded, space.box))
    best, outputs, _ = minimise(
        problem.objective(space.free, unit),
        scattered_starts(key, start, box, starts),
        box,
        steps=steps,
        tolerance=tolerance,
    )
    found, point = Losses(*outputs), best.point[: len(bounds)]
    return OptimalRule(
        space.named(point),
        plain(problem.shares @ found.loss),
        plain(initial.relative),
        dict(zip(weights, plain(problem.shares @ found.squares), strict=True)),
        space.at_bound(point),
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

    Args:
        key, model, params, bounds, options: As in `optimise_rule`.
        weights: The sets. When traced, sets with the same names share one search's compilation.
    """

    def advance(rule: dict, own: Mapping[str, float]) -> tuple[dict, OptimalRule]:
        best = optimise_rule(key, model, {**(params or {}), **rule}, own, bounds, **options)
        return best.rule, best

    found: list[OptimalRule] = []
    if is_tracing(key, params, weights, bounds, options) and len(set(map(frozenset, weights))) == 1:
        start = {name: jnp.asarray(model.calibration(params)[name], float) for name in bounds}
        stacked = jax.tree.map(lambda *x: jnp.asarray(x, float), *map(dict, weights))
        _, every = lax.scan(advance, start, stacked)
        return [unstack(every, number) for number in range(len(weights))]
    for own in weights:
        found.append(advance(found[-1].rule if found else {}, own)[1])
    return found
