"""Several rounds at once. `v` counts the viewpoints: the union's, and then each member's."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.opp.errors import Correlation
from jaxmacro.opp.objective import Weights, curvatures, member_losses, slopes
from jaxmacro.opp.simulation import simulate
from jaxmacro.opp.statistic import Perturbation, loss_ratios, minimise, robust_p_values
from jaxmacro.opp.tradeoffs import Tradeoff, tradeoff


class Decisions(NamedTuple):
    gaps: Float[Any, "round c m h"]
    """Zero where they play no part."""
    shares: Float[Any, "round c"]
    discounts: Float[Any, "round h"]
    """Zero after the end of a round's forecasts."""


class Problem(NamedTuple):
    """What all rounds share."""

    errors: Float[Any, "m h"]
    correlation: Correlation
    mandates: Float[Any, " m"]
    bounds: Float[Any, "2 k"] | None
    free: tuple[int, ...]
    """The instruments that can still move at the lower bound, if that is tested."""


class ByDraw(NamedTuple):
    perturbation: Float[Any, "round v k draws"]
    at_lower_bound: Float[Any, "round v free draws"]
    loss_ratios: Float[Any, "round c 2 draws"]


class Means(NamedTuple):
    perturbation: Float[Any, "round v k"]
    contributions: Float[Any, "round c k"]
    shifts: Float[Any, "round c m h 2"]
    """Of the paths, by the union's perturbation and by the member's own."""


class PointEstimates(NamedTuple):
    perturbation: Float[Any, "round v k"]
    contributions: Float[Any, "round c k"]
    loss_ratios: Float[Any, "round c 2"]
    by_weight: Float[Any, "round k c"]
    """The derivatives of the union's perturbation."""
    by_forecast: Float[Any, "round k c m h"]
    tradeoff: Tradeoff | None
    robust_p: Float[Any, "round v k"] | None
    rivals: Float[Any, "round rival v k"] | None
    """The perturbation at other estimates of the responses."""


def _viewpoints(found: Perturbation) -> Float[Array, "v k *batch"]:
    return jnp.concatenate([found.union[None], found.members])


def simulate_rounds(
    keys: Any,
    responses: Float[Any, "c m h k draws"],
    problem: Problem,
    decisions: Decisions,
    *,
    tile: int,
) -> tuple[ByDraw, Means]:
    """`simulate` for rounds with the same discounts, on a `tile` of draws that fits the cache."""
    (errors, correlation, mandates, bounds, free), draws = problem, responses.shape[-1]

    @jax.jit
    def one_tile(first: Array, mass: Array) -> tuple[ByDraw, Means]:
        paths = lax.dynamic_slice_in_dim(responses, first, tile, axis=-1)

        def one_round(gaps: Array, shares: Array) -> tuple[ByDraw, Means]:
            weights = Weights(shares, mandates, decisions.discounts[0])
            inputs = keys, jnp.moveaxis(paths, -1, 0), gaps, errors, weights
            drawn = simulate(
                *inputs, bounds=bounds, free=free, first=first, correlation=correlation
            )
            found, subset, ratios = jax.tree.map(lambda x: jnp.moveaxis(x, 0, -1), drawn)
            steps = _viewpoints(found)
            shifts = (
                jnp.einsum("cmhkd,kd->cmh", paths, found.union * mass),
                jnp.einsum("cmhkd,ckd->cmh", paths, found.members * mass),
            )
            means = Means(steps @ mass, found.contributions @ mass, jnp.stack(shifts, -1))
            return ByDraw(steps, _viewpoints(subset) if free else steps[:, :0], ratios), means

        return jax.vmap(one_round)(decisions.gaps, decisions.shares)

    def add_tile(number: Array, totals: tuple[ByDraw, Means]) -> tuple[ByDraw, Means]:
        first = jnp.minimum(number * tile, draws - tile)  # the last may overlap the one before
        by_draw, means = one_tile(first, (first + jnp.arange(tile) >= number * tile) / draws)
        parts = zip(totals[0], by_draw, strict=True)
        placed = ByDraw(*(lax.dynamic_update_slice_in_dim(*pair, first, -1) for pair in parts))
        return placed, jax.tree.map(jnp.add, totals[1], means)

    by_draw, means = jax.eval_shape(one_tile, jnp.int64(0), jnp.zeros(tile))
    blank = ByDraw(*(jnp.empty((*x.shape[:-1], draws)) for x in by_draw))
    return lax.fori_loop(
        0, -(-draws // tile), add_tile, (blank, jax.tree.map(jnp.zeros_like, means))
    )


def _at_rivals(
    rivals: Float[Array, "rival c m h k"], gaps: Array, weights: Weights, bounds: Any
) -> Float[Array, "rival v k"]:
    """An instrument whose responses are all zero stays where it is."""
    paths = jnp.moveaxis(rivals, 0, -1)
    curvature = curvatures(paths, weights)
    curvature += small.identity_like(curvature) * (curvature == 0)
    slope, shares = slopes(paths, gaps[..., None], weights), jnp.asarray(weights.countries)
    return jnp.moveaxis(_viewpoints(minimise(slope, curvature, shares, bounds)), -1, 0)


def point_estimates(
    responses: Any,
    reduced_form: tuple[Any, Any] | None,
    rivals: Float[Any, "rival c m h k"] | None,
    problem: Problem,
    decisions: Decisions,
    pair: tuple[int, ...],
) -> PointEstimates:
    """At the estimated responses and the forecasts themselves. `pair` is two members, or none."""
    errors, correlation, mandates, bounds, _ = problem

    def one_round(gaps: Array, shares: Array, discounts: Array) -> PointEstimates:
        weights = Weights(shares, mandates, discounts)
        curvature = curvatures(responses, weights)

        def union(shares: Array, gaps: Array) -> tuple[Array, tuple[Array, ...]]:
            slope = slopes(responses, gaps, weights)
            found = minimise(slope, curvature, shares, bounds)
            ratios = loss_ratios(member_losses(gaps, weights), slope, curvature, found)
            return found.union, (_viewpoints(found), found.contributions, ratios)

        derivatives, values = jax.jacrev(union, (0, 1), has_aux=True)(shares, gaps)
        two = np.array(pair, int)
        between = weights._replace(countries=shares[two])
        rates = tradeoff(responses[two], gaps[two], between) if pair else None
        robust = reduced_form and robust_p_values(*reduced_form, gaps, errors, weights, correlation)
        others = None if rivals is None else _at_rivals(rivals, gaps, weights, bounds)
        return PointEstimates._make((*values, *derivatives, rates, robust, others))

    return jax.vmap(one_round)(*decisions)
