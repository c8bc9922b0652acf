"""The Gibbs sampler, in the order of Del Negro and Primiceri (2015).

The mixture components of the volatility step are drawn after the coefficients and relations, and
used at once. Drawing those in between, as Primiceri (2005) did, samples another distribution.
"""

from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.simulation_smoother import draw_random_walk, draw_wide_random_walk
from jaxmacro.sampling.gibbs import Sampler, draw_chain
from jaxmacro.var.drifting.model import DriftingVar, WalkPrior
from jaxmacro.var.drifting.volatility import draw_volatility

_COVARIANCE_ROUNDS = 10
"""In a sweep. Relations and volatilities cost far less than coefficients, and mix far worse."""


class Walk(NamedTuple):
    path: Float[Array, "period state"]
    step_precision: Float[Array, "state state"]


class DriftingState(NamedTuple):
    coefs: Walk
    relations: Walk
    volatility: Walk


class DriftingDraw(NamedTuple):
    coefs: Float[Array, "period regressor equation"]
    root: Float[Array, "period variable variable"]
    """Lower triangular root of the error covariance."""
    drift: Float[Array, " 3"]
    """The mean variance of a step in the coefficients, the relations and the log volatilities."""


def _draw_path(
    prior: WalkPrior, walk: Walk, stream: Stream, precision: Array, score: Array
) -> Float[Array, "period state"]:
    return draw_random_walk(
        random.normal(stream, score.shape),
        precision,
        score,
        step_precision=walk.step_precision,
        start_precision=prior.start_precision,
        start_score=prior.start_precision @ prior.start_mean,
    )


def _draw_relations(
    prior: WalkPrior, walk: Walk, stream: Stream, errors: Array, volatility: Array
) -> Float[Array, "period state"]:
    """Regress each error on minus those before it, as a batch of small, independent blocks."""
    n = errors.shape[1]
    row, column = np.tril_indices(n, -1)
    place = np.full((n - 1, n - 1), len(row))  # by position and equation; the rest is padding
    place[column, row - 1] = np.arange(len(row))

    def blocks(values: Array) -> Array:
        filler = np.eye(n - 1)[..., None] * (place == len(row))
        return small.stored(jnp.pad(values, (0, 1))[place[:, None], place] + filler)

    regressors = small.stored(errors[:, :-1, None] * (place < len(row)))
    weighted = small.stored(small.stored(jnp.exp(-2 * volatility))[:, None, 1:] * regressors)
    path = draw_random_walk(
        random.normal(stream, regressors.shape),
        weighted[:, :, None] * regressors[:, None],
        -weighted * errors[:, None, 1:],
        step_precision=blocks(walk.step_precision),
        start_precision=blocks(prior.start_precision),
        start_score=jnp.append(prior.start_precision @ prior.start_mean, 0)[place],
    )
    return path[:, column, row - 1]


def _with_new_steps(stream: Stream, prior: WalkPrior, path: Array) -> Walk:
    """Draw the precision of the steps from its Wishart blocks, by Bartlett's decomposition."""
    for_diagonal, for_rest = stream.split(2)
    steps, earlier = jnp.diff(path, axis=0), jnp.tril(prior.same_block, -1)
    lengths = random.chi_squared(for_diagonal, prior.dof + len(steps) - earlier.sum(axis=1))
    unit = jnp.diag(jnp.sqrt(lengths)) + earlier * random.normal(for_rest, earlier.shape)
    root = small.inverse_root(prior.scale + prior.same_block * (steps.T @ steps)) @ unit
    return Walk(path, root @ root.T)


def _triangular(relations: Array, n: int) -> Float[Array, "period variable variable"]:
    position = np.zeros((n, n), int)
    position[np.tril_indices(n, -1)] = np.arange(relations.shape[1])
    return jnp.tril(relations[:, position], -1) + jnp.eye(n)


