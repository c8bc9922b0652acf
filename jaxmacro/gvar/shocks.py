"""Generalised, orthogonal and sign-identified shocks, as errors of the units' equations."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.dynamics import Dynamics, level_responses
from jaxmacro.gvar.rotation import Rotation, random_rotations, search
from jaxmacro.numerics.random import Stream
from jaxmacro.var.restrictions import Scheme

TARGET_HORIZON = 8
"""The median target is nearest to the median responses up to this horizon."""


class Origin(NamedTuple):
    """Where orthogonal shocks arise: one country, or a group seen through its aggregates."""

    block: Int[np.ndarray, " member"]
    """The positions of its variables, in the order of the Cholesky factor."""
    aggregation: Float[np.ndarray, "aggregate variable"]
    expansion: Float[np.ndarray, "member aggregate"]
    """pinv(W), which spreads a rotation R over the members so that W pinv(W) R = R."""

    @classmethod
    def of(cls, aggregation: np.ndarray, block: np.ndarray) -> "Origin":
        return cls(block, aggregation, np.linalg.pinv(aggregation[:, block]))

    def standardised(
        self, columns: Float[Array, "aggregate shock"]
    ) -> Float[Array, "aggregate shock"]:
        """Combinations of the orthogonal shocks, each rescaled to one standard deviation."""
        return columns / jnp.linalg.norm(self.expansion @ columns, axis=0)


class Signs(NamedTuple):
    """What a search needs besides its `Scheme`, whose variables are the origin's aggregates."""

    on_growth: Bool[np.ndarray, " aggregate"]
    """Whether an aggregate's signs apply to its change from the period before."""
    candidates: Float[Array, "aggregate aggregate candidate"]


def generalised_shocks(
    covariance: Float[Array, "variable variable"], combinations: Float[Array, "shock variable"]
) -> Float[Array, "variable shock"]:
    """The errors expected when a combination of them is one standard deviation above zero."""
    expected = covariance @ combinations.T
    return expected / jnp.sqrt((combinations.T * expected).sum(axis=0))


def orthogonal_shocks(
    covariance: Float[Array, "variable variable"], origin: Origin
) -> Float[Array, "variable aggregate"]:
    """One shock an aggregate: the origin's Cholesky shocks, combined by its expansion.

    Errors elsewhere move as the covariance implies. For a group, `Origin.standardised` gives
    them unit variance.
    """
    columns = covariance[:, origin.block]
    root = jnp.linalg.cholesky(columns[origin.block])
    return columns @ solve_triangular(root, origin.expansion, lower=True, trans=1)


def median_target_rotation(
    stream: Stream, orthogonal: Dynamics, origin: Origin, signs: Signs, scheme: Scheme
) -> Rotation:
    """The rotation of an origin's orthogonal shocks that its aggregates' signs pick."""
    last = max(TARGET_HORIZON, *(item.horizon for item in scheme.signs))
    levels = level_responses(orthogonal.of(jnp.asarray(origin.aggregation)), horizon=last)
    growth = jnp.diff(levels, axis=0, prepend=0.0)
    # Turning shared candidates at random gives each search its own, at no cost.
    turn = random_rotations(stream, len(signs.on_growth))
    found = search(
        jnp.where(signs.on_growth[:, None], growth, levels) @ turn, signs.candidates, scheme
    )
    return found._replace(columns=turn @ found.columns)
