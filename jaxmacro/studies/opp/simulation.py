"""The distribution of the perturbation in each round, from draws of responses and forecasts.

All rounds share their random numbers, so simulation noise does not pass for change between them.
Rounds with the same horizons then differ only in their point forecasts, which enter the loss's
level and slope through matrix products. A batch of draws small enough for the processor's cache
goes through all the rounds at once.
"""

from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float, Int, UInt32

from jaxmacro.numerics import small
from jaxmacro.numerics.random import Stream, normal
from jaxmacro.opp.objective import Weights, curvatures, member_losses, slopes
from jaxmacro.opp.statistic import Perturbation, invert, loss_ratios, minimise
from jaxmacro.sampling.chunks import chunk_size
from jaxmacro.sampling.devices import device_groups, on_devices
from jaxmacro.sampling.kernels import kernel, on_cpu
from jaxmacro.sampling.progress import Advance
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.opp.mandate import BASIS_POINTS


class Decisions(NamedTuple):
    gaps: Float[np.ndarray, "round c m h"]
    """Zero where they play no part."""
    errors: Float[np.ndarray, "m h"]
    shares: Float[np.ndarray, "round c"]
    mandates: Float[np.ndarray, " m"]
    discounts: Float[np.ndarray, "lengths h"]
    """One row for each length of forecast, with zeros after its end."""
    length: Int[np.ndarray, " round"]
    """Each round's row of `discounts`."""


class ByDraw(NamedTuple):
    """`v` counts the viewpoints: the union's, and then each member's. Steps are in basis points."""

    perturbation: Float[np.ndarray, "round v k draws"]
    at_lower_bound: Float[np.ndarray, "round v free draws"]
    loss_ratios: Float[np.ndarray, "round c 2 draws"]


class Means(NamedTuple):
    perturbation: Float[np.ndarray, "round v k"]
    contributions: Float[np.ndarray, "round c k"]
    shifts: Float[np.ndarray, "round c m h 2"]
    """Of the paths, by the union's perturbation and by the member's own."""


class Outcome(NamedTuple):
    bands: ByDraw
    """With the median and the band in place of the draws."""
    means: Means
    draws: Float[np.ndarray, "round v k draws"]


def viewpoints(found: Perturbation) -> Float[Array, "v k *batch"]:
    return jnp.concatenate([found.union[None], found.members])


@kernel("free")
def _simulate(
    responses: Float[Array, "c m h k batch"],
    numbers: Int[Array, " batch"],
    mass: Float[Array, " batch"],
    keys: UInt32[Array, "c m 2"],
    decisions: Decisions,
    bounds: Float[Array, "2 k"] | None,
    free: tuple[int, ...],
) -> tuple[ByDraw, Means]:
    """The draws with these numbers, and their part in the means, where each counts by its mass."""
    gaps, errors, shares, mandates, discounts, length = jax.tree.map(jnp.asarray, decisions)
    rows = np.array(free, int)

    def noise_of(key: Array) -> Array:
        return normal(Stream.from_key(key, numbers), gaps.shape[-1:])

    def of_length(discounts: Array) -> tuple[Array, ...]:
        weights = Weights(shares[0], mandates, discounts)
        curvature = curvatures(responses, weights)
        inverses = invert(curvature), invert(curvature[rows][:, rows])
        return (
            member_losses(noise, weights),
            slopes(responses, noise, weights),
            curvature,
            *inverses,
        )

    def of_round(number: Array) -> tuple[ByDraw, Array]:
        own = (part[length[number]] for part in shared)
        noise_level, noise_slope, curvature, inverse, held_inverse = own
        slope = small.stored(jnp.swapaxes(gap_slopes[:, number], 0, 1) + noise_slope)
        found = minimise(slope, curvature, shares[number], bounds, inverse)
        held = viewpoints(found)[:, :0]
        if free:
            limits = None if bounds is None else bounds[:, rows]
            subset = slope[rows], curvature[rows][:, rows]
            held = viewpoints(minimise(*subset, shares[number], limits, held_inverse))
        ratios = loss_ratios(levels[:, number] + noise_level, slope, curvature, found)
        steps = BASIS_POINTS * viewpoints(found), BASIS_POINTS * held
        return ByDraw(*steps, ratios), found.contributions @ mass  # type: ignore[arg-type]

    noise = small.stored(errors[..., None] * jax.vmap(jax.vmap(noise_of))(keys))
    shared = lax.map(of_length, discounts)
    weighted = gaps * mandates[:, None] * discounts[length][:, None, None]
    crossed = jnp.einsum("rcmh,cmhd->crd", weighted, noise)
    levels = (weighted * gaps).sum((2, 3)).T[..., None] + 2 * crossed
    gap_slopes = jnp.einsum("rcmh,cmhkd->crkd", weighted, responses)
    by_draw, contributions = lax.map(of_round, jnp.arange(len(gaps)))
    steps = by_draw.perturbation * mass
    shifts = (
        jnp.einsum("cmhkd,rkd->rcmh", responses, steps[:, 0]),
        jnp.einsum("cmhkd,rckd->rcmh", responses, steps[:, 1:]),
    )
    means = by_draw.perturbation @ mass, BASIS_POINTS * contributions
    return by_draw, Means(*means, jnp.stack(shifts, -1) / BASIS_POINTS)  # type: ignore[arg-type]


def simulate(
    responses: Float[np.ndarray, "c m h k draws"],
    decisions: Decisions,
    keys: UInt32[np.ndarray, "c m 2"],
    bounds: np.ndarray | None,
    free: tuple[int, ...],
    advance: Advance,
) -> Outcome:
    """`free` are the instruments that can still move at the lower bound, if that is tested."""
    (rounds, countries), (instruments, draws) = decisions.shares.shape, responses.shape[-2:]
    shapes = (1 + countries, instruments), (1 + countries, len(free)), (countries, 2)
    whole = ByDraw(*(np.empty((rounds, *shape, draws)) for shape in shapes))

    call = partial(_simulate, keys=keys, decisions=decisions, bounds=bounds, free=free)

    def chunk(first_new: int, size: int) -> tuple[np.ndarray, ...]:
        first = min(first_new, draws - size)  # the last chunk may overlap the one before
        numbers = np.arange(first, first + size)
        return responses[..., first : first + size], numbers, (numbers >= first_new) / draws

    size = chunk_size(min(128 if on_cpu() else 5000, draws), lambda n: partial(call, *chunk(0, n)))

    def fill(group: Sequence[int]) -> list[Means]:
        chunks = [chunk(first, size) for first in group]
        results = on_devices(call, chunks)
        for (_, numbers, mass), (by_draw, _) in zip(chunks, results, strict=True):
            for array, part in zip(whole, by_draw, strict=True):
                array[..., numbers[0] : numbers[-1] + 1] = part
            advance(int(np.count_nonzero(mass)))
        return [means for _, means in results]

    def summarise(number: int) -> ByDraw:
        return ByDraw(*(np.moveaxis(bands(array[number]), 0, -1) for array in whole))

    filled = map_in_threads(fill, device_groups(range(0, draws, size)))
    means = jax.tree.map(lambda *parts: sum(parts), *chain.from_iterable(filled))
    summary = jax.tree.map(
        lambda *parts: np.stack(parts), *map_in_threads(summarise, range(rounds))
    )
    return Outcome(summary, means, whole.perturbation)
