"""Rejection sampling of admissible draws from the exact posterior.

Proposals are numbered, and the result is the first admissible ones. Each stage computes only what
it checks: a screen of the cheapest signs, then all signs, and coefficients for those kept.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import and_

import numpy as np
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.chunks import chunk_size, over_draws
from jaxmacro.sampling.devices import device_count, device_groups, on_devices
from jaxmacro.sampling.kernels import Kernel, in_tiles, kernel, on_cpu
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.snapshots import Snapshot
from jaxmacro.sampling.threads import map_in_threads, stop_if_cancelled, thread_count
from jaxmacro.var.admission import Search, Tally, Verdict, admit, judge, reorders
from jaxmacro.var.exact import Posterior, propose
from jaxmacro.var.identification import Rotated, orientations, rotate, violations
from jaxmacro.var.layout import Layout
from jaxmacro.var.restrictions import Restriction, Scheme

_TILE = 172  # not a power of two, whose rows would compete for the same cache lines
_CPU_BATCH = 6 * _TILE
_SCREEN_BATCHES = 4  # the screen is cheap, so it takes this many batches in a call
_BATCHES_A_THREAD = 32
_WORTH_SCREENING = 0.75  # the share that may pass before the screen costs more than it saves


def _rotated(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> list[Rotated]:
    for_var, for_rotation = Stream.from_key(key, numbers).split(2)
    home, whole = propose(for_var, posterior, layout)
    return rotate(for_rotation, home, whole, scheme, lags=layout.lags)


def _cheap_signs(scheme: Scheme) -> list[Restriction]:
    """Signs that reject without most of a proposal's random numbers, if there are any."""
    cheap = []
    if len(scheme.groups) > 1:
        cheap = [item for item in scheme.signs if item.shock in scheme.groups[0]]
    elif all(item.horizon <= 0 for item in scheme.zeros):
        cheap = [item for item in scheme.signs if item.horizon <= 0]
    can_reject = len(cheap) > len({item.shock for item in cheap})  # one sign is always met
    return cheap if can_reject and len(cheap) < len(scheme.signs) else []


