"""Exact, independent posterior draws under a diffuse or conjugate prior.

Block exogeneity splits the posterior into two independent conjugate regressions: the foreign
block, and the home block given the foreign block's current values. Without a foreign block only
the second remains.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.var.layout import Layout, Sample, triangular_factor
from jaxmacro.var.priors import ConjugatePrior
from jaxmacro.var.reduced_form import Dynamics, ReducedForm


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


def exact_posterior(
    sample: Sample, layout: Layout, prior: ConjugatePrior | None = None
) -> Posterior:
    """The posterior; without a prior, under the diffuse one, |covariance|^(-(n + 1) / 2)."""
    n, h, k = layout.variables, layout.home, layout.regressors
    kept = np.flatnonzero(layout.free[:, -1])
    if prior is None:
        rows = sample.factor
        home_dof, foreign_dof = sample.periods - k, sample.periods - len(kept) - h
    else:
        rows = jnp.vstack([sample.factor, _prior_as_rows(prior, layout)])
        home_dof, foreign_dof = sample.periods + prior.dof, sample.periods + prior.dof - h
    x, y = rows[:, :k], rows[:, k:]

    # The home summary: sums over the lags of each variable, then slopes on current foreign values.
    lag_sums = np.hstack([np.tile(np.eye(n), layout.lags), np.zeros((n, layout.exogenous))])
    summary = np.vstack([np.pad(lag_sums, ((0, 0), (0, n - h))), np.eye(n - h, k + n - h, k)])
    home = _regress(jnp.hstack([x, y[:, h:]]), y[:, :h], summary, home_dof)
    if not layout.foreign:
        return Posterior(home, None)
    return Posterior(home, _regress(x[:, kept], y[:, h:], lag_sums[h:, kept], foreign_dof))


ErrorRoots = tuple[Float[Array, "equation equation *batch"], ...]


def _draw_error_roots(stream: Stream, posterior: Posterior) -> ErrorRoots:
    """An upper triangular root of each regression's error covariance, with the batch axes last."""

    def draw(stream: Stream, regression: Regression) -> Array:
        unit = random.inverse_wishart_root(stream, len(regression.scale_root), regression.dof)
        return small.product(small.unbatched(regression.scale_root, len(stream.batch)), unit)

    own = stream.child(2)  # the first two children belong to the coefficients
    return tuple(draw(own.child(i), block) for i, block in enumerate(posterior) if block)


class _RegressionDraw(NamedTuple):
    regression: Regression
    noise: Stream
    error_root: Float[Array, "equation equation *batch"]

    def _shift(self, mean: Array, root: Array) -> Array:
        batch_ndim = len(self.noise.batch)
        noise = random.normal(self.noise, mean.shape)
        noise = small.product(noise, small.transpose(self.error_root))
        shift = small.product(small.unbatched(root, batch_ndim), noise)
        return small.unbatched(mean, batch_ndim) + shift

    def summary(self, rows: int | None = None) -> Float[Array, "rows equation *batch"]:
        regression = self.regression
        return self._shift(regression.summary_mean[:rows], regression.summary_root[:rows, :rows])

    def coefs(self) -> Float[Array, "regressor equation *batch"]:
        return self._shift(self.regression.mean, self.regression.root)


@partial(jax.jit, static_argnames="layout", inline=True)  # traced once for all its callers
def propose(
    stream: Stream, posterior: Posterior, layout: Layout, roots: ErrorRoots | None = None
) -> tuple[Dynamics, Dynamics]:
    """Draws of the home block alone and of the whole VAR, with the batch axes last.

    Each part is built from as few random numbers as it can be, and the compiler removes the parts
    that a caller does not use. A caller that has the stream's `roots` already can pass them.
    """
    n, h, k = layout.variables, layout.home, layout.regressors
    for_home, for_foreign = stream.split(2)
    roots = roots or _draw_error_roots(stream, posterior)
    home = _RegressionDraw(posterior.home, for_home, roots[0])
    home_coefs = home.coefs()
    home_lags = np.flatnonzero(np.arange(n * layout.lags) % n < h)
    alone = Dynamics(home_coefs[home_lags], home.summary(h), home.error_root)
    if posterior.foreign is None:
        return alone, alone._replace(coefs=home_coefs)

    foreign = _RegressionDraw(posterior.foreign, for_foreign, roots[1])
    summary = home.summary()

    def whole(home_part: Array, foreign_part: Array, slope: Array) -> Array:
        """Substitute the foreign equations into the home equations."""
        return jnp.hstack([home_part + small.product(foreign_part, slope), foreign_part])

    def padded(block: Array, before: int, after: int) -> Array:
        return jnp.pad(block, [(before, after)] + [(0, 0)] * (block.ndim - 1))

    free = layout.free[:, -1]
    foreign_coefs = padded(foreign.coefs(), 1, 0)[np.cumsum(free) * free]
    root = whole(
        padded(small.transpose(home.error_root), 0, n - h),
        padded(small.transpose(foreign.error_root), h, 0),
        summary[n:],
    )
    return alone, Dynamics(
        coefs=whole(home_coefs[:k], foreign_coefs, home_coefs[k:]),
        lag_sum=whole(summary[:n], padded(foreign.summary(), h, 0), summary[n:]),
        root=small.transpose(root),
    )


def draw_exact(key: Array, posterior: Posterior, layout: Layout, *, draws: int) -> ReducedForm:
    """Independent draws, along the first axis."""
    _, var = propose(Stream.from_key(key, jnp.arange(draws)), posterior, layout)
    return ReducedForm(jnp.moveaxis(var.coefs, -1, 0), jnp.moveaxis(var.root, -1, 0))
