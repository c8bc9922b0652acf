"""Bootstrap replications or posterior draws of the responses, in batches on all cores."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax

from jaxmacro.errors import InputError
from jaxmacro.gvar import bayesian
from jaxmacro.gvar.dynamics import active_states
from jaxmacro.gvar.estimation import Estimates
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.replication import Task, analyse
from jaxmacro.gvar.resampling import bootstrap
from jaxmacro.gvar.rotation import random_rotations
from jaxmacro.gvar.shocks import Signs
from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.chunks import chunk_size
from jaxmacro.sampling.devices import device_groups, on_devices
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.snapshots import identity_of, remembered
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.gvar.fit import Fit
from jaxmacro.studies.gvar.identification import Shocks
from jaxmacro.var.restrictions import Scheme

BUDGET = 50
"""The replications that may be tried for each one that is kept."""
_BATCH = 10  # the unit of work, which a memory budget may cut into smaller calls


class Replications(NamedTuple):
    responses: np.ndarray
    """By replication, horizon, variable and shock, for shocks of one standard deviation."""
    indirect: np.ndarray | None
    rotations: np.ndarray
    """By replication, those that met the signs."""
    point_errors: np.ndarray
    """The shocks at the point estimate."""
    tried: int
    unstable: int

    @property
    def unidentified(self) -> int:
        return self.tried - self.unstable - len(self.responses)


@kernel("size", "count")
def _candidates(key: Any, size: int, count: int) -> Any:
    return random_rotations(Stream.from_key(key, jnp.arange(count)), size)


@kernel()
def _bootstrap(key: Any, inputs: tuple, numbers: Any) -> Estimates:
    return _without_residuals(bootstrap(Stream.from_key(key, numbers), *inputs))


@kernel()
def _draw(key: Any, posterior: bayesian.Posterior, model: Model, numbers: Any) -> Estimates:
    def draw(number: jax.Array) -> Estimates:
        return bayesian.draw_posterior(Stream.from_key(key, number), posterior, model)

    return _without_residuals(lax.map(draw, numbers))


@kernel("scheme", "horizon")
def _analyse(
    key: Any, task: Task, scheme: Scheme | None, horizon: int, numbers: Any, batch: Any
) -> Any:
    def one(pair: tuple[jax.Array, Estimates]) -> Any:
        return analyse(Stream.from_key(key, pair[0]), pair[1], task, scheme, horizon)

    return lax.map(one, (numbers, batch))


def _without_residuals(estimates: Estimates) -> Estimates:
    return estimates._replace(residuals=estimates.residuals[..., :0, :])


def _estimator(fit: Fit, seed: int) -> "partial[Estimates]":
    """The kernel that gives the estimates of the replications with some numbers."""
    key, (estimates, solution, _, posterior) = item_key(seed, "replication"), fit.point
    if posterior is not None:
        return partial(_draw, key, posterior, fit.model)
    start = fit.model.first.max()
    inputs = solution, fit.world.series.to_numpy()[:start], estimates.residuals[start:]
    return partial(_bootstrap, key, jax.device_put((*inputs, fit.link_matrix, fit.model)))


def _task(fit: Fit, shocks: Shocks, cut_links: np.ndarray | None, seed: int) -> Task:
    signs = None
    if shocks.on_growth is not None:
        candidates = _candidates(
            item_key(seed, "rotations"), len(shocks.on_growth), shocks.rotations
        )
        signs = Signs(shocks.on_growth, candidates)
    correlated = fit.model.same_unit | (not shocks.block_diagonal)
    links = fit.link_matrix, cut_links
    fields = (
        fit.model,
        active_states(fit.model),
        *links,
        correlated,
        shocks.source,
        signs,
        fit.max_root,
    )
    return Task(*jax.device_put(fields))


def _too_few(stable: np.ndarray, rotations: np.ndarray, limit: float) -> InputError:
    kept, unstable = np.count_nonzero(rotations), np.count_nonzero(~stable)
    unidentified = len(stable) - kept - unstable
    remedy = "Loosen the signs, or raise shocks.rotations (--rotations)"
    if unstable > unidentified:
        remedy = "Use lower ranks or fewer lags, or raise model.max_root"
    return InputError(
        f"Only {kept} of {len(stable)} replications can be kept: {unstable} have a root above "
        f"{limit:g}, and in {unidentified} more no rotation meets the signs. {remedy}."
    )


class _Replicator:
    """Replications by their numbers, a batch on each device."""

    def __init__(self, fit: Fit, shocks: Shocks, task: Task, horizon: int, seed: int) -> None:
        self.point, self.rotations = _without_residuals(fit.point.estimates), shocks.rotations
        self.estimate = _estimator(fit, seed)
        self.analyse = partial(_analyse, item_key(seed, "turn"), task, shocks.scheme, horizon)
        self.identity = identity_of(self.estimate.args, self.analyse.args)
        batch = chunk_size(_BATCH, lambda size: partial(self.estimate, np.arange(size)))
        self.batch = chunk_size(batch, lambda size: partial(self.analyse, *self._at_point(0, size)))

    def _at_point(self, first: int, size: int) -> tuple[np.ndarray, Estimates]:
        copies = jax.tree.map(lambda x: np.broadcast_to(x, (size, *x.shape)), self.point)
        return first + np.arange(size), copies

    def shocks_at_point(self) -> np.ndarray:
        for first in range(0, BUDGET, self.batch):
            (outcome,) = on_devices(self.analyse, [self._at_point(first, self.batch)])
            if outcome.admissible[: BUDGET - first].any():
                return outcome.errors[np.argmax(outcome.admissible > 0)]
        if not outcome.stable.any():
            raise InputError(
                "The model has a root too near one, or shocks without variance. Use lower ranks."
            )
        raise InputError(
            f"None of {BUDGET * self.rotations:,} rotations of the estimated model meets the "
            "signs. Loosen them, allow more lags, or raise shocks.rotations (--rotations)."
        )

    def estimates(self, group: Sequence[np.ndarray]) -> list[tuple[np.ndarray, Estimates]]:
        numbers = [np.resize(own, self.batch) for own in group]
        return list(zip(numbers, on_devices(self.estimate, [(n,) for n in numbers]), strict=True))

    def run(self, advance: Advance, blocks: list[range]) -> list[Any]:
        """For each block: which are stable, their admissible rotations, and the usable paths."""

        def run_group(group: Sequence[range]) -> list[Any]:
            parts = remembered((self.identity, group), partial(self._blocks, group))
            advance(sum(int(np.count_nonzero(rotations)) for _, rotations, *_ in parts))
            return parts

        return [
            part for group in map_in_threads(run_group, device_groups(blocks)) for part in group
        ]

    def _blocks(self, group: Sequence[range]) -> list[Any]:
        pieces: list[list[Any]] = [[] for _ in group]
        for offset in range(0, _BATCH, self.batch):
            numbers = [np.array(block[offset : offset + self.batch]) for block in group]
            outcomes = on_devices(self.analyse, self.estimates(numbers))
            for own, real, outcome in zip(pieces, numbers, outcomes, strict=True):
                stable, rotations = outcome.stable[: len(real)], outcome.admissible[: len(real)]
                usable = np.flatnonzero(rotations)
                indirect = None if outcome.indirect is None else outcome.indirect[usable]
                own.append([stable, rotations, outcome.responses[usable], indirect])
        return [_joined(own) for own in pieces]


def _joined(parts: list[Any]) -> list[Any]:
    return jax.tree.map(lambda *arrays: np.concatenate(arrays), *parts)


def replicate(
    fit: Fit,
    shocks: Shocks,
    *,
    draws: int,
    horizon: int,
    seed: int,
    cut_links: np.ndarray | None = None,
    advance: Advance = no_progress,
) -> Replications:
    """The first `draws` replications that are stable and meet the signs."""
    replicator = _Replicator(fit, shocks, _task(fit, shocks, cut_links, seed), horizon, seed)
    # Side by side, the two kernels compile on two cores.
    calls: list[Callable[[], Any]] = [
        replicator.shocks_at_point,
        lambda: replicator.estimates([np.arange(1)]),
    ]
    errors, _ = map_in_threads(lambda call: call(), calls)
    done: list[Any] = []
    kept = tried = 0
    while kept < draws:
        if tried >= BUDGET * min(draws, kept + 10):
            stable, rotations = _joined([part[:2] for part in done])
            raise _too_few(stable, rotations, fit.max_root)
        wanted = min(math.ceil((draws - kept) * (tried + 1) / (kept + 1)), 4 * draws)
        blocks = [range(first, first + _BATCH) for first in range(tried, tried + wanted, _BATCH)]
        done += split_over_hosts(partial(replicator.run, advance), blocks)
        kept, tried = sum(int(np.count_nonzero(part[1])) for part in done), len(done) * _BATCH
    stable, rotations, *paths = _joined(done)
    numbers = np.flatnonzero(rotations)[:draws]
    responses, indirect = jax.tree.map(lambda values: values[:draws], paths)
    tried = int(numbers[-1]) + 1
    return Replications(
        responses, indirect, rotations[numbers], errors, tried, int((~stable[:tried]).sum())
    )
