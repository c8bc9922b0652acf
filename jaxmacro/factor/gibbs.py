"""The Gibbs sampler of TVP-DFX (Leiva-Leon, Martínez-Martín and Ortega 2020, appendix A.1).

Each function takes one chain, or a batch of chains on trailing axes.
"""

from typing import TypeVar

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.factor.model import FREE_FACTOR_VARIANCE, FactorModel, FactorState
from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.simulation_smoother import draw_path, draw_random_walk
from jaxmacro.sampling.gibbs import Sampler, draw_chain

WithShocks = TypeVar("WithShocks")

_FACTOR_OVERSHOOT, _LOADING_OVERSHOOT = 0.9, 0.5
"""A path is drawn beyond its conditional mean, by this share of the last one's distance from it.

With noise of the right size that leaves the posterior as it is (Adler 1981), and factor and
loadings move on together where they would wander. More would slow the loadings' variances.
"""


def _lagged(path: Array) -> Array:
    return jnp.concatenate([jnp.zeros_like(path[:1]), path[:-1]])


def _led(path: Array) -> Array:
    return jnp.concatenate([path[1:], jnp.zeros_like(path[:1])])


def squared_steps(path: Float[Array, "period *rest"]) -> Float[Array, "*rest"]:
    return ((path[1:] - path[:-1]) ** 2).sum(axis=0)


def _innovation_precision(model: FactorModel) -> Array:
    return model.linked + (1 - model.linked) / FREE_FACTOR_VARIANCE


def _draw_factor(stream: Stream, model: FactorModel, state: FactorState) -> Array:
    weighted = model.observed * state.loadings * (1 / state.noise_variance)
    slope, push = model.linked * state.persistence, model.linked * state.sensitivity
    push *= model.shocks[0]
    diagonal = (weighted * state.loadings).sum(axis=1) + _innovation_precision(model)
    score = (weighted * model.values).sum(axis=1) + push - _led(slope * push)
    share = _FACTOR_OVERSHOOT
    noise = (1 - share**2) ** 0.5 * random.normal(stream, (len(score),))
    path = draw_path(noise, diagonal + _led(slope**2), -_led(slope), (1 + share) * score)
    return path - share * state.factor


def _draw_loadings(stream: Stream, model: FactorModel, state: FactorState) -> Array:
    weighted, share = state.factor[:, None] * (1 / state.noise_variance), _LOADING_OVERSHOOT
    path = draw_random_walk(
        (1 - share**2) ** 0.5 * random.normal(stream, model.values.shape[:2]),
        model.observed * weighted * state.factor[:, None],
        (1 + share) * weighted * model.values,
        step_precision=1 / state.loading_drift,
        start_precision=1.0,
    )
    return small.stored(path - share * state.loadings)


def _draw_coefficients(stream: Stream, model: FactorModel, state: FactorState) -> Array:
    """Persistence and sensitivity, on the second axis."""
    regressors = jnp.stack([_lagged(state.factor), model.shocks[0]], 1) * model.linked[:, None]
    identity = small.unbatched(np.eye(2), state.factor.ndim - 1)
    return draw_random_walk(
        random.normal(stream, regressors.shape[:2]),
        regressors[:, :, None] * regressors[:, None],
        regressors * state.factor[:, None],
        step_precision=identity / state.coefficient_drift,
        start_precision=identity,
    )


def six_steps(stream: Stream, model: FactorModel, state: FactorState) -> FactorState:
    """The paper's sweep. No path after step 2 depends on steps 3 and 4, so variances come last."""
    for_factor, for_loadings, for_coefficients, for_variances = stream.split(4)
    state = state._replace(factor=_draw_factor(for_factor, model, state))
    loadings = _draw_loadings(for_loadings, model, state)
    coefficients = _draw_coefficients(for_coefficients, model, state)

    periods, n = model.values.shape[:2]
    errors = model.observed * (model.values - loadings * state.factor[:, None])
    squares = [(errors**2).sum(axis=0), squared_steps(loadings), squared_steps(coefficients)]
    steps = jnp.full((n + 2, *state.factor.shape[1:]), periods - 1.0)
    dof = model.prior.dof + jnp.concatenate([model.observed.sum(axis=0), steps])
    variances = model.prior.scale + jnp.concatenate(squares)
    variances /= random.chi_squared(for_variances, dof)
    return FactorState(
        state.factor, loadings, *small.transpose(coefficients), *jnp.split(variances, [n, 2 * n])
    )


