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
from jaxmacro.sampling.chains import ChainRunner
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


@kernel("sampler", "chunk", narrow=True)
def _advance(chains: _Chain, thin: Array, sampler: Sampler, chunk: int) -> tuple[_Chain, Any]:
    """The stream's draw counts the draws made, in which all chains keep in step."""
    numbers = chains.stream.draw[0].astype(int) + jnp.arange(chunk)
    if len(chains.stream.seed) > 1:
        state, draws = thinned_draws(*chains, sampler, numbers, thin)
    else:
        stream, model, state = jax.tree.map(lambda part: part[..., 0], chains)
        alone = thinned_draws(stream, model, state, sampler, numbers, thin)
        state, draws = jax.tree.map(lambda part: part[..., None], alone)
    stream = chains.stream._replace(draw=chains.stream.draw + chunk)
    return _Chain(stream, chains.model, state), draws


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
    _, model, state = chains[0]
    shapes = jax.eval_shape(sampler.keep, model, state)
    stored = jax.tree.map(
        lambda part: np.zeros((len(chains), schedule.kept, *part.shape), part.dtype), shapes
    )
    steps = schedule.discarded + schedule.kept

    def consume(chain: int, made: int, draws: Any) -> int:
        first = made - schedule.discarded
        begin, end = max(first, 0), max(min(first + chunk, schedule.kept), 0)
        for whole, part in zip(jax.tree.leaves(stored), jax.tree.leaves(draws), strict=True):
            whole[chain, begin:end] = part[begin - first : end - first]
        return min(made + chunk, steps)

    ChainRunner(
        chunk=partial(_advance, thin=np.int64(schedule.thin), sampler=sampler, chunk=chunk),
        consume=consume,
        stored=stored,
        steps=steps,
        lanes=lanes,
        axis=-1,
        identity=schedule,
        advance=advance,
    ).run(chains)
    return stored
