"""Gibbs chains of a fixed length, with burn-in and thinning, on top of the chain runner."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.chains import run_chains
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.progress import Advance, no_progress


class Sampler(NamedTuple):
    """A Gibbs sampler. To run in several lanes, it must also take a batch on the last axis."""

    start: Callable[[Stream, Any], Any]
    """A dispersed first state for a model, which holds the data and the prior."""
    sweep: Callable[[Stream, Any, Any], Any]
    """The next state, from the model and the state."""
    keep: Callable[[Any, Any], Any] = lambda model, state: state
    """What to store of a state."""
    given: Callable[[Any, Array], Any] = lambda model, number: model
    """The model for the sweeps that lead to the draw of this number."""


class Schedule(NamedTuple):
    """Each chain draws at every `thin`-th sweep, discards `discarded` draws and keeps `kept`."""

    kept: int
    thin: int
    discarded: int

    @property
    def sweeps(self) -> int:
        return (self.discarded + self.kept) * self.thin


def thinned_draws(
    stream: Stream, model: Any, state: Any, sampler: Sampler, numbers: Array, thin: ArrayLike
) -> tuple[Any, Any]:
    """The last state, and the draws with these consecutive numbers along the first axis."""

    def draw(state: Any, number: Array) -> tuple[Any, Any]:
        now = sampler.given(model, number)

        def sweep(count: Array, state: Any) -> Any:
            return sampler.sweep(stream._replace(draw=count.astype(jnp.uint64)), now, state)

        state = lax.fori_loop(number * thin, (number + 1) * thin, sweep, state)
        return state, sampler.keep(now, state)

    return lax.scan(draw, state, numbers)


class _Chain(NamedTuple):
    stream: Stream
    model: Any
    state: Any


@kernel("sampler")
def _start(key: Array, model: Any, sampler: Sampler) -> _Chain:
    for_start, for_sweeps = Stream.from_key(key).split(2)
    return _Chain(for_sweeps, model, sampler.start(for_start, model))


@kernel("sampler", "chunk")
def _advance(chains: _Chain, thin: Array, sampler: Sampler, chunk: int) -> tuple[Any, Any]:
    """The stream's draw counts the draws made, in which all chains keep in step."""
    numbers = chains.stream.draw[0].astype(int) + jnp.arange(chunk)
    if len(chains.stream.seed) > 1:
        return thinned_draws(*chains, sampler, numbers, thin)
    stream, model, state = jax.tree.map(lambda part: part[..., 0], chains)
    alone = thinned_draws(stream, model, state, sampler, numbers, thin)
    return jax.tree.map(lambda part: part[..., None], alone)


def sample_chains(
    sampler: Sampler,
    keys: Sequence[np.ndarray],
    models: Sequence[Any],
    schedule: Schedule,
    *,
    lanes: int,
    chunk: int = 25,
    advance: Advance = no_progress,
) -> Any:
    """Run a chain for each key and model. The draws have the leading axes chain and draw.

    A call makes `chunk` draws of up to `lanes` chains. `advance` counts the draws made.
    """
    chains = [_start(key, model, sampler) for key, model in zip(keys, models, strict=True)]
    made, stored = [0] * len(chains), None

    def run(batch: _Chain) -> tuple[_Chain, Any]:
        state, draws = _advance(batch, np.int64(schedule.thin), sampler, chunk)
        stream = batch.stream._replace(draw=batch.stream.draw + chunk)
        return batch._replace(stream=stream, state=state), draws

    def consume(chain: int, draws: Any) -> bool:
        nonlocal stored
        if stored is None:
            shape = len(chains), schedule.kept
            stored = jax.tree.map(lambda part: np.empty(shape + part.shape[1:], part.dtype), draws)
        first = made[chain] - schedule.discarded
        begin, end = max(first, 0), max(min(first + chunk, schedule.kept), 0)
        for whole, part in zip(jax.tree.leaves(stored), jax.tree.leaves(draws), strict=True):
            whole[chain, begin:end] = part[begin - first : end - first]
        made[chain] += chunk
        advance(min(chunk, schedule.kept - first))
        return end == schedule.kept

    calls = math.ceil(len(chains) / lanes)
    run_chains(run, chains, consume, lanes=math.ceil(len(chains) / calls), axis=-1)
    return stored
