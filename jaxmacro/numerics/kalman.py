"""The Kalman filter and smoother, with missing values and an exact diffuse start.

The model is (y_t, s_t) = transition s_(t-1) + u_t, where y_t is observed and s_t is the state.
Measurement error is part of u_t. Directions of the start with a flat prior are carried through the
filter as extra columns of the mean, and integrated out at the end (de Jong's augmented filter).
`iterated_filter` takes the same steps where y_t is a nonlinear function of s_t.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jax.scipy.linalg import solve_triangular
from jaxtyping import Array, Float

from jaxmacro.numerics.kalman_blocks import log_likelihood_in_blocks

SINGULAR = 1e-13  # a forecast variance this small, relative to the first period's, is zero


class StateSpace(NamedTuple):
    """In the first period, (y, s) has mean `diffuse` d and covariance `first`; d is unknown."""

    transition: Float[Array, "observed+state state"]
    noise: Float[Array, "observed+state observed+state"]
    first: Float[Array, "observed+state observed+state"]
    diffuse: Float[Array, "observed+state direction"]


class Smoothed(NamedTuple):
    """Given all data, anything x has the mean sum_t cov(x, u_t) weights_t.

    u_1 stands for all that is random in the first period.
    """

    weights: Float[Array, "period observed+state"]
    diffuse: Float[Array, " direction"]


class Filtered(NamedTuple):
    """The state given the data up to each period."""

    mean: Float[Array, "period state"]
    covariance: Float[Array, "period state state"]
    log_density: Float[Array, " period"]
    last_move: Float[Array, "period state"]
    """Of the mean, in the period's last iteration."""


def _conditioned(mean: Array, covariance: Array, seen: Array) -> tuple[Array, Array, Array]:
    """Update (y - data, s), whose mean has any columns, on the first part being zero where `seen`.

    Gives the state's covariance beside its mean, the errors of variance one, and their scales.
    """
    count, size = len(seen), len(covariance) - len(seen)
    variance = jnp.where(seen & seen[:, None], covariance[:count, :count], jnp.eye(count))
    root = lax.linalg.cholesky(variance, symmetrize_input=False)
    rows = jnp.hstack([covariance[:count, count:], mean[:count]]) * seen[:, None]
    rows = solve_triangular(root, rows, lower=True)
    updated = jnp.hstack([covariance[count:, count:], mean[count:]]) - rows[:, :size].T @ rows
    return updated, rows[:, size:], jnp.diag(root)


def _innovations(
    space: StateSpace, observations: Array, drift: Array | None
) -> tuple[Array, Array]:
    """Forecast errors of variance one, for the data and each direction, and their scales."""
    count = observations.shape[1]
    present = ~jnp.isnan(observations)
    offsets = jnp.pad(
        -jnp.where(present, observations, 0), ((0, 0), (0, space.transition.shape[1]))
    )
    offsets = offsets if drift is None else offsets + drift
    is_data = jnp.arange(1 + space.diffuse.shape[1]) == 0

    def step(predicted: tuple, period: tuple) -> tuple[tuple, tuple]:
        (mean, covariance), (offset, seen) = predicted, period
        updated, errors, scales = _conditioned(mean + offset[:, None] * is_data, covariance, seen)
        moved, size = space.transition @ updated, len(updated)
        covariance = moved[:, :size] @ space.transition.T + space.noise
        return (moved[:, size:], covariance), (errors, scales)

    start = jnp.pad(space.diffuse, ((0, 0), (1, 0))), space.first
    errors, scales = lax.scan(step, start, (offsets, present))[1]
    regular = ~present | (scales**2 > SINGULAR * jnp.diag(space.first)[:count])
    return errors, jnp.where(regular, scales, jnp.nan)


