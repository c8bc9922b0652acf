"""All the shocks that one set of estimates admits, where a replication keeps only one."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.gvar.dynamics import dynamics, is_stable
from jaxmacro.gvar.estimation import Estimates
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.rotation import admitted, candidate_rotations, random_rotations
from jaxmacro.gvar.shocks import Origin, Signs, generalised_shocks, orthogonal_shocks, signed_paths
from jaxmacro.gvar.solution import stack
from jaxmacro.numerics.random import Stream
from jaxmacro.var.restrictions import Scheme

POOLED = 20_000
"""The admissible rotations that are sought."""
_CANDIDATES, _KEPT = 10_000, 200  # in one search
_PATIENCE = 20  # the search is given up if the first twentieth of its budget finds nothing


class Pool(NamedTuple):
    """`basis @ columns[i]` are shocks of one standard deviation each."""

    basis: Float[Array, "variable basis"]
    columns: Float[Array, "rotation basis shock"]
    weights: Int[Array, " rotation"]
    """How often each counts. Zero marks a spare place."""
    stable: Bool[Array, ""]
    tried: Int[Array, ""]


def _rotations(key: Array, paths: Array, scheme: Scheme, budget: Any) -> tuple[Array, ...]:
    size = paths.shape[-1]
    candidates = candidate_rotations(jax.random.fold_in(key, 0), size, _CANDIDATES)

    def is_wanted(state: tuple) -> Array:
        *_, found, searches = state
        return (found < POOLED) & (searches * _CANDIDATES * jnp.where(found, 1, _PATIENCE) < budget)

    def search_again(state: tuple) -> tuple:
        columns, weights, found, searches = state
        turn = random_rotations(Stream.from_key(key, searches), size)
        more, their_weights, count = admitted(paths @ turn, candidates, scheme, _KEPT)
        columns = lax.dynamic_update_slice_in_dim(columns, turn @ more, found, 0)
        weights = lax.dynamic_update_slice_in_dim(weights, their_weights, found, 0)
        return columns, weights, found + jnp.minimum(count, _KEPT), searches + 1

    room, zero = POOLED + _KEPT, jnp.zeros((), int)
    empty = jnp.ones((room, size, len(scheme.shocks))), jnp.zeros(room, int), zero, zero
    columns, weights, _, searches = lax.while_loop(is_wanted, search_again, empty)
    return columns, weights, searches * _CANDIDATES


def pooled_shocks(
    key: Array,
    estimates: Estimates,
    links: Float[Array, "foreign variable"],
    model: Model,
    source: Origin | Float[Array, "shock variable"],
    *,
    signs: Signs | None,
    max_root: float,
) -> Pool:
    """Uniform draws from the rotations that meet the signs; without signs, the one set of shocks.

    The arguments are those of `transmission`, but `signs.rotations` is the number to try at most.
    """
    if isinstance(source, Origin):
        basis = orthogonal_shocks(estimates.covariance, source)
    else:
        basis = generalised_shocks(estimates.covariance, source)
    solved = dynamics(stack(estimates, links, model), model.states, basis)
    stable = is_stable(solved.transition / max_root) & jnp.isfinite(basis).all()
    columns, weights, tried = jnp.eye(basis.shape[1])[None], jnp.ones(1, int), jnp.ones((), int)
    if isinstance(source, Origin):
        if signs is not None:
            paths = signed_paths(solved, source, signs)
            columns, weights, tried = _rotations(key, paths, signs.scheme, signs.rotations)
        columns = jax.vmap(source.standardised)(columns)
    return Pool(basis, columns, weights, stable, tried)
