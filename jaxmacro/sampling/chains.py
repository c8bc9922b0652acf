"""Advance Markov chains by the runner, a chunk at a time, with progress and checkpoints."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import jax

from jaxmacro.sampling import chunks
from jaxmacro.sampling.devices import device_count, device_groups, on_devices, on_each_device
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.programs import Call
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import chunk_size, on_accelerator_path, run_each
from jaxmacro.sampling.snapshots import Snapshot
from jaxmacro.sampling.threads import map_in_threads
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
            for chain, parts in zip(chains, draws, strict=True):
                for array, part in zip(arrays, parts, strict=True):
                    array[chain, first - discarded : end - discarded] = part[
                        first - made : end - made
                    ]
            advance((end - made) * len(chains))
            made = end
            snapshot.offer([made, packed(chains, own)].copy)
        return packed(chains, own)

    everyone = range(len(states))
    return unpacked(everyone, split_over_hosts(run_share, everyone))


@dataclass(frozen=True, kw_only=True)
class ChainRunner(Generic[State]):
    """Chains spread over threads, devices and hosts. Finished ones give up their place.

    A state holds all that its chain needs: data, key, position and current draw.
    """

    chunk: "partial[tuple[State, Any]]"
    """A kernel that runs some sweeps. It takes and returns states stacked on `axis`."""
    consume: Callable[[int, int, Any], int]
    """Given a chain, its steps so far and a chunk's output: stores it, and returns its steps."""
    stored: Any
    """The arrays that `consume` writes to, chain first. Writing a chunk twice must do no harm."""
    steps: int
    """Those of a finished chain."""
    lanes: int
    """The most chains in one call."""
    axis: int = 0
    identity: Any = ()
    """What the draws depend on, besides the states."""
    chaotic: bool = False
    """Whether rounding errors grow along a chain, so that all devices must round alike."""
    advance: Advance = no_progress

    def run(self, states: Sequence[State]) -> list[State]:
        """Fill `stored`, and return the last states."""

        def run_share(chains: list[int]) -> list[Any]:
            return self._packed(self._finish({chain: states[chain] for chain in chains}))

        everyone = dict(enumerate(states))
        self._unpack(everyone, split_over_hosts(run_share, range(len(states))))
        return list(everyone.values())

    def _packed(self, states: dict[int, State]) -> list[Any]:
        arrays = jax.tree.leaves(self.stored)
        return [(jax.tree.leaves(own), [x[chain] for x in arrays]) for chain, own in states.items()]

    def _unpack(self, states: dict[int, State], packed: list[Any]) -> None:
        for chain, (leaves, rows) in zip(states, packed, strict=True):
            states[chain] = jax.tree.unflatten(jax.tree.structure(states[chain]), leaves)
            for array, row in zip(jax.tree.leaves(self.stored), rows, strict=True):
                array[chain] = row

    def _width(self, states: list[State]) -> int:
        """Lanes in a call: within the budget, and even across calls and devices."""
        calls = max(math.ceil(len(states) / self.lanes), device_count())
        return chunks.chunk_size(
            math.ceil(len(states) / calls),
            lambda lanes: partial(self.chunk, stack(states[:1] * lanes, self.axis)),
        )

    def _finish(self, states: dict[int, State]) -> dict[int, State]:
        snapshot, made = Snapshot(self.identity, self.steps, states), dict.fromkeys(states, 0)
        if saved := snapshot.load():
            made = dict(zip(states, saved[0], strict=True))
            self._unpack(states, saved[1])
            self.advance(sum(made.values()))
        width = self._width(list(states.values()))

        def sweep(group: Sequence[list[int]]) -> list[tuple[State, Any]]:
            padded = ([*own, *own[-1:] * (width - len(own))] for own in group)  # one shape
            stacked = [(stack([states[chain] for chain in own], self.axis),) for own in padded]
            return (on_each_device if self.chaotic else on_devices)(self.chunk, stacked)

        while active := [chain for chain in states if made[chain] < self.steps]:
            calls = [active[first : first + width] for first in range(0, len(active), width)]
            results = [x for group in map_in_threads(sweep, device_groups(calls)) for x in group]
            for chains, (advanced, outputs) in zip(calls, results, strict=True):
                for lane, chain in enumerate(chains):
                    states[chain] = unstack(advanced, lane, self.axis)
                    steps = self.consume(chain, made[chain], unstack(outputs, lane, self.axis))
                    self.advance(steps - made[chain])
                    made[chain] = steps
            snapshot.offer(partial(self._saved, list(made.values()), dict(states)))
        return states

    def _saved(self, made: list[int], states: dict[int, State]) -> list[Any]:
        return [made, self._packed(states)]