def _integrated(errors: Array, scales: Array, observations: Array) -> tuple[Array, Array]:
    """The log density with the diffuse directions integrated out, and their estimate."""
    flat = errors.reshape(-1, errors.shape[2])
    data, effects = flat[:, 0], flat[:, 1:]
    value = -jnp.log(scales).sum() - (~jnp.isnan(observations)).sum() * math.log(math.tau) / 2
    estimate = jnp.zeros(effects.shape[1])
    if effects.shape[1]:
        # Directions that the data never see drop out.
        _, sizes, basis = jnp.linalg.svd(lax.stop_gradient(effects), full_matrices=False)
        seen = sizes * jnp.nanmin(jnp.where(jnp.isnan(observations), jnp.nan, scales)) > 1e-7
        seen &= sizes > 1e-9 * sizes.max()
        effects = effects @ basis.T * seen
        information = effects.T @ effects + jnp.diag(~seen)
        coefficients = -jnp.linalg.solve(information, effects.T @ data)
        data, estimate = data + effects @ coefficients, coefficients @ basis
        value -= jnp.linalg.slogdet(information)[1] / 2
    return value - data @ data / 2, estimate


def log_likelihood(
    space: StateSpace,
    observations: Float[Array, "period observed"],
    *,
    presample: int = 0,
    complete: bool = False,
) -> Float[Array, ""]:
    """The log density of the periods after `presample`, given those. NaN marks a missing value.

    Saying that the data are `complete` allows a faster route to the same number. The result is
    NaN if some combination of the observations can be forecast exactly.
    """
    enough = len(observations) > presample + 1 and space.transition.size
    if complete and enough and not space.diffuse.size:
        return log_likelihood_in_blocks(*space[:3], observations, presample)
    parts = *_innovations(space, observations, None), observations
    value = _integrated(*parts)[0]
    return value - _integrated(*(part[:presample] for part in parts))[0] if presample else value


def smooth(space: StateSpace, observations: Float[Array, "period observed"]) -> Smoothed:
    """The disturbance smoother: its weights are the likelihood's slope in the mean of each u_t."""

    def density(drift: Array) -> tuple[Array, Array]:
        return _integrated(*_innovations(space, observations, drift), observations)

    no_drift = jnp.zeros((len(observations), len(space.noise)))
    return Smoothed(*jax.grad(density, has_aux=True)(no_drift))


def iterated_filter(
    measure: Callable[[Array, Any], Array],
    observations: Float[Array, "period observed"],
    inputs: Any,
    *,
    error: Float[Array, "observed observed"],
    transition: Float[Array, "state state"],
    noise: Float[Array, "state state"],
    first: tuple[Float[Array, " state"], Float[Array, "state state"]],
    iterations: int,
) -> Filtered:
    """The iterated extended filter of y_t = measure(s_t, inputs_t) + e_t. NaN is a missing value.

    `error` is the covariance of e_t, and `noise` that of s_t - transition s_(t-1). `first` is the
    first state's mean and covariance. Each iteration linearises `measure` at the last one's mean.
    """
    size, present = len(transition), ~jnp.isnan(observations)
    error = jnp.pad(error, (0, size))

    def step(predicted: tuple, period: tuple) -> tuple[tuple, Filtered]:
        (mean, covariance), (data, seen, known) = predicted, period

        def relinearised(_: int, last: Filtered) -> Filtered:
            slope = jax.jacfwd(measure)(last.mean, known)
            surplus = measure(last.mean, known) + slope @ (mean - last.mean) - data
            both = jnp.vstack([slope, jnp.eye(size)])
            updated, errors, scales = _conditioned(
                jnp.append(surplus, mean)[:, None], both @ covariance @ both.T + error, seen
            )
            misfit = (errors**2).sum() + seen.sum() * math.log(math.tau)
            density, state = -jnp.log(scales).sum() - misfit / 2, updated[:, size]
            return Filtered(state, updated[:, :size], density, state - last.mean)

        unseen = Filtered(mean, covariance, jnp.zeros(()), jnp.zeros(size))
        now = lax.fori_loop(0, iterations, relinearised, unseen)
        # Rounding would make the covariance ever less symmetric, since random walks forget nothing.
        spread = transition @ (now.covariance + now.covariance.T) @ transition.T / 2
        return (transition @ now.mean, spread + noise), now

    return lax.scan(step, first, (jnp.where(present, observations, 0), present, inputs))[1]