@kernel("layout", "scheme")
def _screen(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> Array:
    def screened(numbers: Array) -> Array:
        groups = _rotated(key, posterior, numbers, layout, scheme)
        fits = orientations(groups, _cheap_signs(scheme), reorder=reorders(scheme))
        return reduce(and_, (columns.any(axis=0) for columns in fits.values()))

    return in_tiles(screened, numbers, _CPU_BATCH)


@kernel("layout", "scheme")
def _judge(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> Verdict:
    def judged(numbers: Array) -> Verdict:
        return judge(_rotated(key, posterior, numbers, layout, scheme), scheme)

    return in_tiles(judged, numbers, _TILE)


@kernel("layout", "scheme")
def _failure_rates(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> Array:
    groups = _rotated(key, posterior, numbers, layout, scheme)
    return violations(groups, scheme).mean(axis=1)


@kernel("layout", dense=True)
def _coefs(key: Array, posterior: Posterior, numbers: Array, root: Array, layout: Layout) -> Array:
    for_var, _ = Stream.from_key(key, numbers).split(2)
    h = layout.home
    return propose(for_var, posterior, layout, (root[:h, :h], root[h:, h:]))[1].coefs


def _batch_size(scheme: Scheme) -> int:
    if not on_cpu():
        return 65536
    mostly_met = len(scheme.signs) - len(scheme.shocks) <= 3
    return _CPU_BATCH * (1 if mostly_met else 12 if reorders(scheme) else 4)


def trial_calls(posterior: Posterior, layout: Layout, scheme: Scheme) -> list[Callable[[], object]]:
    """One call of each kernel that a search needs, slowest to compile first."""
    key, batch = np.zeros(2, np.uint32), _batch_size(scheme)

    def trial(stage: Kernel, count: int) -> Callable[[], object]:
        call = partial(stage, key, posterior, layout=layout, scheme=scheme)
        return partial(on_devices, call, [(np.arange(count),)])

    root = np.zeros((1, layout.variables, layout.variables))
    coefs = partial(_coefs, key, posterior, layout=layout)
    return [
        trial(_judge, batch),
        partial(over_draws, coefs, np.arange(1), root, size=_CPU_BATCH),
        *[trial(_screen, _SCREEN_BATCHES * batch)] * bool(_cheap_signs(scheme)),
    ]


class _Proposals:
    """One country's proposals in order, in batches of those that pass the screen."""

    def __init__(self, screen: "partial[Array] | None", batch: int, first: int) -> None:
        self._screen, self._batch = screen, batch
        self._issued, self._waiting = first, np.zeros(0, np.int64)

    @property
    def examined(self) -> int:
        """All below this number have been rejected or handed out."""
        return int(self._waiting[0]) if len(self._waiting) else self._issued

    def _issue(self) -> np.ndarray:
        count = self._batch * (_SCREEN_BATCHES * device_count() if self._screen else 1)
        fresh, self._issued = np.arange(self._issued, self._issued + count), self._issued + count
        if self._screen is None:
            return fresh
        parts = [(part,) for part in fresh.reshape(device_count(), -1)]
        passed = np.concatenate(on_devices(self._screen, parts))
        if passed.mean() >= _WORTH_SCREENING:
            self._screen = None
        return fresh[passed]

    def take(self, batches: int, limit: int) -> list[np.ndarray]:
        """That many batches, or fewer once `limit` proposals are out."""
        wanted, parts = batches * self._batch, [self._waiting]
        while sum(map(len, parts)) < wanted and self._issued < limit:
            parts.append(self._issue())
        due, self._waiting = np.split(np.concatenate(parts), [wanted])
        return np.split(due, range(self._batch, len(due), self._batch))


def _joined(parts: Sequence[Sequence[np.ndarray]]) -> list[np.ndarray]:
    return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]


def _admissible(
    judging: "partial[Verdict]", scheme: Scheme, batch: int, group: Sequence[np.ndarray]
) -> list[np.ndarray]:
    """Of one batch for each device, the admissible proposals' numbers and impact matrices."""
    found, verdicts = [], on_devices(judging, [(np.resize(own, batch),) for own in group])
    for numbers, verdict in zip(group, verdicts, strict=True):
        rows, impact = admit(verdict, scheme)
        real = rows < len(numbers)
        found.append([numbers[rows[real]], impact[real]])
    return _joined(found)


def _first_admissible(
    key: np.ndarray,
    posterior: Posterior,
    layout: Layout,
    scheme: Scheme,
    tally: Tally,
    advance: Advance,
    threaded: bool,
) -> list[np.ndarray]:
    """Numbers and impact matrices, until the tally is complete or exhausted."""
    judging = partial(_judge, key, posterior, layout=layout, scheme=scheme)
    batch = chunk_size(_batch_size(scheme), lambda size: partial(judging, np.arange(size)))
    screen = partial(_screen, key, posterior, layout=layout, scheme=scheme)
    screens = bool(_cheap_signs(scheme))
    if screens:
        batch = chunk_size(batch, lambda size: partial(screen, np.arange(_SCREEN_BATCHES * size)))
    kept: list[list[np.ndarray]] = []

    def record(found: list[np.ndarray], examined: int) -> None:
        keep = tally.record(found[0], examined)
        kept.append([array[:keep] for array in found])
        advance(keep)

    def state(rounds: int, examined: int) -> tuple[list[np.ndarray], int]:
        return _joined(kept[:rounds]), examined

    snapshot = Snapshot(key, posterior, layout, scheme, tally.wanted, tally.budget)
    if saved := snapshot.load():
        record(*saved)
    proposals = _Proposals(screen if screens else None, batch, tally.proposals)
    examine, at_once, judged = partial(_admissible, judging, scheme, batch), 1, 0
    while not (tally.complete or tally.exhausted):
        stop_if_cancelled()
        batches = proposals.take(at_once * device_count(), tally.limit)
        groups = device_groups(batches)
        parts = map_in_threads(examine, groups) if len(groups) > 1 else [examine(groups[0])]
        record(_joined(parts), proposals.examined)
        snapshot.offer(partial(state, len(kept), tally.proposals))
        if threaded:  # as many calls as should finish the search, since each round has a cost
            judged, missing = judged + len(groups), tally.wanted - tally.found
            needed = math.ceil(judged * missing / max(tally.found, tally.wanted / 10))
            at_once = min(needed, _BATCHES_A_THREAD * thread_count())
    return _joined(kept)


def search_exact(
    key: np.ndarray,
    posterior: Posterior,
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: int,
    advance: Advance = no_progress,
    threaded: bool = False,
) -> Search:
    """Find `draws` admissible draws, spending at most about `budget` proposals on each.

    A `threaded` search uses all cores itself, which does not change the draws.
    """
    tally = Tally(draws, budget)
    numbers, impact = _first_admissible(key, posterior, layout, scheme, tally, advance, threaded)
    coefs = np.zeros((layout.regressors, layout.variables, 0))
    if len(numbers):
        # Recovering the errors' roots is cheaper than storing them for every proposal.
        roots = np.linalg.cholesky((impact @ impact.mT)[:, ::-1, ::-1])[:, ::-1, ::-1]
        draw_coefs = partial(_coefs, key, posterior, layout=layout)
        coefs = over_draws(draw_coefs, numbers, roots, size=_CPU_BATCH)
    search = Search(np.ascontiguousarray(np.moveaxis(coefs, -1, 0)), impact, tally.proposals)
    if tally.complete:
        return search
    rates = _failure_rates(key, posterior, np.arange(4 * _CPU_BATCH), layout, scheme)
    return search._replace(failure_rates=np.asarray(rates))
