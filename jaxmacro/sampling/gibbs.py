"""Gibbs chains of a fixed length, with burn-in and thinning, on top of the chain runner."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.target import without_library
from jaxmacro.sampling.chains import run_chains
from jaxmacro.sampling.compiler import narrow
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import run_each


def _whole_state(model: Any, state: Any) -> Any:
    return state


def _same_model(model: Any, number: Array) -> Any:
    return model


class Sampler(NamedTuple):
    """A Gibbs sampler, as pure functions."""

    start: Callable[[Stream, Any], Any]
    """A dispersed first state for a model, which holds the data and the prior."""
    sweep: Callable[[Stream, Any, Any], Any]
    """The next state, from the model and the state."""
    keep: Callable[[Any, Any], Any] = _whole_state
    """What to store of a state."""
    given: Callable[[Any, Array], Any] = _same_model
    """The model for the sweeps that lead to the draw of this number."""
    bundle: int = 1
    """The chains that a CPU best sweeps at once. Above one, all take them on a last axis."""


class Schedule(NamedTuple):
    """Each chain draws at every `thin`-th sweep, discards `discarded` draws and keeps `kept`."""

    kept: int
    thin: int
    discarded: int

    @property
    def sweeps(self) -> int:
        return (self.discarded + self.kept) * self.thin


class _Chain(NamedTuple):
    stream: Stream
    """Its draw counts the draws made, in which the chains of a bundle keep in step."""
    model: Any
    state: Any


def _start(sampler: Sampler, key: Array, model: Any) -> _Chain:
    for_start, for_sweeps = Stream.from_key(key).split(2)
    model = jax.tree.map(jnp.asarray, model)
    return _Chain(for_sweeps, model, sampler.start(for_start, model))


def _advance(sampler: Sampler, draws: int, thin: ArrayLike, chain: _Chain) -> tuple[_Chain, Any]:
    stream, model, state = chain

    def draw(state: Any, number: Array) -> tuple[Any, Any]:
        now = sampler.given(model, number)

        def sweep(count: Array, state: Any) -> Any:
            address = (number * thin + count).astype(jnp.uint64)
            return sampler.sweep(stream._replace(draw=address), now, state)

        state = lax.fori_loop(0, thin, sweep, state)
        return state, sampler.keep(now, state)

    state, kept = lax.scan(draw, state, stream.draw.ravel()[0].astype(int) + jnp.arange(draws))
    return _Chain(stream._replace(draw=stream.draw + draws), model, state), kept


@narrow
def _advance_outermost(*arguments: Any) -> tuple[_Chain, Any]:
    with without_library(True):
        return _advance(*arguments)


def draw_chain(sampler: Sampler, key: Array, model: Any, draws: int, thin: ArrayLike) -> Any:
    """What is kept of every `thin`-th state of one chain, along a new first axis. It traces."""
    return _advance(sampler, draws, thin, _start(sampler, key, model))[1]


def sample_chains(
    sampler: Sampler,
    keys: Sequence[np.ndarray],
    models: Sequence[Any],
    schedule: Schedule,
    *,
    chunk: int = 25,
    advance: Advance = no_progress,
) -> Any:
    """`draw_chain` for each key and model, by the runner, with the leading axes chain and draw.

    A call makes `chunk` draws of a chain. `advance` counts the draws made.
    """
    chains = run_each(partial(_start, sampler), list(zip(keys, models, strict=True)))
    shapes = jax.eval_shape(sampler.keep, chains[0].model, chains[0].state)
    stored = jax.tree.map(
        lambda part: np.zeros((len(chains), schedule.kept, *part.shape), part.dtype), shapes
    )
    call = partial(_advance_outermost, sampler, chunk, np.int64(schedule.thin))
    run_chains(
        call, chains, stored, discarded=schedule.discarded, bundle=sampler.bundle, advance=advance
    )
    return stored
