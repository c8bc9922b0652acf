"""Rejection sampling of admissible draws from the exact posterior.

Proposals are numbered, and the result is the first admissible ones. Each stage computes only what
it checks: a screen of the cheapest signs, then all signs, and coefficients for those kept.
"""

import math
from collections.abc import Callable
from functools import partial, reduce
from operator import and_

import numpy as np
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.kernels import in_tiles, kernel, on_cpu, over_draws
from jaxmacro.sampling.progress import Advance, no_progress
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
    root = np.zeros((layout.variables, layout.variables, _CPU_BATCH))
    screened = np.arange(_SCREEN_BATCHES * batch)
    return [
        partial(_judge, key, posterior, np.arange(batch), layout, scheme),
        partial(_coefs, key, posterior, np.arange(_CPU_BATCH), root, layout=layout),
        *[partial(_screen, key, posterior, screened, layout, scheme)] * bool(_cheap_signs(scheme)),
    ]


def _admissible(
    key: np.ndarray,
    posterior: Posterior,
    layout: Layout,
    scheme: Scheme,
    batch: int,
    numbers: np.ndarray,
) -> list[np.ndarray]:
    """Of at most a batch of proposals, the admissible ones' numbers and impact matrices."""
    rows, impact = admit(_judge(key, posterior, np.resize(numbers, batch), layout, scheme), scheme)
    real = rows < len(numbers)
    return [numbers[rows[real]], impact[real]]


def search_exact(
    key: np.ndarray,
    posterior: Posterior,
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: int,
    advance: Advance = no_progress,
    batch: int | None = None,
    threaded: bool = False,
) -> Search:
    """Find `draws` admissible draws, spending at most about `budget` proposals on each.

    A `threaded` search uses all cores itself. Neither that nor `batch` changes the draws.
    """
    batch = batch or _batch_size(scheme)
    examine = partial(_admissible, key, posterior, layout, scheme, batch)
    tally, screening = Tally(draws, budget, advance), bool(_cheap_signs(scheme))
    issued, waiting, at_once, judged = 0, np.zeros(0, np.int64), 1, 0
    kept: list[list[np.ndarray]] = []
    while not (tally.complete or tally.exhausted):
        stop_if_cancelled()
        while len(waiting) < at_once * batch and issued < tally.limit:
            fresh = np.arange(issued, issued + batch * (_SCREEN_BATCHES if screening else 1))
            issued += len(fresh)
            if screening:
                passed = _screen(key, posterior, fresh, layout, scheme)
                fresh, screening = fresh[passed], bool(passed.mean() < _WORTH_SCREENING)
            waiting = np.concatenate([waiting, fresh])
        due, waiting = waiting[: at_once * batch], waiting[at_once * batch :]
        batches = np.split(due, range(batch, len(due), batch))
        parts = map_in_threads(examine, batches) if len(batches) > 1 else [examine(due)]
        found = [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]
        keep = tally.record(found[0], examined=int(waiting[0]) if len(waiting) else issued)
        kept.append([array[:keep] for array in found])
        if threaded:  # as many batches as should finish the search, since each round has a cost
            judged += len(batches)
            needed = math.ceil(judged * (draws - tally.found) / max(tally.found, draws / 10))
            at_once = min(needed, _BATCHES_A_THREAD * thread_count())

    numbers, impact = map(np.concatenate, zip(*kept, strict=True))
    coefs = np.zeros((layout.regressors, layout.variables, 0))
    if len(numbers):
        # Recovering the errors' roots is cheaper than storing them for every proposal.
        roots = np.linalg.cholesky((impact @ impact.mT)[:, ::-1, ::-1])[:, ::-1, ::-1]
        draw_coefs = partial(_coefs, key, posterior, layout=layout)
        coefs = over_draws(draw_coefs, numbers, roots, batch=_CPU_BATCH)
    search = Search(np.ascontiguousarray(np.moveaxis(coefs, -1, 0)), impact, tally.proposals)
    if tally.complete:
        return search
    rates = _failure_rates(key, posterior, np.arange(batch), layout, scheme)
    return search._replace(failure_rates=np.asarray(rates))
