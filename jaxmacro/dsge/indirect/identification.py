"""Which parameters the auxiliary statistics pin down, near one point."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.bootstrap import compare
from jaxmacro.dsge.indirect.innovations import extract
from jaxmacro.dsge.indirect.matching import Matching, samples_for_mean
from jaxmacro.dsge.indirect.wald import wald_test, whitener
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace, plain
from jaxmacro.sampling.compiler import brief
from jaxmacro.sampling.tracing import are_known, library_for, run_or_trace

_RANK_TOLERANCE = 1e-7


class Identification(NamedTuple):
    """Statistics count in standard deviations, and parameters in widths of their bounds."""

    names: list[str]
    """When traced, the position of each name."""
    jacobian: Float[np.ndarray, "statistic parameter"]
    singular_values: Float[np.ndarray, " direction"]
    """Along a direction whose value is below one, the bounds' width adds less than one to the Wald
    statistic."""
    rank: int
    free_directions: Float[np.ndarray, "direction parameter"]
    """An orthonormal basis of the changes that leave every statistic as it is. When traced, `rank`
    rows of zeros come first."""

    @property
    def determined(self) -> Float[np.ndarray, " parameter"]:
        """One for an identified parameter, zero for one that moves no statistic, and between for
        one whose effect others can undo."""
        return (1 - (self.free_directions**2).sum(axis=-2)).clip(0, 1)


@brief
def _slopes(key: Array, matching: Matching, data: Array, samples: int, space: SearchSpace) -> Array:
    """Of the statistics' mean, a row or a column at a time, whichever are fewer."""

    def means(point: Array) -> Array:
        found = extract(matching, space.params(point), data)
        return compare(key, matching, found, data, samples).simulated.mean(axis=0)

    mean, linear = jax.linearize(means, start := space.start)
    if len(start) <= len(mean):
        return lax.map(linear, jnp.eye(len(start))).T
    return lax.map(jax.linear_transpose(linear, start), jnp.eye(len(mean)))[0]


def identification(
    key: Array | np.ndarray,
    matching: Matching,
    data: Float[ArrayLike, "period observed"],
    bounds: Bounds,
    params: Params | None = None,
    *,
    samples: int = 1000,
    mean_samples: int | None = None,
) -> Identification:
    """The rank of J = V^(-1/2) dm/dp, for the simulated statistics' mean m and covariance V.

    Args:
        key, matching, data, params, samples: As in `wald_loss`.
        bounds: (lower, upper) by the name of each parameter p to examine.
        mean_samples: Take m from only so many of the samples, as in `estimate`.
    """
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    test = wald_test(key, matching, data, params, samples=samples)
    slopes = run_or_trace(
        _slopes, key, matching, data, samples_for_mean(mean_samples, samples), space
    )
    jacobian = whitener(test.covariance) @ slopes * space.box.width
    xp = library_for(jacobian)
    _, values, directions = xp.linalg.svd(lax.stop_gradient(jacobian))
    rank = (values > _RANK_TOLERANCE * xp.maximum(values[0], 1)).sum()
    if are_known(rank):
        return Identification(list(bounds), jacobian, values, plain(rank), directions[rank:])
    places: Any = {name: place for place, name in enumerate(bounds)}
    free = directions * (np.arange(len(bounds)) >= rank)[:, None]
    return Identification(places, jacobian, xp.linalg.svdvals(jacobian), rank, free)
