"""Draw paths of log volatility, given the errors that they scale.

log(error^2) = 2 volatility + log chi-squared(1). With a normal mixture in place of the last term
the model is Gaussian (Kim, Shephard and Chib 1998). Its draw is a proposal, and a Metropolis test
removes the error of the approximation (Del Negro and Primiceri 2015).
"""

from collections.abc import Callable
from itertools import accumulate

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import random, small
from jaxmacro.numerics.elementary import log
from jaxmacro.numerics.random import Stream

# The ten components of Omori, Chib, Shephard and Nakajima (2007): weight, mean and variance.
_MIXTURE = (
    (0.00609, 1.92677, 0.11265),
    (0.04775, 1.34744, 0.17788),
    (0.13057, 0.73504, 0.26768),
    (0.20674, 0.02266, 0.40611),
    (0.22715, -0.85173, 0.62699),
    (0.18842, -1.97278, 0.98583),
    (0.12047, -3.46788, 1.57469),
    (0.05591, -5.55246, 2.54498),
    (0.01575, -8.68384, 4.16591),
    (0.00115, -14.65, 7.33342),
)


def _components(log_square: Array) -> Float[Array, "component ..."]:
    """Each component's weighted density, times sqrt(2 pi)."""
    weight, mean, variance = (small.unbatched(c, log_square.ndim) for c in np.array(_MIXTURE).T)
    distance = log_square - mean
    return small.stored(weight / jnp.sqrt(variance) * jnp.exp(distance**2 * (-0.5 / variance)))


def approximation_error(log_square: Array) -> Array:
    """The log density of log chi-squared(1), less that of the mixture."""
    exact = (log_square - jnp.exp(log_square)) / 2
    return exact - log(small.total(_components(log_square)))


def draw_volatility(
    stream: Stream,
    errors: Float[Array, "period variable"],
    volatility: Float[Array, "period variable"],
    draw_walk: Callable[[Stream, Array, Array], Array],
) -> Float[Array, "period variable"]:
    """The next path. `draw_walk` draws one from its prior and the data's precision and score."""
    for_components, for_path, for_test = stream.split(3)
    log_squares = jnp.log(errors**2).ravel()  # loops over a short last axis do not vectorise

    def rest(path: Array) -> Array:
        return small.stored(log_squares - 2 * path.ravel())

    before = rest(volatility)
    *below, whole = accumulate(_components(before))
    level = whole * random.uniform(for_components, log_squares.shape)
    chosen = small.stored(jnp.asarray(sum(part < level for part in below)))
    _, mean, variance = jnp.array(_MIXTURE)[chosen].T
    weight, score = (
        x.reshape(errors.shape) for x in (4 / variance, 2 * (log_squares - mean) / variance)
    )
    proposal = draw_walk(
        for_path, small.stored(weight)[:, :, None] * jnp.eye(errors.shape[1]), score
    )
    new, old = (approximation_error(x).sum() for x in (rest(proposal), before))
    return jnp.where(jnp.log(random.uniform(for_test)) < new - old, proposal, volatility)