def _draw_coefs(stream: Stream, model: DriftingVar, state: DriftingState) -> Walk:
    for_states, for_errors, for_steps = stream.split(3)
    x, y = model.x, model.y
    triangle = _triangular(state.relations.path, y.shape[1])
    whitening = jnp.exp(-state.volatility.path)[:, :, None] * triangle
    design, values = jax.vmap(jnp.kron)(x[:, None], whitening), (whitening @ y[..., None])[..., 0]
    noise = random.normal(for_states, state.coefs.path.shape), random.normal(for_errors, y.shape)
    path = draw_wide_random_walk(
        noise,
        design,
        values,
        step_precision=state.coefs.step_precision,
        start_precision=model.coefs.start_precision,
        start_mean=model.coefs.start_mean,
    )
    return _with_new_steps(for_steps, model.coefs, path)


def _draw_covariances(
    stream: Stream, model: DriftingVar, errors: Array, relations: Walk, volatility: Walk
) -> tuple[Walk, Walk]:
    for_relations, for_volatility, *for_steps = stream.split(4)
    n = errors.shape[1]
    path = _draw_relations(model.relations, relations, for_relations, errors, volatility.path)

    orthogonal = jnp.einsum("tij,tj->ti", _triangular(path, n), errors)
    draw_walk = partial(_draw_path, model.volatility, volatility)
    log_deviations = draw_volatility(for_volatility, orthogonal, volatility.path, draw_walk)
    return (
        _with_new_steps(for_steps[0], model.relations, path),
        _with_new_steps(for_steps[1], model.volatility, log_deviations),
    )


def sweep(stream: Stream, model: DriftingVar, state: DriftingState) -> DriftingState:
    for_coefs, for_covariances = stream.split(2)
    coefs = _draw_coefs(for_coefs, model, state)
    by_equation = coefs.path.reshape(*model.x.shape, -1)
    errors = model.y - jnp.einsum("tr,tri->ti", model.x, by_equation)

    def again(number: Array, walks: tuple[Walk, Walk]) -> tuple[Walk, Walk]:
        return _draw_covariances(for_covariances.child(number), model, errors, *walks)

    return DriftingState(coefs, *lax.fori_loop(0, _COVARIANCE_ROUNDS, again, state[1:]))


def start(stream: Stream, model: DriftingVar) -> DriftingState:
    """The prior means, with dispersed steps. Large ones let the volatilities find their paths."""

    def walk(prior: WalkPrior, size: Array) -> Walk:
        root = small.inverse_root(prior.scale / prior.dof)
        return Walk(jnp.tile(prior.start_mean, (len(model.y), 1)), root @ root.T / size)

    sizes = jnp.exp(0.5 * random.normal(stream, (3,))) * np.array([1, 1, 10])
    return DriftingState(*map(walk, model[2:], sizes))


def keep(model: DriftingVar, state: DriftingState) -> DriftingDraw:
    periods, n = model.y.shape
    deviations = jnp.exp(state.volatility.path)[:, None] * jnp.eye(n)
    root = jnp.linalg.solve(_triangular(state.relations.path, n), deviations)
    drift = [(small.inverse_root(walk.step_precision) ** 2).sum(axis=1).mean() for walk in state]
    return DriftingDraw(state.coefs.path.reshape(periods, -1, n), root, jnp.stack(drift))


DRIFTING_SAMPLER = Sampler(start, sweep, keep)


def draw_drifting_var(key: Array, model: DriftingVar, *, draws: int, thin: int = 1) -> DriftingDraw:
    """One Gibbs chain of Primiceri's (2005) VAR, along a new first axis. Discard the early draws.

        y[t] = coefs[t]' x[t] + root[t] N(0, I)

    Args:
        key: A JAX random key.
        model: From `drifting_var`.
        draws: The states to return; static under `jit`.
        thin: The sweeps for each.
    """
    return draw_chain(DRIFTING_SAMPLER, key, model, draws, thin)
