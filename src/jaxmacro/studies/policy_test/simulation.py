"""The distribution of the perturbation in each round, from draws of responses and forecasts."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.numerics.random import Stream, normal
from jaxmacro.opp.objective import Weights, curvatures, loss_changes, member_losses, slopes
from jaxmacro.opp.statistic import Perturbation, minimise
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.progress import Advance
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.summaries import bands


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


def _viewpoints(found: Perturbation) -> Array:
    return jnp.concatenate([found.union[None], found.members])


def evaluate(
    responses: Float[Array, "c m h k draws"],
    curvature: Float[Array, "k k c draws"],
    gaps: Float[Array, "c m h draws"],
    weights: Weights,
    bounds: Float[Array, "2 k"] | None,
    free: tuple[int, ...],
) -> Outcome:
    """`free` are the instruments that can still move at the lower bound, if that is tested."""
    slope, shares = slopes(responses, gaps, weights), jnp.asarray(weights.countries)
    found = minimise(slope, curvature, shares, bounds)
    held = _viewpoints(found)[:, :0]
    if free:
        rows = np.array(free)
        limits = None if bounds is None else bounds[:, rows]
        held = _viewpoints(minimise(slope[rows], curvature[rows][:, rows], shares, limits))
    steps = found.union[:, None], jnp.swapaxes(found.members, 0, 1)
    changes = jnp.stack([loss_changes(slope, curvature, step) for step in steps], axis=1)
    both = small.stored(jnp.stack(jnp.broadcast_arrays(found.union, found.members), axis=1))
    return Outcome(
        perturbation=_viewpoints(found),
        at_lower_bound=held,
        loss_ratios=1 + changes / member_losses(gaps, weights)[:, None],
        contributions=found.contributions.mean(-1),
        shifts=jnp.einsum("cmhkd,cakd->cmha", responses, both) / responses.shape[-1],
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
    gaps = decision.gaps[..., None] + decision.errors[..., None] * noise
    return evaluate(responses, curvature, gaps, decision.weights, bounds, free)


def simulate(
    responses: Float[np.ndarray, "c m h k draws"],
    decisions: Decision,
    keys: np.ndarray,
    bounds: np.ndarray | None,
    free: tuple[int, ...],
    advance: Advance,
) -> tuple[Outcome, Float[np.ndarray, "round v k draws"]]:
    """Each round's outcome, with a median and band in place of the draws; and the perturbations.

    `keys` has one key for each member and variable. All rounds share their random numbers, so
    simulation noise does not pass for change between them.
    """
    countries, _, horizons, instruments, draws = responses.shape
    rounds = [jax.tree.map(lambda x, n=n: x[n], decisions) for n in range(len(decisions.gaps))]
    effects = jax.device_put(responses)
    noise = jax.device_put(np.stack(map_in_threads(lambda k: _noise(k, horizons, draws), keys)))
    by_discounts = {np.asarray(own.weights.horizons).tobytes(): own.weights for own in rounds}
    matrices = map_in_threads(lambda weights: _curvatures(effects, weights), by_discounts.values())
    curvature = dict(zip(by_discounts, jax.device_put(matrices), strict=True))
    perturbations = np.empty((len(rounds), 1 + countries, instruments, draws))

    def summarise(number: int) -> Outcome:
        decision = rounds[number]
        own = curvature[np.asarray(decision.weights.horizons).tobytes()]
        outcome = _simulate(effects, own, noise, decision, bounds, free)
        perturbations[number] = outcome.perturbation
        advance(1)
        banded = (np.moveaxis(bands(np.asarray(values)), 0, -1) for values in outcome[:3])
        return Outcome(*banded, *outcome[3:])  # type: ignore[arg-type]

    outcomes = map_in_threads(summarise, range(len(rounds)))
    return jax.tree.map(lambda *parts: np.stack(parts), *outcomes), perturbations
