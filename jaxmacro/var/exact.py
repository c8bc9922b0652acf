"""Exact, independent posterior draws under a diffuse or conjugate prior.

Block exogeneity splits the posterior into two independent conjugate regressions: the foreign
block, and the home block given the foreign block's current values. Without a foreign block only
the second remains.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.var.layout import Layout, Sample, triangular_factor
from jaxmacro.var.priors import ConjugatePrior
from jaxmacro.var.reduced_form import Blocks, Dynamics, ReducedForm, summed_responses


class Regression(NamedTuple):
    """Covariance L L' ~ IW(scale_root scale_root', dof); coefficients mean + root Z L'.

    Restrictions mostly need a few sums of coefficients, the summary. `root` is rotated so that
    the first m rows of the summary depend on the first m rows of the normal matrix Z alone.
    """

    mean: Float[Array, "regressor equation"]
    root: Float[Array, "regressor regressor"]
    summary_mean: Float[Array, "summary equation"]
    summary_root: Float[Array, "summary summary"]
    scale_root: Float[Array, "equation equation"]
    dof: Float[Array, ""]


class Posterior(NamedTuple):
    home: Regression
    foreign: Regression | None


def _regress(x: Array, y: Array, summary: np.ndarray, dof: Array) -> Regression:
    k = x.shape[1]
    factor = triangular_factor(jnp.hstack([x, y[:, ::-1]]))
    root = solve_triangular(factor[:k, :k], jnp.eye(k))
    mean = root @ factor[:k, k:][:, ::-1]
    if summary.any():  # without lags there is none, and the QR of zeros has no derivative
        root = root @ jnp.linalg.qr((summary @ root).T, mode="complete")[0]
    summary_root = jnp.tril(summary @ root[:, : len(summary)])
    scale_root = factor[k:, k:].T[::-1, ::-1]  # upper triangular, as y was reversed
    return Regression(mean, root, summary @ mean, summary_root, scale_root, dof)


def _prior_as_rows(prior: ConjugatePrior, layout: Layout) -> Float[Array, "column column"]:
    """Dummy observations of [X Y] that carry the prior."""
    weight = jnp.diag(prior.variance**-0.5)
    no_regressors = jnp.zeros((layout.variables, layout.regressors))
    scale_rows = jnp.linalg.cholesky(prior.scale).T
    return jnp.block([[weight, weight @ (prior.mean * layout.free)], [no_regressors, scale_rows]])


def home_summary(layout: Layout) -> Float[np.ndarray, "summary regressor"]:
    """From the home coefficients, their sums over the lags, then the slopes on current values."""
    n, k, foreign = layout.variables, layout.regressors, layout.foreign
    lag_sums = np.pad(np.tile(np.eye(n), layout.lags), ((0, 0), (0, layout.exogenous + foreign)))
    return np.vstack([lag_sums, np.eye(foreign, k + foreign, k)])


def posterior_rows(
    sample: Sample, layout: Layout, prior: ConjugatePrior | None
) -> Float[Array, "row column"]:
    """Rows of [X Y] whose least squares fit is the posterior mean."""
    if prior is None:
        return sample.factor
    return jnp.vstack([sample.factor, _prior_as_rows(prior, layout)])


def exact_posterior(
    sample: Sample, layout: Layout, prior: ConjugatePrior | None = None
) -> Posterior:
    """The normal-inverse-Wishart posterior, for `draw_exact` and `draw_admissible`.

    Args:
        sample: From `summarise_sample`.
        layout: The VAR's shape; static.
        prior: By default the diffuse one, |covariance|^(-(n + 1) / 2).
    """
    n, h, k = layout.variables, layout.home, layout.regressors
    kept, rows = np.flatnonzero(layout.free[:, -1]), posterior_rows(sample, layout, prior)
    if prior is None:
        home_dof, foreign_dof = sample.periods - k, sample.periods - len(kept) - h
    else:
        home_dof, foreign_dof = sample.periods + prior.dof, sample.periods + prior.dof - h
    x, y = rows[:, :k], rows[:, k:]
    summary = home_summary(layout)
    home = _regress(jnp.hstack([x, y[:, h:]]), y[:, :h], summary, home_dof)
    if not layout.foreign:
        return Posterior(home, None)
    return Posterior(home, _regress(x[:, kept], y[:, h:], summary[h:n, kept], foreign_dof))


class BlockDraw(NamedTuple):
    """Draws of one block's regression, with the batch axes last. Parts are traced if needed."""

    error_root: Float[Array, "equation equation *batch"]
    summary: Callable[[int], Float[Array, "row equation *batch"]]
    """Its leading rows, which take as few random numbers as they can."""
    coefs: Callable[[], Float[Array, "regressor equation *batch"]]


