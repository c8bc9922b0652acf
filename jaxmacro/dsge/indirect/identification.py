"""Which parameters the auxiliary statistics pin down, near one point."""

from typing import NamedTuple

import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.indirect.bootstrap import resampled_dates
from jaxmacro.dsge.indirect.gradient import Objective
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import wald_test, whitener
from jaxmacro.dsge.model import Params
from jaxmacro.dsge.search_space import Bounds, SearchSpace

_RANK_TOLERANCE = 1e-7


class Identification(NamedTuple):
    """Statistics count in standard deviations, and parameters in widths of their bounds."""

    names: list[str]
    jacobian: Float[np.ndarray, "statistic parameter"]
    singular_values: Float[np.ndarray, " direction"]
    """Along a direction whose value is below one, the bounds' width adds less than one to the Wald
    statistic."""
    rank: int
    free_directions: Float[np.ndarray, "direction parameter"]
    """An orthonormal basis of the changes that leave every statistic as it is."""

    @property
    def determined(self) -> Float[np.ndarray, " parameter"]:
        """One for an identified parameter, zero for one that moves no statistic, and between for
        one whose effect others can undo."""
        return np.clip(1 - (self.free_directions**2).sum(axis=0), 0, 1)


def identification(
    key: Array | np.ndarray,
    matching: Matching,
    data: ArrayLike,
    bounds: Bounds,
    params: Params | None = None,
    *,
    samples: int = 1000,
) -> Identification:
    """The rank of the simulated statistics' Jacobian in the parameters that have `bounds`."""
    space, data = SearchSpace.of(matching.model, params, bounds), matching.checked(data, samples)
    test = wald_test(key, matching, data, params, samples=samples)
    dates = resampled_dates(key, len(data) - matching.presample, samples)
    slopes = Objective(matching, space, data, dates).jacobian(space.start)
    jacobian = whitener(test.covariance) @ slopes * space.box.width
    _, singular_values, directions = np.linalg.svd(jacobian)
    rank = int(np.sum(singular_values > _RANK_TOLERANCE * max(singular_values[0], 1)))
    return Identification(list(bounds), jacobian, singular_values, rank, directions[rank:])
