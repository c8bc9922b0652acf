"""The one chain runner: advance many Markov chains in chunks until each has finished."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import jax

from jaxmacro.sampling.chunks import chunk_size
from jaxmacro.sampling.devices import device_count, device_groups, on_devices, on_each_device
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.snapshots import Snapshot
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.sampling.trees import stack, unstack

State = TypeVar("State")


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
        return chunk_size(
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
