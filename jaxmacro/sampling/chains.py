"""Advance Markov chains by the runner, a chunk at a time, with progress and checkpoints."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import jax

from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.programs import Call
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import chunk_size, on_accelerator_path, run_each
from jaxmacro.sampling.snapshots import Snapshot
from jaxmacro.sampling.trees import stack, unstack

State = TypeVar("State")


def _next_chunk(call: Callable, states: list[Any], bundle: int, chaotic: bool) -> list[Any]:
    """Each chain's new state and draws. The last bundle is filled up, to compile once."""
    if bundle == 1:
        return run_each(call, [(state,) for state in states], chaotic=chaotic)
    padded = states + states[-1:] * (-len(states) % bundle)
    items = [(stack(padded[i : i + bundle], -1),) for i in range(0, len(padded), bundle)]
    results = run_each(call, items, chaotic=chaotic)
    return [unstack(results[i // bundle], i % bundle, -1) for i in range(len(states))]


def _even_bundle(call: Callable, states: list[Any], most: int) -> int:
    """As even as may be, within the memory budget, and leaving work for every device."""
    if most == 1 or on_accelerator_path():
        return 1
    calls = max(math.ceil(len(states) / most), jax.local_device_count())
    return chunk_size(
        math.ceil(len(states) / calls),
        lambda size: (call, (stack(states[:1] * size, -1) if size > 1 else states[0],)),
    )


def run_chains(
    call: Callable[[State], tuple[State, Any]],
    states: Sequence[State],
    stored: Any,
    *,
    discarded: int = 0,
    bundle: int = 1,
    chaotic: bool = False,
    advance: Advance = no_progress,
) -> list[State]:
    """Fill `stored` with the chains' draws, and return their last states.

    Args:
        call: A pure function from a state to a later one and the draws between, on a first axis.
        states: Each holds all that its chain needs: data, key, position and current draw.
        stored: A tree of arrays like the draws, with the leading axes chain and draw.
        discarded: The draws that come before those.
        bundle: The most chains that a CPU gives `call` at once, stacked on a last axis.
        chaotic: As in `run_each`.
        advance: Told of the draws made.
    """
    arrays, outline = jax.tree.leaves(stored), jax.tree.structure(states[0])
    steps = discarded + arrays[0].shape[1]

    def packed(chains: Sequence[int], own: list[State]) -> list[Any]:
        pairs = zip(chains, own, strict=True)
        return [(jax.tree.leaves(state), [x[chain] for x in arrays]) for chain, state in pairs]

    def unpacked(chains: Sequence[int], saved: list[Any]) -> list[State]:
        for chain, (_, rows) in zip(chains, saved, strict=True):
            for array, row in zip(arrays, rows, strict=True):
                array[chain] = row
        return [jax.tree.unflatten(outline, leaves) for leaves, _ in saved]

    def run_share(chains: list[int]) -> list[Any]:
        made, own = 0, [states[chain] for chain in chains]
        snapshot = Snapshot(Call.split(call)[1], discarded, steps, own)
        if saved := snapshot.load():
            made, own = saved[0], unpacked(chains, saved[1])
            advance(made * len(chains))
        width = _even_bundle(call, own, bundle)
        while made < steps:
            results = _next_chunk(call, own, width, chaotic)
            own, draws = [x[0] for x in results], [jax.tree.leaves(x[1]) for x in results]
            end = min(made + len(draws[0][0]), steps)
            first = min(max(made, discarded), end)
            to, rows = slice(first - discarded, end - discarded), slice(first - made, end - made)
            for chain, parts in zip(chains, draws, strict=True):
                for array, part in zip(arrays, parts, strict=True):
                    array[chain, to] = part[rows]
            advance((end - made) * len(chains))
            made = end
            snapshot.offer([made, packed(chains, own)].copy)
        return packed(chains, own)

    everyone = range(len(states))
    return unpacked(everyone, split_over_hosts(run_share, everyone))