def _rescaled(state: FactorState, c: Array) -> FactorState:
    """The state that fits the data equally well with a factor c times as large."""
    return state._replace(
        factor=state.factor * c,
        sensitivity=state.sensitivity * c,
        loadings=state.loadings * (1 / c),
        loading_drift=state.loading_drift / c**2,
    )


def rescale(stream: Stream, model: FactorModel, state: FactorState) -> FactorState:
    """Move along the ridge on which the six steps crawl: a larger factor, smaller loadings.

    This is a generalised Gibbs step (Liu and Sabatti 2000), and leaves the posterior as it is.
    In log c the density is c^dof exp(-(rising c^2 + falling / c^2) / 2). The proposal is that
    without the small term `falling`, which a Metropolis test then accounts for.
    """
    for_proposal, for_test = stream.split(2)
    periods, n = model.values.shape[:2]
    expected = state.persistence * _lagged(state.factor) + state.sensitivity * model.shocks[0]
    innovations = state.factor - model.linked * expected
    rising = (
        (_innovation_precision(model) * innovations**2).sum(axis=0)
        + state.sensitivity[0] ** 2
        + squared_steps(state.sensitivity) / state.coefficient_drift[1]
        + (model.prior.scale / state.loading_drift).sum(axis=0)
    )
    falling = (state.loadings[0] ** 2).sum(axis=0)
    squared = random.chi_squared(for_proposal, 2 * periods + n * (model.prior.dof - 1)) / rising
    accepted = 2 * jnp.log(random.uniform(for_test)) < falling * (1 - 1 / squared)
    return _rescaled(state, small.stored(jnp.where(accepted, jnp.sqrt(squared), 1)))


def sweep(stream: Stream, model: FactorModel, state: FactorState) -> FactorState:
    for_steps, for_scale = stream.split(2)
    return rescale(for_scale, model, six_steps(for_steps, model, state))


def start(stream: Stream, model: FactorModel) -> FactorState:
    """Constant paths, dispersed so that R-hat means something."""
    periods, n = model.values.shape[:2]
    spread = jnp.exp(0.5 * random.normal(stream, (3 * n + 4,)))
    loadings, noise, drift, coefficients = jnp.split(spread, [n, 2 * n, 3 * n + 2])
    flat = jnp.ones((periods, *stream.batch))
    return FactorState(
        factor=0 * flat,
        loadings=0.5 * loadings * flat[:, None],
        persistence=jnp.tanh(0.5 * coefficients[0]) * flat,
        sensitivity=jnp.log(coefficients[1]) * flat,
        noise_variance=0.5 * noise,
        loading_drift=0.01 * drift[:n],
        coefficient_drift=0.01 * drift[n:],
    )


def normalised(model: FactorModel, state: FactorState) -> FactorState:
    """The data cannot tell the factor from its negative: make the mean loading positive."""
    total = (state.loadings * model.observed).sum(axis=(0, 1))
    return _rescaled(state, jnp.where(total < 0, -1.0, 1.0))


def with_shock(model: WithShocks, number: Array) -> WithShocks:
    """The model with one of its draws of the shock, taken in turn."""
    return model._replace(shocks=model.shocks[number % len(model.shocks)][None])  # type: ignore[attr-defined]


FACTOR_SAMPLER = Sampler(start, sweep, normalised, with_shock, bundle=8)


def draw_factor_model(key: Array, model: FactorModel, *, draws: int, thin: int = 1) -> FactorState:
    """One Gibbs chain, along a new first axis. Discard the early draws.

        series[t, i] = loadings[t, i] factor[t] + N(0, noise_variance[i])
        factor[t] = persistence[t] factor[t - 1] + sensitivity[t] shock[t] + N(0, 1)

    Args:
        key: A JAX random key.
        model: From `factor_model`.
        draws: The states to return; static under `jit`.
        thin: The sweeps for each.
    """
    return draw_chain(FACTOR_SAMPLER, key, model, draws, thin)
