"""Partial pooling of the countries' home equations, by Gibbs sampling.

Each home variable is regressed on the lags, on current foreign values, and on the current values
of the home variables after it. With every variable in units of its own deviation, slope k is
N(centre_k, spread_k^2) across countries. The centres have a flat prior, and the spreads a standard
half-normal one. Constants and variances are each country's own.

A sweep draws the centres with the slopes integrated out, and the spreads both given the slopes and
given their standardised distances (Yu and Meng 2011), so that it mixes when a spread is near zero.
"""

from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float

from jaxmacro.numerics import random
from jaxmacro.numerics.random import Stream
from jaxmacro.var.exact import home_summary
from jaxmacro.var.layout import Layout

BURN_IN = 15
_UNPOOLED = 1e3  # the spread of the constants
_LEAST_SPREAD = 1e-3
_STATE_BITS = 12  # the chain would amplify rounding errors, which differ between devices


class Pooled(NamedTuple):
    """Given a sweep, an equation's coefficients are mean + root z, in the basis of `basis`."""

    mean: Float[Array, "sweep repeat country equation coefficient"]
    """For several draws of the centres."""
    root: Float[Array, "sweep country equation coefficient coefficient"]
    """Lower triangular."""
    deviation: Float[Array, "sweep country equation"]


def basis(layout: Layout) -> Float[np.ndarray, "coefficient regressor"]:
    """What the signs depend on comes first: the summary, and slopes on current home values."""
    summary, later = home_summary(layout), layout.home - 1
    identity = np.eye(summary.shape[1] + later)
    rest = identity[layout.variables : layout.regressors]
    return np.vstack(
        [np.pad(summary, ((0, 0), (0, later))), identity[len(identity) - later :], rest]
    )


def units_of(series: Array, weights: Array, home: int) -> Float[Array, "country variable"]:
    """The deviation of each variable: a country's own at home, and one for all abroad."""
    squares = weights[..., None] ** 2
    mean = (squares * series).sum(1, keepdims=True) / squares.sum(1, keepdims=True)
    variance = (squares * (series - mean) ** 2).sum(1) / (squares > 0).sum(1)
    return jnp.sqrt(jnp.where(np.arange(series.shape[2]) < home, variance, variance.mean(0)))


def _inverse_root(precision: Array) -> Array:
    """Lower triangular R with R R' the inverse."""
    factor = lax.linalg.cholesky(precision[..., ::-1, ::-1], symmetrize_input=False)
    identity = jnp.broadcast_to(jnp.eye(factor.shape[-1]), factor.shape)
    return solve_triangular(factor, identity, lower=True, trans="T")[..., ::-1, ::-1]


def _normal(precision: Any, score: Array, noise: Array) -> Array:
    root = _inverse_root(precision)
    return jnp.matvec(root, jnp.vecmat(score, root) + noise)


class _Noise(NamedTuple):
    centres: Array
    slopes: Array
    spreads: Array
    squares: Array
    acceptance: Array
    chi_squared: Array


def _noise(stream: Stream, shape: tuple[int, ...], repeats: int, dof: Array) -> _Noise:
    """For all sweeps, on the first axis."""
    (countries, *own), (for_normals, for_tests, for_variances) = shape, stream.split(3)
    normals = random.normal(for_normals, (repeats + 2 * countries, *own))
    centres, slopes, spreads, others = jnp.split(normals, np.cumsum([repeats, countries, 1]))
    tests = random.uniform(for_tests, tuple(own))
    variances = random.chi_squared(
        for_variances, jnp.broadcast_to(dof[:, None], shape[:2])[..., None]
    )
    parts = centres, slopes, spreads[0], (others**2).sum(0), tests, variances
    return _Noise(*(jnp.moveaxis(part, -1, 0) for part in parts))


