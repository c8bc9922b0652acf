"""Rejection sampling of admissible draws from the exact posterior.

Proposals are numbered, and the result is the first admissible ones. Each stage computes only what
it checks: a screen of the cheapest signs, then all signs, and coefficients for those kept.
"""

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.kernels import kernel, on_cpu
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.threads import stop_if_cancelled
from jaxmacro.var.admission import Search, Tally, Verdict, admit, judge, reorders
from jaxmacro.var.exact import Posterior, propose
from jaxmacro.var.identification import Rotated, orientations, rotate, violations
from jaxmacro.var.layout import Layout
from jaxmacro.var.restrictions import Restriction, Scheme

_CPU_BATCH = 4128  # not a power of two, whose rows would compete for the same cache lines
_SCREEN_BATCHES = 4  # the screen is cheap, so it takes this many batches in a call
_WORTH_SCREENING = 0.75  # the share that may pass before the screen costs more than it saves


def _rotated(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> list[Rotated]:
    for_var, for_rotation = Stream.from_key(key, numbers).split(2)
    return rotate(for_rotation, *propose(for_var, posterior, layout), scheme, lags=layout.lags)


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
    groups = _rotated(key, posterior, numbers, layout, scheme)
    fits = orientations(groups, _cheap_signs(scheme), reorder=reorders(scheme))
    return jnp.stack([columns.any(axis=0) for columns in fits.values()]).all(axis=0)


@kernel("layout", "scheme")
def _judge(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> Verdict:
    return judge(_rotated(key, posterior, numbers, layout, scheme), scheme)


@kernel("layout", "scheme")
def _failure_rates(
    key: Array, posterior: Posterior, numbers: Array, layout: Layout, scheme: Scheme
) -> Array:
    return violations(_rotated(key, posterior, numbers, layout, scheme), scheme).mean(axis=1)


@kernel("layout")
def _coefs(key: Array, posterior: Posterior, numbers: Array, layout: Layout) -> Array:
    for_var, _ = Stream.from_key(key, numbers).split(2)
    return propose(for_var, posterior, layout)[1].coefs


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
) -> Search:
    """Find `draws` admissible draws, spending at most about `budget` proposals on each."""
    batch = batch or (_CPU_BATCH if on_cpu() else 65536)
    tally = Tally(draws, budget, advance)
    screening = bool(_cheap_signs(scheme))
    issued, waiting = 0, np.zeros(0, np.int64)
    kept_numbers, kept_impacts = [], []
    while not (tally.complete or tally.exhausted):
        stop_if_cancelled()
        fresh = np.arange(issued, issued + batch * (_SCREEN_BATCHES if screening else 1))
        issued += len(fresh)
        if screening:
            passed = _screen(key, posterior, fresh, layout, scheme)
            fresh, screening = fresh[passed], bool(passed.mean() < _WORTH_SCREENING)
        waiting = np.concatenate([waiting, fresh])
        overdue = issued - tally.proposals >= budget  # too few pass to wait for a full batch
        while (len(waiting) >= batch or overdue) and not tally.complete:
            numbers, waiting, overdue = waiting[:batch], waiting[batch:], False
            verdict = _judge(key, posterior, np.resize(numbers, batch), layout, scheme)
            rows, impact = admit(verdict, scheme)
            numbers = numbers[rows[rows < len(numbers)]]
            keep = tally.record(numbers, examined=int(waiting[0]) if len(waiting) else issued)
            kept_numbers.append(numbers[:keep])
            kept_impacts.append(impact[:keep])

    numbers = np.concatenate(kept_numbers)
    coefs = np.empty((len(numbers), layout.regressors, layout.variables))
    step = batch // 4  # all coefficients take far more memory than the signs need
    for first in range(0, len(numbers), step):
        chunk = numbers[first : first + step]
        drawn = _coefs(key, posterior, np.resize(chunk, step), layout)
        coefs[first : first + step] = drawn.transpose(2, 0, 1)[: len(chunk)]
    search = Search(coefs, np.concatenate(kept_impacts), tally.proposals)
    if tally.complete:
        return search
    rates = _failure_rates(key, posterior, np.arange(batch), layout, scheme)
    return search._replace(failure_rates=np.asarray(rates))
