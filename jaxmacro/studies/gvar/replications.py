"""Run blocks of bootstrap replications or posterior draws, until enough can be kept."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.errors import InputError
from jaxmacro.gvar import Signs
from jaxmacro.gvar.channels import Transmission
from jaxmacro.gvar.replication import replicate
from jaxmacro.gvar.rotation import candidate_rotations
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import chunk_size, compile_ahead, on_accelerator_path, run, run_each
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks

BUDGET = 50
"""The replications that may be tried for each one that is kept."""
_BLOCK = 10  # the unit of work, which a memory budget may cut into chunks of 5, 2 or 1
_LANES = 16  # the blocks in one call on an accelerator
_MOST_IN_A_ROUND = 4000  # whose paths are held until the unusable ones are dropped


class Replications(NamedTuple):
    responses: np.ndarray
    """By replication, horizon, variable and shock, for shocks of one standard deviation."""
    indirect: np.ndarray | None
    """The same under the cut links, at the last horizon only."""
    rotations: np.ndarray
    """By replication, those that met the signs."""
    tried: int
    unstable: int


def _too_few(stable: np.ndarray, kept: int, limit: float) -> InputError:
    unstable = np.count_nonzero(~stable)
    unidentified = len(stable) - kept - unstable
    remedy = "Loosen the signs, or raise shocks.rotations (--rotations)"
    if unstable > unidentified:
        remedy = "Use lower ranks or fewer lags, or raise model.max_root"
    return InputError(
        f"Only {kept} of {len(stable)} replications can be kept: {unstable} have a root above "
        f"{limit:g}, and in {unidentified} more no rotation meets the signs. {remedy}."
    )


class Replicator:
    """Replications by their numbers, so that none depends on how the work is divided."""

    def __init__(
        self, fit: Fit, shocks: Shocks, horizon: int, seed: int, cut_links: np.ndarray | None = None
    ) -> None:
        self._max_root, signs = fit.max_root, None
        if shocks.scheme and shocks.on_growth is not None:
            sizes = len(shocks.on_growth), shocks.rotations
            candidates = run(candidate_rotations, item_key(seed, "rotations"), *sizes)
            signs = Signs(shocks.scheme, shocks.on_growth, candidates)
        self._call = partial(
            replicate,
            keys=(item_key(seed, "replication"), item_key(seed, "turn")),
            point=fit.point,
            series=fit.world.series.to_numpy(),
            links=fit.link_matrix,
            model=fit.model,
            correlated=shocks.correlated(fit.model),
            source=shocks.source,
            horizon=horizon,
            signs=signs,
            cut_links=cut_links,
            max_root=fit.max_root,
        )
        # An accelerator gets full calls, which compile once, and fewer lanes if memory is short.
        self._step, self._chunk = _BLOCK * _LANES, _BLOCK
        if not on_accelerator_path():
            self._step = _BLOCK
            self._chunk = chunk_size(_BLOCK, lambda size: (self._call, _block(0, size)))

    def _run(
        self, first: int, count: int, done: Callable[[int, Transmission], object]
    ) -> list[Any]:
        """At least `count` replications."""
        firsts = range(first, first + math.ceil(count / self._step) * self._step, _BLOCK)
        blocks = [_block(number, self._chunk) for number in firsts]
        return run_each(self._call, blocks, done=done, long=True, lanes=_LANES)

    def compile(self) -> None:
        compile_ahead((self._call, _block(0, self._chunk)))

    def usable(self, draws: int, advance: Advance = no_progress) -> Replications:
        """The first `draws` replications that are stable and meet the signs."""
        stable, rotations = np.zeros(0, bool), np.zeros(0, int)
        responses, indirect = [], []
        while (kept := int(np.count_nonzero(rotations))) < draws:
            if (tried := len(stable)) >= BUDGET * min(draws, kept + 10):
                raise _too_few(stable, kept, self._max_root)
            wanted = math.ceil((draws - kept) * (tried + 1) / (kept + 1))
            blocks = self._run(
                tried,
                min(wanted, 4 * draws, _MOST_IN_A_ROUND),
                lambda _, found: advance(int(np.count_nonzero(found.admissible))),
            )
            stable = np.concatenate([stable, *(found.stable for found in blocks)])
            rotations = np.concatenate([rotations, *(found.admissible for found in blocks)])
            responses += [found.responses[found.admissible > 0] for found in blocks]
            indirect += [x.indirect[x.admissible > 0] for x in blocks if x.indirect is not None]
        numbers = np.flatnonzero(rotations)[:draws]
        tried = int(numbers[-1]) + 1
        return Replications(
            np.concatenate(responses)[:draws],
            np.concatenate(indirect)[:draws] if indirect else None,
            rotations[numbers],
            tried,
            int((~stable[:tried]).sum()),
        )


def _block(first: int, chunk: int) -> tuple[np.ndarray]:
    return (np.arange(first, first + _BLOCK).reshape(-1, chunk),)
