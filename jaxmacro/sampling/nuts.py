"""The No-U-Turn sampler of blackjax, warmed up from the normal approximation at the mode.

Warm-up and sampling share one compiled kernel. Between windows the chains pool their draws into
one dense metric.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from blackjax.adaptation.step_size import DualAveragingAdaptationState, dual_averaging_adaptation
from blackjax.mcmc import hmc, nuts
from jax import lax
from jaxtyping import Array

from jaxmacro.sampling.chains import run_chains
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.host_random import host_generator
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import Advance, no_progress

CHUNK = 10  # transitions in one call
MAX_DOUBLINGS = 8
WINDOWS = (0.15, 0.25, 0.4, 0.2)  # shares of the warm-up; the middle ones estimate the metric

ValueAndGradient = Callable[[np.ndarray], tuple[Any, np.ndarray]]


class Draws(NamedTuple):
    """Arrays whose first axes are chain and draw."""

    position: np.ndarray
    log_density: np.ndarray
    diverging: np.ndarray
    gradients: np.ndarray  # evaluations spent on the draw


class _Chain(NamedTuple):
    key: Any
    transitions: Any
    point: hmc.HMCState
    step_size: DualAveragingAdaptationState
    metric: Any
    adapting: Any


@dense
def _advance(log_density: Callable[[Array], Array], target: float, chain: _Chain) -> tuple:
    _, adapt, _ = dual_averaging_adaptation(target)

    def transition(chain: _Chain, _: None) -> tuple[_Chain, Draws]:
        sizes = chain.step_size
        size = jnp.exp(jnp.where(chain.adapting, sizes.log_step_size, sizes.log_step_size_avg))
        key = jax.random.fold_in(chain.key, chain.transitions)
        point, info = nuts.build_kernel()(
            key, chain.point, log_density, size, chain.metric, MAX_DOUBLINGS
        )
        adapted = adapt(sizes, info.acceptance_rate)
        sizes = jax.tree.map(lambda new, old: jnp.where(chain.adapting, new, old), adapted, sizes)
        moved = chain._replace(transitions=chain.transitions + 1, point=point, step_size=sizes)
        return moved, Draws(
            point.position, point.logdensity, info.is_divergent, info.num_integration_steps
        )

    return lax.scan(transition, chain, length=CHUNK)


def normal_approximation(evaluate: ValueAndGradient, mode: np.ndarray) -> np.ndarray:
    """The inverse of minus the Hessian, made positive definite, from differences of gradients."""
    step, centre, rows = 1e-5, evaluate(mode)[1], []
    for direction in np.eye(len(mode)):
        for shift in (step, -step):  # the other side, if this one is outside the support
            value, gradient = evaluate(mode + shift * direction)
            if np.isfinite(value) and np.isfinite(gradient).all():
                rows.append((centre - gradient) / shift)
                break
        else:
            rows.append(direction / step**2)
    sizes, axes = np.linalg.eigh((np.array(rows) + np.array(rows).T) / 2)
    return axes / np.maximum(np.abs(sizes), 1e-4) @ axes.T


def _first_point(
    key: np.ndarray, evaluate: ValueAndGradient, mode: np.ndarray, covariance: np.ndarray
) -> hmc.HMCState:
    """A draw from the normal approximation, pulled in until its density is plausible."""
    offset = np.linalg.cholesky(covariance) @ host_generator(key, "start").normal(size=len(mode))
    least = evaluate(mode)[0] - 10 - 2 * len(mode)
    for share in [*0.5 ** np.arange(30), 0]:
        value, gradient = evaluate(position := mode + share * offset)
        if value > least and np.isfinite(gradient).all():
            break
    return hmc.HMCState(position, np.float64(value), gradient)


def _restarted(log_size: float) -> DualAveragingAdaptationState:
    size = np.float64(log_size)
    return DualAveragingAdaptationState(size, size, np.int64(1), np.float64(0), size + math.log(2))


def sample_nuts(
    log_density: Callable[[Array], Array],
    evaluate: ValueAndGradient,
    mode: np.ndarray,
    *,
    chains: int,
    draws: int,
    warmup: int,
    seed: int,
    target: float = 0.8,
    advance: Advance = no_progress,
) -> Draws:
    """`draws` for each chain, after `warmup` transitions that aim at the acceptance rate `target`.

    `evaluate` is the compiled value and gradient of `log_density`, which is static.
    """
    metric = normal_approximation(evaluate, mode)
    keys = [item_key(seed, "nuts", chain) for chain in range(chains)]
    points = [_first_point(key, evaluate, mode, metric) for key in keys]
    states = [
        _Chain(key, np.int64(0), point, _restarted(math.log(0.3)), metric, np.True_)
        for key, point in zip(keys, points, strict=True)
    ]

    def run(length: int) -> Draws:
        shape = chains, length
        positions, counts = np.zeros((*shape, len(mode))), np.zeros(shape, int)
        stored = Draws(positions, np.zeros(shape), np.zeros(shape, bool), counts)
        call = partial(_advance, log_density, target)
        states[:] = run_chains(call, states, stored, chaotic=True, advance=advance)
        return stored

    run_lengths = np.diff(np.round(np.cumsum([0, *WINDOWS]) * warmup)).astype(int)
    for window, length in enumerate(run_lengths):
        positions = run(int(length)).position.reshape(-1, len(mode))
        if 0 < window < len(WINDOWS) - 1:
            weight = len(positions) / (len(positions) + 4 * len(mode))
            metric = weight * np.atleast_2d(np.cov(positions.T)) + (1 - weight) * metric
        size = np.median([state.step_size.log_step_size_avg for state in states])
        adapting = np.bool_(window < len(WINDOWS) - 1)
        shared = {"step_size": _restarted(size), "metric": metric, "adapting": adapting}
        states[:] = [state._replace(**shared) for state in states]
    return run(draws)
