"""Numbered proposals for the search, in batches: exact draws, Gibbs sweeps or given draws.

Random numbers follow a proposal's number, so the size of a batch changes no result.
"""

from collections.abc import Callable
from functools import reduce
from operator import and_
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Float, Int

from jaxmacro.numerics import small
from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.var.exact import Posterior, propose
from jaxmacro.var.gibbs import GibbsPosterior, draw_gibbs, gibbs_start
from jaxmacro.var.identification import Rotated, orientations, reorders, rotate
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import ReducedForm, blocks_of
from jaxmacro.var.restrictions import Restriction, Scheme

BURN_IN = 256
"""Sweeps that a chain discards, and the sweeps in a batch."""
NO_PROPOSAL = -1
_CPU_BATCH = 172  # fits the cache; not a power of two, whose rows would compete for its lines
_ACCELERATOR_BATCH = 2048
_SCREENED = 6  # batches' worth that the screen takes at once


class Batch(NamedTuple):
    numbers: Int[Array, " batch"]
    """Increasing, or `NO_PROPOSAL`."""
    groups: list[Rotated]
    carried: Float[Array, "*part batch"]
    """What a kept proposal's coefficients follow from."""
    examined: Int[Array, ""]
    """All numbers below this have been rejected or handed out."""


AnyPosterior = Posterior | GibbsPosterior | ReducedForm


class Proposals(NamedTuple):
    start: Any
    advance: Callable[[Any, Array], tuple[Any, Batch]]
    """From a state, and the number at which to stop looking."""
    coefs: Callable[[Array, Array], Array]
    """From numbers and what they carried, with the draws on the last axis."""
    carried_shape: tuple[int, ...]


def _batch_size() -> int:
    return _ACCELERATOR_BATCH if for_accelerator() else _CPU_BATCH


def _cheap_signs(scheme: Scheme) -> list[Restriction]:
    """Signs that reject without most of a proposal's random numbers, if there are any."""
    cheap = []
    if len(scheme.groups) > 1:
        cheap = [item for item in scheme.signs if item.shock in scheme.groups[0]]
    elif all(item.horizon <= 0 for item in scheme.zeros):
        cheap = [item for item in scheme.signs if item.horizon <= 0]
    can_reject = len(cheap) > len({item.shock for item in cheap})  # one sign is always met
    return cheap if can_reject and len(cheap) < len(scheme.signs) else []


class _Queue(NamedTuple):
    """The proposals that have passed the screen."""

    numbers: Int[Array, " place"]
    length: Int[Array, ""]
    issued: Int[Array, ""]


def _exact(
    key: Array, posterior: Posterior, layout: Layout, scheme: Scheme, screen: bool
) -> Proposals:
    """Each stage draws only what it checks: the cheapest signs, all signs, the coefficients."""
    size = _batch_size()
    cheap, (for_var, for_rotation) = _cheap_signs(scheme), Stream.from_key(key).split(2)

    def rotated(numbers: Array, groups: int = 2) -> tuple[list[Rotated], Callable[[], Any]]:
        blocks = propose(for_var.at(numbers), posterior, layout)
        stream = for_rotation.at(numbers)
        return rotate(stream, blocks, scheme, lags=layout.lags, groups=groups), blocks[1]

    def batch(numbers: Array, examined: Array) -> Batch:
        groups, whole = rotated(numbers)
        return Batch(numbers, groups, whole().root, examined)

    def coefs(numbers: Array, roots: Array) -> Array:
        return propose(for_var.at(numbers), posterior, layout, roots)[1]().coefs()

    def unscreened(issued: Array, limit: Array) -> tuple[Array, Batch]:
        return issued + size, batch(issued + jnp.arange(size), issued + size)

    def refill(queue: _Queue) -> _Queue:
        fresh = queue.issued + jnp.arange(_SCREENED * size)
        fits = orientations(rotated(fresh, groups=1)[0], cheap, reorder=reorders(scheme))
        passed = reduce(and_, (reduce(jnp.logical_or, columns != 0) for columns in fits.values()))
        lengths = queue.length + jnp.cumsum(passed)
        places = jnp.where(passed, lengths - 1, len(queue.numbers))
        return _Queue(queue.numbers.at[places].set(fresh, mode="drop"), lengths[-1], fresh[-1] + 1)

    def screened(queue: _Queue, limit: Array) -> tuple[_Queue, Batch]:
        queue = lax.while_loop(lambda q: (q.length < size) & (q.issued < limit), refill, queue)
        waiting = jnp.pad(queue.numbers[size:], (0, size), constant_values=NO_PROPOSAL)
        examined = jnp.where(queue.length > size, waiting[0], queue.issued)
        rest = _Queue(waiting, jnp.maximum(queue.length - size, 0), queue.issued)
        return rest, batch(queue.numbers[:size], examined)

    zero, root_shape = jnp.zeros((), int), (layout.variables, layout.variables)
    if not (cheap and screen):
        return Proposals(zero, unscreened, coefs, root_shape)
    empty = _Queue(jnp.full((1 + _SCREENED) * size, NO_PROPOSAL), zero, zero)
    return Proposals(empty, screened, coefs, root_shape)


def _gibbs(key: Array, posterior: GibbsPosterior, layout: Layout, scheme: Scheme) -> Proposals:
    """A chain explores the unrestricted posterior, and each sweep gets one rotation."""
    for_start, for_sweeps, for_rotation = jax.random.split(key, 3)

    def advance(state: tuple[Array, Array], limit: Array) -> tuple[tuple[Array, Array], Batch]:
        root, made = state
        path = draw_gibbs(for_sweeps, root, *posterior, layout, sweeps=BURN_IN, first_sweep=made)
        coefs, roots = (jnp.moveaxis(part, 0, -1) for part in path)
        sweeps = made + jnp.arange(BURN_IN)
        stream, blocks = Stream.from_key(for_rotation, sweeps), blocks_of(coefs, roots, layout)
        groups = rotate(stream, blocks, scheme, lags=layout.lags)
        numbers = jnp.maximum(sweeps - BURN_IN, NO_PROPOSAL)
        return (path.root[-1], made + BURN_IN), Batch(numbers, groups, coefs, made)

    start = gibbs_start(for_start, posterior.sample, layout), jnp.zeros((), int)
    return Proposals(start, advance, lambda _, coefs: coefs, (layout.regressors, layout.variables))


def _given(key: Array, draws: ReducedForm, layout: Layout, scheme: Scheme) -> Proposals:
    """The draws take turns, so each counts as often as its rotations fit."""
    size, (coefs, roots) = _batch_size(), (jnp.moveaxis(part, 0, -1) for part in draws)

    def own(array: Array, numbers: Array) -> Array:
        return small.stored(array[..., numbers % array.shape[-1]])

    def advance(issued: Array, limit: Array) -> tuple[Array, Batch]:
        numbers = issued + jnp.arange(size)
        blocks = blocks_of(own(coefs, numbers), own(roots, numbers), layout)
        groups = rotate(Stream.from_key(key, numbers), blocks, scheme, lags=layout.lags)
        return issued + size, Batch(numbers, groups, jnp.zeros(size), issued + size)

    return Proposals(jnp.zeros((), int), advance, lambda numbers, _: own(coefs, numbers), ())


def proposals_from(
    key: Array, posterior: AnyPosterior, layout: Layout, scheme: Scheme, *, screen: bool = True
) -> Proposals:
    if isinstance(posterior, Posterior):
        return _exact(key, posterior, layout, scheme, screen)
    if isinstance(posterior, GibbsPosterior):
        return _gibbs(key, posterior, layout, scheme)
    return _given(key, posterior, layout, scheme)
