"""Samples simulated from resampled innovations, and their auxiliary statistics."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Model
from jaxmacro.sampling.host_random import host_generator

_BLOCK = 5


class Comparison(NamedTuple):
    actual: Float[Array, " statistic"]
    simulated: Float[Array, "sample statistic"]
    determinate: Bool[Array, ""]
    stable: Bool[Array, ""]


def resampled_dates(key: Array | np.ndarray, periods: int, samples: int) -> np.ndarray:
    """Dates drawn with replacement, as (period, sample). Whole dates keep the shocks' correlation,
    and holding them fixed keeps the Wald statistic smooth in the parameters."""
    return host_generator(key, "dates").integers(periods, size=(samples, periods)).T


def permuted_dates(key: Array | np.ndarray, periods: int, samples: int) -> np.ndarray:
    """Every date once in each sample, in random order."""
    return (
        host_generator(key, "dates").permuted(np.tile(np.arange(periods), (samples, 1)), axis=1).T
    )


def centred(found: Innovations) -> Innovations:
    return found._replace(values=found.values - found.values.mean(axis=0))


def bootstrap_paths(
    model: Model, found: Innovations, dates: Int[Array, "period sample"], names: Sequence[str]
) -> Float[Array, "period name sample"]:
    """Deviations from the steady state under the innovations of `dates`, for all samples at once.

    Each date's effect on the next few periods is worked out once, so that a sample only looks it
    up. With its gradient that is five times as fast as `simulate` on the resampled innovations.
    """
    wanted = model.positions(names)
    needed = np.union1d(model.timing.states, wanted)  # the other variables feed nothing
    keep, size = np.searchsorted(needed, wanted), len(needed)
    forward = found.solution.transition[needed][:, needed].T

    def effects(first: Array, delay: int) -> Array:
        """Of what arrives `delay` periods into a block: on its last state, then on each period."""
        states = [jnp.zeros_like(first)] * delay + [first]
        while len(states) < _BLOCK:
            states.append(states[-1] @ forward)
        return jnp.hstack([states[-1], *(state[:, keep] for state in states)])

    impacts = found.values @ found.solution.impact[needed].T
    carried, tables = effects(forward, 0), [effects(impacts, delay) for delay in range(_BLOCK)]

    def block(state: Array, drawn: Array) -> tuple[Array, Array]:
        total = state @ carried
        for table, rows in zip(tables, drawn, strict=True):
            total += table.at[rows].get(mode="promise_in_bounds")
        return total[:, :size], total[:, size:]

    periods, samples = dates.shape
    blocks = jnp.pad(dates, ((0, -periods % _BLOCK), (0, 0))).reshape(-1, _BLOCK, samples)
    _, paths = lax.scan(block, jnp.tile(found.start[needed], (samples, 1)), blocks)
    return paths.swapaxes(1, 2).reshape(-1, len(names), samples)[:periods]


def compare(matching: Matching, found: Innovations, data: Array, dates: Array) -> Comparison:
    """The statistics of the data, and of samples from their innovations."""
    names, _ = matching.matched(len(data))
    actual = data[:, np.array([list(matching.observed).index(name) for name in names]), None]
    steady = found.solution.steady_state[matching.model.positions(names), None]
    presample = jnp.repeat(actual[: matching.presample], dates.shape[1], axis=2)
    paths = steady + bootstrap_paths(matching.model, found, dates, names)
    both = jnp.concatenate([actual, jnp.concatenate([presample, paths])], axis=2)
    statistics = jax.vmap(lambda sample: matching.statistics(sample, names), in_axes=2)(both)
    return Comparison(statistics[0], statistics[1:], found.solution.determinate, found.stable)
