"""The one chain runner: advance many Markov chains in chunks until each has finished."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import jax
import numpy as np

from jaxmacro.sampling.threads import map_in_threads

State = TypeVar("State")
Output = TypeVar("Output")


def stack(trees: Sequence[State], axis: int = 0) -> State:
    """Stack the leaves of like trees on a new batch axis."""
    return jax.tree.map(lambda *leaves: np.stack(leaves, axis), *trees)


def unstack(tree: Any, position: int, axis: int = 0) -> Any:
    """One member of a batch, as views."""
    return jax.tree.map(lambda leaf: (np.moveaxis(leaf, axis, 0) if axis else leaf)[position], tree)


def run_chains(
    advance: Callable[[State], tuple[State, Output]],
    states: Sequence[State],
    consume: Callable[[int, Output], bool],
    *,
    lanes: int,
    axis: int = 0,
) -> None:
    """Advance chains, `lanes` to a call, until `consume(chain, output)` says that each is done.

    A state holds all that its chain needs: data, key, position and current draw. `advance` takes
    states stacked on `axis` and runs one chunk of sweeps. Finished chains give up their lanes.
    `consume` runs in the calling thread, and should copy what it keeps.
    """
    active = dict(enumerate(states))

    def run(group: list[int]) -> tuple[State, Output]:
        padded = group + group[-1:] * (lanes - len(group))  # one shape, so one compilation
        return advance(stack([active[chain] for chain in padded], axis))

    while active:
        chains = list(active)
        groups = [chains[first : first + lanes] for first in range(0, len(chains), lanes)]
        for group, (advanced, outputs) in zip(groups, map_in_threads(run, groups), strict=True):
            for lane, chain in enumerate(group):
                active[chain] = unstack(advanced, lane, axis)
                if consume(chain, unstack(outputs, lane, axis)):
                    del active[chain]