def draw_block(
    for_coefs: Stream, for_root: Stream, regression: Regression, error_root: Array | None = None
) -> BlockDraw:
    """The regression's arrays may end in leading batch axes. Pass the root if it is known."""
    over_batch = partial(small.with_axes, ndim=2 + len(for_coefs.batch))
    if error_root is None:
        unit = random.inverse_wishart_root(for_root, len(regression.scale_root), regression.dof)
        error_root = small.product(over_batch(regression.scale_root), unit)

    def shifted(mean: Array, root: Array) -> Array:
        noise = random.normal(for_coefs, mean.shape[:2])
        noise = small.product(noise, small.transpose(error_root))
        return over_batch(mean) + small.product(over_batch(root), noise)

    def summary(rows: int) -> Array:
        return shifted(regression.summary_mean[:rows], regression.summary_root[:rows, :rows])

    return BlockDraw(error_root, summary, partial(shifted, regression.mean, regression.root))


def _padded(block: Array, before: int, after: int, axis: int = 0) -> Array:
    return jnp.pad(block, [(before, after) if i == axis else (0, 0) for i in range(block.ndim)])


def _joined(first: Array, second: Array, axis: int) -> Array:
    batch = jnp.broadcast_shapes(first.shape[2:], second.shape[2:])
    return jnp.concatenate(
        [jnp.broadcast_to(x, x.shape[:2] + batch) for x in (first, second)], axis
    )


def join_blocks(home: BlockDraw, foreign: Callable[[], BlockDraw], layout: Layout) -> Blocks:
    """The VAR, from home's regression on lags and current foreign values, and the foreign block."""
    n, h, k = layout.variables, layout.home, layout.regressors

    def alone() -> Dynamics:
        rows = np.flatnonzero(np.arange(n * layout.lags) % n < h) if layout.foreign else slice(None)
        return Dynamics(
            home.error_root,
            lambda: home.coefs()[rows],
            lambda: summed_responses(home.summary(h), home.error_root),
        )

    def whole() -> Dynamics:
        abroad, summary = foreign(), home.summary(2 * n - h)
        own_lags, foreign_lags, slopes = summary[:h], summary[h:n], summary[n:]

        def triangular(local: Array, imported: Array, foreign_part: Array) -> Array:
            return _joined(_joined(local, imported, 1), _padded(foreign_part, h, 0, axis=1), 0)

        def coefs() -> Array:
            free, own = layout.free[:, -1], home.coefs()
            others = _padded(abroad.coefs(), 1, 0)[np.cumsum(free) * free]
            return _joined(own[:k] + small.product(others, own[k:]), others, 1)

        def long_run() -> Array:
            outside = summed_responses(abroad.summary(n - h), abroad.error_root)
            push = small.product(small.transpose(foreign_lags + slopes), outside)
            inside = summed_responses(own_lags, _joined(home.error_root, push, 1))
            return triangular(inside[:, :h], inside[:, h:], outside)

        imported = small.product(small.transpose(slopes), abroad.error_root)
        return Dynamics(triangular(home.error_root, imported, abroad.error_root), coefs, long_run)

    return alone, cache(whole if layout.foreign else alone)


def propose(
    stream: Stream, posterior: Posterior, layout: Layout, root: Array | None = None
) -> Blocks:
    """Draws from the posterior. A caller that has the stream's `root` already can pass it."""
    h = layout.home

    def block(number: int, rows: slice) -> BlockDraw:
        regression, known = posterior[number], None if root is None else root[rows, rows]
        assert regression is not None
        return draw_block(stream.child(number), stream.child(2).child(number), regression, known)

    return join_blocks(block(0, slice(h)), partial(block, 1, slice(h, None)), layout)


def draw_exact(key: Array, posterior: Posterior, layout: Layout, *, draws: int) -> ReducedForm:
    """Independent draws of the coefficients and the covariance's root, along the first axis.

    Args:
        key: A random key.
        posterior: From `exact_posterior`.
        layout: The VAR's shape; static.
        draws: How many; static.
    """
    var = propose(Stream.from_key(key, jnp.arange(draws)), posterior, layout)[1]()
    return ReducedForm(jnp.moveaxis(var.coefs(), -1, 0), jnp.moveaxis(var.root, -1, 0))
