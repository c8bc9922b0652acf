"""Samples simulated from resampled innovations, and their auxiliary statistics."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.dsge.dynamics import simulate
from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.model import Model
from jaxmacro.sampling.host_random import host_generator


class Comparison(NamedTuple):
    actual: Float[Array, " statistic"]
    simulated: Float[Array, "sample statistic"]
    determinate: Bool[Array, ""]
    stable: Bool[Array, ""]


def resampled_dates(key: Array | np.ndarray, periods: int, samples: int) -> np.ndarray:
    """Dates drawn with replacement, as (period, sample). Whole dates keep the shocks' correlation,
    and holding them fixed keeps the Wald statistic smooth in the parameters."""
    return host_generator(key, "dates").integers(periods, size=(samples, periods)).T


def bootstrap_paths(
    model: Model, found: Innovations, dates: Int[Array, "period sample"], names: Sequence[str]
) -> Float[Array, "period name sample"]:
    """Deviations from the steady state under the centred innovations, for all samples at once."""
    wanted = model.positions(names)
    needed = np.union1d(model.timing.states, wanted)  # the other variables feed nothing
    solution = found.solution._replace(
        transition=found.solution.transition[needed][:, needed],
        impact=found.solution.impact[needed],
    )
    drawn = (found.values - found.values.mean(axis=0))[dates].swapaxes(1, 2)
    keep = np.searchsorted(needed, wanted).tolist()
    return simulate(solution, drawn, start=found.start[needed], keep=keep)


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
