"""Generalised, orthogonal and sign-identified shocks, as errors of the units' equations."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.dynamics import Dynamics, level_responses
from jaxmacro.gvar.rotation import Rotation, candidate_rotations, random_rotations, search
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
        """From W, the `aggregation`, and the positions `block`."""
        return cls(block, aggregation, np.linalg.pinv(aggregation[:, block]))

    def standardised(
        self, columns: Float[Array, "aggregate shock"]
    ) -> Float[Array, "aggregate shock"]:
        """Combinations of the orthogonal shocks, each rescaled to one standard deviation."""
        return columns / jnp.linalg.norm(self.expansion @ columns, axis=0)


class Signs(NamedTuple):
    """Sign restrictions on the aggregates of an origin."""

    scheme: Scheme
    """From `jm.var.parse_restrictions`, with signs at finite horizons only."""
    on_growth: Bool[np.ndarray, " aggregate"] | bool = False
    """Whether an aggregate's signs apply to its change from the period before."""
    rotations: int | Float[Array, "aggregate aggregate candidate"] = 10_000
    """How many to try, or uniform orthogonal matrices that many searches can share."""


def generalised_shocks(
    covariance: Float[Array, "variable variable"], combinations: Float[Array, "shock variable"]
) -> Float[Array, "variable shock"]:
    """The errors expected when c'e is one standard deviation above zero: S c / sqrt(c' S c).

    Args:
        covariance: S, of the errors e of the units' equations.
        combinations: One c a row.
    """
    expected = covariance @ combinations.T
    return expected / jnp.sqrt((combinations.T * expected).sum(axis=0))


def orthogonal_shocks(
    covariance: Float[Array, "variable variable"], origin: Origin
) -> Float[Array, "variable aggregate"]:
    """One shock an aggregate: the origin's Cholesky shocks, combined by its expansion.

    With L L' the origin's block b of S, they are S[:, b] inv(L') pinv(W), so errors elsewhere move
    as S implies. For a group, `Origin.standardised` gives them unit variance.

    Args:
        covariance: S, of the errors of the units' equations.
        origin: Its block b, and the weights W of its aggregates.
    """
    columns = covariance[:, origin.block]
    root = jnp.linalg.cholesky(columns[origin.block])
    return columns @ solve_triangular(root, origin.expansion, lower=True, trans=1)


def signed_paths(
    orthogonal: Dynamics, origin: Origin, signs: Signs
) -> Float[Array, "horizon aggregate shock"]:
    """What the signs bind: the responses of an origin's aggregates, or their changes."""
    scheme = signs.scheme
    if scheme.zeros or any(item.horizon < 0 for item in scheme.signs):
        raise ValueError("A global VAR takes only signs at finite horizons. Remove the others.")
    last = max(TARGET_HORIZON, *(item.horizon for item in scheme.signs))
    levels = level_responses(orthogonal.of(jnp.asarray(origin.aggregation)), horizon=last)
    return jnp.where(jnp.c_[signs.on_growth], jnp.diff(levels, axis=0, prepend=0.0), levels)


def median_target_rotation(
    key: Array, draw: Int[Array, ""] | int, orthogonal: Dynamics, origin: Origin, signs: Signs
) -> Rotation:
    """The rotation of an origin's orthogonal shocks that its aggregates' signs pick."""
    candidates, size = signs.rotations, len(origin.aggregation)
    paths = signed_paths(orthogonal, origin, signs)
    if isinstance(candidates, int):
        candidates = candidate_rotations(jax.random.fold_in(key, 0), size, candidates)
    # Turning shared candidates at random gives each search its own, at no cost.
    turn = random_rotations(Stream.from_key(key, draw), size)
    found = search(paths @ turn, jnp.asarray(candidates), signs.scheme)
    return found._replace(columns=turn @ found.columns)