def pool_home_equations(
    stream: Stream,
    rows: Float[Array, "country row column"],
    dof: Float[Array, " country"],
    units: Float[Array, "country variable"],
    layout: Layout,
    *,
    sweeps: int,
    repeats: int,
) -> Pooled:
    """`rows` are those of [X Y], whose squared residuals have `dof` degrees of freedom."""
    h, k, countries = layout.home, layout.regressors, len(rows)
    regressors = [*range(k), *range(k + h, k + layout.variables), *range(k + 1, k + h)]
    column_units = jnp.hstack([jnp.tile(units, layout.lags), jnp.ones((countries, 1)), units])
    moments = (rows / column_units[:, None]).mT @ (rows / column_units[:, None])
    # An equation keeps the place of a current value that it leaves out, for a slope of no account.
    used = np.array([[not k <= column <= k + j for column in regressors] for j in range(h)])
    cross = moments[:, None, regressors][..., regressors] * (used[:, :, None] & used[:, None])
    cross += ~used[:, None] * jnp.eye(len(regressors))
    score, total = (
        moments[:, k : k + h, regressors] * used,
        jnp.diagonal(moments, 0, 1, 2)[:, k : k + h],
    )
    to_slopes = np.linalg.inv(basis(layout))
    turned_cross, turned_score = to_slopes.T @ cross @ to_slopes, score @ to_slopes
    is_pooled = np.arange(len(regressors)) != k - 1

    def sweep(state: tuple[Array, Array], noise: _Noise) -> tuple[Any, Pooled]:
        spread, variance = state
        prior = to_slopes.T / spread[:, None] ** 2 @ to_slopes
        own, own_score = (
            turned_cross / variance[..., None, None],
            turned_score / variance[..., None],
        )
        root = _inverse_root(own + prior)
        covariance = root @ root.mT
        alone = jnp.matvec(covariance, own_score)
        precision = prior @ jnp.einsum("ceij,cejk->eik", covariance, own)
        centres = _normal(precision, jnp.matvec(prior, alone.sum(0)), noise.centres)
        means = alone + jnp.einsum("ceij,rej->rcei", covariance, jnp.matvec(prior, centres))
        slopes = (means[0] + jnp.matvec(root, noise.slopes)) @ to_slopes.T
        distance = slopes - centres[0] @ to_slopes.T

        proposed = jnp.sqrt((distance**2).sum(0) / noise.squares)  # right under a flat prior
        accepted = jnp.log(noise.acceptance) < (spread**2 - proposed**2) / 2
        standard = is_pooled * distance / jnp.where(accepted, proposed, spread)
        rest, weighted = slopes - is_pooled * distance, standard / variance[..., None]
        precision = (weighted[..., None] * cross * standard[..., None, :]).sum(0) + jnp.eye(
            len(to_slopes)
        )
        signed = _normal(
            precision, (weighted * (score - jnp.matvec(cross, rest))).sum(0), noise.spreads
        )
        slopes = rest + signed * standard

        squares = total + jnp.vecdot(slopes, jnp.matvec(cross, slopes) - 2 * score)
        spread = jnp.where(is_pooled, jnp.maximum(jnp.abs(signed), _LEAST_SPREAD), _UNPOOLED)
        later = (
            lax.reduce_precision(x, 11, _STATE_BITS) for x in (spread, squares / noise.chi_squared)
        )
        return tuple(later), Pooled(means, root, jnp.sqrt(variance))

    noise = _noise(stream.at(jnp.arange(BURN_IN + sweeps)), score.shape, repeats, dof)
    start = (
        jnp.where(is_pooled, jnp.full(used.shape, 0.1), _UNPOOLED),
        jnp.full((countries, h), 0.5),
    )
    mean, root, deviation = (part[BURN_IN:] for part in lax.scan(sweep, start, noise)[1])
    # A coefficient of the basis sums slopes on one variable, so it has that variable's unit.
    scale = (
        units[:, :h, None] / column_units[:, None, np.array(regressors)[basis(layout).argmax(1)]]
    )
    return Pooled(mean * scale, root * scale[..., None], deviation * units[:, :h])
