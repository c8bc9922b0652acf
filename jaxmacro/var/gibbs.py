"""The Gibbs sampler for a VAR under an independent normal-inverse-Wishart prior.

With S the error covariance and b the coefficients that block exogeneity leaves in, it alternates

    b | S ~ N(P^-1 (V^-1 m + vec(X'Y S^-1)), P^-1),   P = V^-1 + S^-1 kron X'X,
    S | b ~ IW(scale + U'U, dof + T).
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.scipy.linalg import solve_triangular
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.var.layout import Layout, Sample
from jaxmacro.var.priors import IndependentPrior, autoregression_deviations
from jaxmacro.var.reduced_form import ReducedForm


class GibbsPosterior(NamedTuple):
    """A posterior that `draw_admissible` explores by one Gibbs chain."""

    sample: Sample
    prior: IndependentPrior


class _Noise(NamedTuple):
    coefs: Float[Array, " free"]
    root: Float[Array, "variable variable"]


def _draw_coefs(
    noise: Array, root: Array, sample: Sample, prior: IndependentPrior, layout: Layout
) -> Float[Array, "regressor equation"]:
    k = layout.regressors
    equation, regressor = np.nonzero(layout.free.T)
    moments = sample.factor[:, :k].T @ sample.factor
    inverse_root = small.solve(root, jnp.eye(len(root)), pivot=False)
    error_precision = inverse_root.T @ inverse_root
    prior_precision = 1 / prior.variance[regressor, equation]
    precision = error_precision[equation][:, equation] * moments[regressor][:, regressor]
    factor = lax.linalg.cholesky(precision + jnp.diag(prior_precision), symmetrize_input=False)
    score = (prior.mean / prior.variance + moments[:, k:] @ error_precision)[regressor, equation]
    whitened = solve_triangular(factor, score, lower=True) + noise
    free = solve_triangular(factor, whitened, lower=True, trans="T")
    position = np.zeros(layout.free.shape, int)
    position[regressor, equation] = np.arange(len(equation))
    return jnp.where(layout.free, free[position], 0)


def _draw_root(noise: Array, coefs: Array, sample: Sample, prior: IndependentPrior) -> Array:
    errors = sample.factor[:, len(coefs) :] - sample.factor[:, : len(coefs)] @ coefs
    scale = prior.scale + errors.T @ errors
    return jnp.linalg.cholesky(scale[::-1, ::-1])[::-1, ::-1] @ noise


def gibbs_start(key: Array, sample: Sample, layout: Layout) -> Float[Array, "variable variable"]:
    """A root of the error covariance to start from, dispersed so that R-hat means something.

    Args:
        key: A random key.
        sample: Gives the diagonal: each autoregression's deviation, times a lognormal number.
        layout: The VAR's shape; static.
    """
    spread = jnp.exp(random.normal(Stream.from_key(key), (layout.variables,)))
    return jnp.diag(autoregression_deviations(sample, layout) * spread)


def draw_gibbs(
    key: Array,
    root: Float[Array, "variable variable"],
    sample: Sample,
    prior: IndependentPrior,
    layout: Layout,
    *,
    sweeps: int,
    first_sweep: ArrayLike = 0,
) -> ReducedForm:
    """Successive draws of one chain on the first axis, alternating B | covariance and back.

    Args:
        key: A random key. To continue a chain, pass the same one.
        root: From `gibbs_start`, or the chain's last.
        sample, prior: From `summarise_sample` and `independent_minnesota`.
        layout, sweeps: The VAR's shape, and the draws to make; static.
        first_sweep: The number of sweeps made so far.
    """
    for_coefs, for_root = Stream.from_key(key, first_sweep + jnp.arange(sweeps)).split(2)
    noise = _Noise(
        random.normal(for_coefs, (int(layout.free.sum()),)),
        random.inverse_wishart_root(for_root, layout.variables, prior.dof + sample.periods),
    )

    def sweep(root: Array, noise: _Noise) -> tuple[Array, ReducedForm]:
        coefs = _draw_coefs(noise.coefs, root, sample, prior, layout)
        root = _draw_root(noise.root, coefs, sample, prior)
        return root, ReducedForm(coefs, root)

    return lax.scan(sweep, root, _Noise(*(jnp.moveaxis(part, -1, 0) for part in noise)))[1]
