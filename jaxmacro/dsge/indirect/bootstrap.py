"""Samples simulated from resampled innovations, and their auxiliary statistics."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.dsge.first_order import Solution
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Model
from jaxmacro.numerics.random import Stream, uniform
from jaxmacro.sampling.compiler import dense

_BLOCK = 5


class Comparison(NamedTuple):
    actual: Float[Any, " statistic"]
    simulated: Float[Any, "sample statistic"]
    determinate: Bool[Array, ""]
    stable: Bool[Array, ""]


def resampled_dates(
    key: Any, periods: int, samples: int, permute: Any = False
) -> Int[Array, "period sample"]:
    """Dates drawn with replacement, or with `permute` each once. Whole dates keep the shocks'
    correlation, and holding them fixed keeps the Wald statistic smooth in the parameters."""
    fractions = uniform(Stream.from_key(key, jnp.arange(samples)).child(0), (periods,))
    return lax.cond(
        permute,
        lambda: jnp.argsort(fractions, axis=0).astype(jnp.int32),
        lambda: (periods * fractions).astype(jnp.int32),
    )


def bootstrap_paths(
    model: Model,
    solution: Solution,
    pool: Float[Array, "date innovation"],
    start: Float[Array, " variable"],
    dates: Int[Array, "period sample"],
    names: Sequence[str],
) -> Float[Array, "period name sample"]:
    """Deviations from the steady state under the innovations of `dates`, for all samples at once.

    Each date's effect on the next few periods is worked out once, so that a sample only looks it
    up. With its gradient that is five times as fast as `simulate` on the resampled innovations.
    """
    wanted = model.positions(names)
    needed = np.union1d(model.timing.states, wanted)  # the other variables feed nothing
    keep, size = np.searchsorted(needed, wanted), len(needed)
    forward = solution.transition[needed][:, needed].T

    def effects(first: Array, delay: int) -> Array:
        """Of what arrives `delay` periods into a block: on its last state, then on each period."""
        states = [jnp.zeros_like(first)] * delay + [first]
        while len(states) < _BLOCK:
            states.append(states[-1] @ forward)
        return jnp.hstack([states[-1], *(state[:, keep] for state in states)])

    impacts = pool @ solution.impact[needed].T
    carried, tables = effects(forward, 0), [effects(impacts, delay) for delay in range(_BLOCK)]

    def block(state: Array, drawn: Array) -> tuple[Array, Array]:
        total = state @ carried
        for table, rows in zip(tables, drawn, strict=True):
            total += table.at[rows].get(mode="promise_in_bounds")
        return total[:, :size], total[:, size:]

    periods, samples = dates.shape
    blocks = jnp.pad(dates, ((0, -periods % _BLOCK), (0, 0))).reshape(-1, _BLOCK, samples)
    _, paths = lax.scan(block, jnp.tile(start[needed], (samples, 1)), blocks)
    return paths.swapaxes(1, 2).reshape(-1, len(names), samples)[:periods]


@dense
def compare(
    key: Any, matching: Matching, found: Innovations, data: Any, samples: int, permute: Any = False
) -> Comparison:
    """The statistics of the data, and of samples from their innovations, centred if resampled."""
    dates = resampled_dates(key, len(found.values), samples, permute)
    pool = found.values - jnp.where(permute, 0, found.values.mean(axis=0))
    names, _ = matching.matched(len(data))
    actual = data[:, np.array([list(matching.observed).index(name) for name in names]), None]
    steady = found.solution.steady_state[matching.model.positions(names), None]
    presample = jnp.repeat(actual[: matching.presample], samples, axis=2)
    paths = steady + bootstrap_paths(
        matching.model, found.solution, pool, found.start, dates, names
    )
    both = jnp.concatenate([actual, jnp.concatenate([presample, paths])], axis=2)
    statistics = jax.vmap(lambda sample: matching.statistics(sample, names), in_axes=2)(both)
    return Comparison(statistics[0], statistics[1:], found.solution.determinate, found.stable)
