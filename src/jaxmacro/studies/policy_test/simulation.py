"""The distribution of the perturbation in each round, from draws of responses and forecasts."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.numerics.random import Stream, normal
from jaxmacro.opp.objective import Weights, curvatures, member_losses, slopes
from jaxmacro.opp.statistic import Perturbation, loss_ratios, minimise
from jaxmacro.sampling.kernels import kernel, on_cpu
from jaxmacro.sampling.progress import Advance
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.policy_test.mandate import BASIS_POINTS

_BATCH = 125
_BY_DRAW = 3  # the leading fields of an `Outcome`


class Decision(NamedTuple):
    """One round, or with a leading axis all of them. Gaps that play no part are zero."""

    gaps: Float[np.ndarray, "c m h"]
    errors: Float[np.ndarray, "c m h"]
    weights: Weights


class Outcome(NamedTuple):
    """Of one round. `v` counts the viewpoints: the union's, and then each member's."""

    perturbation: Float[Array, "v k draws"]
    at_lower_bound: Float[Array, "v free draws"]
    loss_ratios: Float[Array, "c 2 draws"]
    """After the union's perturbation and after the member's own, over the loss with neither."""
    contributions: Float[Array, "c k"]
    """Means over the draws, as are the `shifts` that both perturbations give to the paths."""
    shifts: Float[Array, "c m h 2"]


def viewpoints(found: Perturbation) -> Float[Array, "v k *batch"]:
    return jnp.concatenate([found.union[None], found.members])


def _evaluate(
    responses: Float[Array, "c m h k draws"],
    curvature: Float[Array, "k k c draws"],
    gaps: Float[Array, "c m h draws"],
    weights: Weights,
    bounds: Float[Array, "2 k"] | None,
    free: tuple[int, ...],
    mass: Float[Array, " draws"],
) -> Outcome:
    """`free` are the instruments that can move at the lower bound. Means weigh draws by `mass`."""
    slope, shares = slopes(responses, gaps, weights), jnp.asarray(weights.countries)
    found = minimise(slope, curvature, shares, bounds)
    held = viewpoints(found)[:, :0]
    if free:
        rows = np.array(free)
        limits = None if bounds is None else bounds[:, rows]
        held = viewpoints(minimise(slope[rows], curvature[rows][:, rows], shares, limits))
    # Two products of a matrix and a vector are several times faster than one einsum.
    flat = responses.reshape(len(responses), -1, found.union.size)
    union = flat.reshape(-1, found.union.size) @ (found.union * mass).ravel()
    own = jnp.einsum("cnx,cx->cn", flat, (found.members * mass).reshape(len(flat), -1))
    return Outcome(
        perturbation=viewpoints(found),
        at_lower_bound=held,
        loss_ratios=loss_ratios(member_losses(gaps, weights), slope, curvature, found),
        contributions=found.contributions @ mass,
        shifts=jnp.stack([union, own.ravel()], -1).reshape(*gaps.shape[:3], 2),
    )


@kernel("horizons", "draws")
def _noise(keys: Array, horizons: int, draws: int) -> Float[Array, "m h draws"]:
    return jax.vmap(lambda key: normal(Stream.from_key(key, jnp.arange(draws)), (horizons,)))(keys)


@kernel()
def _curvatures(responses: Array, weights: Weights) -> Array:
    return curvatures(responses, weights)


@kernel("free")
def _simulate(
    responses: Array,
    curvature: Array,
    noise: Array,
    decision: Decision,
    bounds: Array | None,
    free: tuple[int, ...],
) -> Outcome:
    """Take the draws in batches that fit the processor's cache. The last may overlap."""
    draws = responses.shape[-1]
    size = min(_BATCH, draws) if on_cpu() else draws

    @jax.jit  # traced once, for both the shapes and the loop
    def batch(first: Array) -> Outcome:
        effects, matrices, errors = (
            small.stored(lax.dynamic_slice_in_dim(whole, first, size, -1))
            for whole in (responses, curvature, noise)
        )
        gaps = decision.gaps[..., None] + decision.errors[..., None] * errors
        is_new = jnp.arange(size) >= first + size - draws
        return _evaluate(effects, matrices, gaps, decision.weights, bounds, free, is_new / draws)

    def add(number: Array, so_far: Outcome) -> Outcome:
        first = number * size
        new = batch(first)
        by_draw = (
            lax.dynamic_update_slice_in_dim(whole, part, first, -1)
            for whole, part in zip(so_far[:_BY_DRAW], new, strict=False)
        )
        return Outcome(
            *by_draw, so_far.contributions + new.contributions, so_far.shifts + new.shifts
        )

    shapes = jax.eval_shape(batch, jnp.array(0))
    by_draw = (jnp.zeros((*part.shape[:-1], draws)) for part in shapes[:_BY_DRAW])
    start = Outcome(*by_draw, *(jnp.zeros(part.shape) for part in shapes[_BY_DRAW:]))
    return lax.fori_loop(0, -(-draws // size), add, start)


def simulate(
    responses: Float[np.ndarray, "c m h k draws"],
    decisions: Decision,
    keys: np.ndarray,
    bounds: np.ndarray | None,
    free: tuple[int, ...],
    advance: Advance,
) -> tuple[Outcome, Float[np.ndarray, "round v k draws"]]:
    """Each round's outcome, with a median and band in place of draws; and those in basis points.

    `keys` has one key for each member and variable. All rounds share their random numbers, so
    simulation noise does not pass for change between them.
    """
    countries, _, horizons, instruments, draws = responses.shape
    rounds = [jax.tree.map(lambda x, n=n: x[n], decisions) for n in range(len(decisions.gaps))]
    effects = jax.device_put(responses)
    noise = jax.device_put(np.stack([_noise(own, horizons, draws) for own in keys]))
    by_discounts = {np.asarray(own.weights.horizons).tobytes(): own.weights for own in rounds}
    matrices = map_in_threads(lambda weights: _curvatures(effects, weights), by_discounts.values())
    curvature = dict(zip(by_discounts, jax.device_put(matrices), strict=True))
    perturbations = np.empty((len(rounds), 1 + countries, instruments, draws))

    def summarise(number: int) -> Outcome:
        decision = rounds[number]
        own = curvature[np.asarray(decision.weights.horizons).tobytes()]
        outcome = _simulate(effects, own, noise, decision, bounds, free)
        np.multiply(outcome.perturbation, BASIS_POINTS, out=perturbations[number])
        advance(1)
        banded = (np.moveaxis(bands(np.asarray(values)), 0, -1) for values in outcome[:_BY_DRAW])
        return Outcome(*banded, *outcome[_BY_DRAW:])  # type: ignore[arg-type]

    outcomes = map_in_threads(summarise, range(len(rounds)))
    return jax.tree.map(lambda *parts: np.stack(parts), *outcomes), perturbations
