"""Bootstrap replications or posterior draws of the responses, in batches on all cores."""

import math
from collections.abc import Callable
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
from jaxmacro.sampling.kernels import kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.global_var.fit import Fit
from jaxmacro.studies.global_var.identification import Shocks
from jaxmacro.var.restrictions import Scheme

BUDGET = 50
"""The replications that may be tried for each one that is kept."""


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
def _bootstrap(key: Any, numbers: Any, *arguments: Any) -> Any:
    return _without_residuals(bootstrap(Stream.from_key(key, numbers), *arguments))


@kernel()
def _draw(key: Any, numbers: Any, posterior: bayesian.Posterior, model: Model) -> Any:
    def draw(number: jax.Array) -> Estimates:
        return bayesian.draw_posterior(Stream.from_key(key, number), posterior, model)

    return _without_residuals(lax.map(draw, numbers))


@kernel("scheme", "horizon")
def _analyse(
    key: Any, numbers: Any, batch: Any, task: Task, scheme: Scheme | None, horizon: int
) -> Any:
    def one(pair: tuple[jax.Array, Estimates]) -> Any:
        return analyse(Stream.from_key(key, pair[0]), pair[1], task, scheme, horizon)

    return lax.map(one, (numbers, batch))


def _without_residuals(estimates: Estimates) -> Estimates:
    return estimates._replace(residuals=estimates.residuals[..., :0, :])


def _estimator(fit: Fit, seed: int) -> Callable[[np.ndarray], Estimates]:
    key, (estimates, solution, _, posterior) = item_key(seed, "replication"), fit.point
    if posterior is not None:
        return lambda numbers: _draw(key, numbers, posterior, fit.model)
    start = fit.model.first.max()
    inputs = solution, fit.world.series.to_numpy()[:start], estimates.residuals[start:]
    arguments = jax.device_put((*inputs, fit.link_matrix, fit.model))
    return lambda numbers: _bootstrap(key, numbers, *arguments)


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


def replicate(
    fit: Fit,
    shocks: Shocks,
    *,
    draws: int,
    horizon: int,
    seed: int,
    cut_links: np.ndarray | None = None,
    advance: Advance = no_progress,
    batch: int = 10,
) -> Replications:
    """The first `draws` replications that are stable and meet the signs; `batch` changes none."""
    task, estimator = _task(fit, shocks, cut_links, seed), _estimator(fit, seed)

    def analysed(first: int, estimates: Estimates) -> Any:
        numbers, key = first + np.arange(batch), item_key(seed, "turn")
        return _analyse(key, numbers, estimates, task, shocks.scheme, horizon)

    def shocks_at_point() -> np.ndarray:
        point = _without_residuals(fit.point.estimates)
        copies = jax.tree.map(lambda value: np.broadcast_to(value, (batch, *value.shape)), point)
        for first in range(0, BUDGET, batch):
            if (outcome := analysed(first, copies)).admissible.any():
                return outcome.errors[np.argmax(outcome.admissible)]
        if not outcome.stable.any():
            raise InputError(
                "The model has a root too near one, or shocks without variance. Use lower ranks."
            )
        raise InputError(
            f"None of {BUDGET * shocks.rotations:,} rotations of the estimated model meets the "
            "signs. Loosen them, allow more lags, or raise shocks.rotations (--rotations)."
        )

    def run(first: int) -> tuple[Any, ...]:
        outcome = analysed(first, estimator(first + np.arange(batch)))
        usable = outcome.admissible > 0
        advance(int(usable.sum()))
        paths = jax.tree.map(lambda values: values[usable], (outcome.responses, outcome.indirect))
        return outcome.stable, outcome.admissible, paths

    # Side by side, the two kernels compile on two cores.
    calls: list[Callable[[], Any]] = [shocks_at_point, lambda: estimator(np.arange(batch))]
    errors, _ = map_in_threads(lambda call: call(), calls)
    done: list[tuple[Any, ...]] = []
    kept = tried = 0
    while kept < draws:
        if tried >= BUDGET * min(draws, kept + 10):
            stable, rotations = (np.concatenate([part[n] for part in done]) for n in range(2))
            raise _too_few(stable, rotations, fit.max_root)
        wanted = min(math.ceil((draws - kept) * (tried + 1) / (kept + 1)), 4 * draws)
        done += map_in_threads(run, range(tried, tried + wanted, batch))
        kept, tried = sum(int(np.count_nonzero(part[1])) for part in done), len(done) * batch
    stable, rotations, paths = jax.tree.map(lambda *parts: np.concatenate(parts), *done)
    numbers = np.flatnonzero(rotations)[:draws]
    responses, indirect = jax.tree.map(lambda values: values[:draws], paths)
    tried = int(numbers[-1]) + 1
    return Replications(
        responses, indirect, rotations[numbers], errors, tried, int((~stable[:tried]).sum())
    )
