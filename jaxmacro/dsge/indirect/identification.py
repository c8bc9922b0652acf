"""Which parameters the auxiliary statistics pin down, near one point."""

from typing import Any, NamedTuple

import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.estimation import Objective
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import wald_test, whitener
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace, plain
from jaxmacro.sampling.minimise import outputs_at
from jaxmacro.sampling.tracing import are_known, library_for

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


def identification(
    key: Array | np.ndarray,
    matching: Matching,
    data: Float[ArrayLike, "period observed"],
    bounds: Bounds,
    params: Params | None = None,
    *,
    samples: int = 1000,
) -> Identification:
    """The rank of J = V^(-1/2) dm/dp, for the simulated statistics' mean m and covariance V.

    Args:
        key, matching, data, params, samples: As in `wald_loss`.
        bounds: (lower, upper) by the name of each parameter p to examine.
    """
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    test = wald_test(key, matching, data, params, samples=samples)
    objective = Objective(key, matching, data, samples, test.covariance, space)
    xp, rows = library_for(objective), 1 + np.arange(len(test.actual))

    def slope(row: Any) -> Any:
        return outputs_at(objective.output(row), space.start)[1]

    slopes = np.array([slope(row) for row in rows]) if xp is np else lax.map(slope, rows)
    jacobian = whitener(test.covariance) @ slopes * space.box.width
    _, values, directions = xp.linalg.svd(lax.stop_gradient(jacobian))
    rank = (values > _RANK_TOLERANCE * xp.maximum(values[0], 1)).sum()
    if are_known(rank):
        return Identification(list(bounds), jacobian, values, plain(rank), directions[rank:])
    places: Any = {name: place for place, name in enumerate(bounds)}
    free = directions * (np.arange(len(bounds)) >= rank)[:, None]
    return Identification(places, jacobian, xp.linalg.svdvals(jacobian), rank, free)
