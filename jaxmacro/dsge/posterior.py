"""Bayesian estimation: the posterior mode, and draws by NUTS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.dsge.diagnosis import checked_solution, roots
from jaxmacro.dsge.likelihood import log_likelihood
from jaxmacro.dsge.measurement import Measurement, as_measurement
from jaxmacro.dsge.model import Model
from jaxmacro.dsge.one_off import solve_once
from jaxmacro.dsge.priors import JointPrior
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.compiler import dense
from jaxmacro.sampling.minimise import Box, minimise, outputs_at
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.sampling.runner import run

LEAST_WARMUP = 40
_MODE_STEPS = 2000


class Posterior(NamedTuple):
    """Draws have the axes chain and draw; `arviz.from_dict` takes `draws` as a posterior."""

    draws: dict[str, np.ndarray]
    log_density: np.ndarray  # log likelihood plus log prior
    diverging: np.ndarray
    gradients: np.ndarray  # evaluations spent on each draw
    mode: dict[str, float]
    log_density_at_mode: float
    log_likelihood_at_mode: float


@dataclass(eq=False)
class Density:
    """The log posterior, as a function of parameters that are freed of their bounds."""

    model: Model
    prior: JointPrior
    observations: np.ndarray
    measurement: Measurement

    def parts(self, free: Array) -> tuple[Array, Array, Array]:
        """The log likelihood, the log prior and the log determinant of the map."""
        values, stretch = self.prior.constrain(free)
        params = dict(zip(self.prior.names, jnp.unstack(values), strict=True))
        fit = log_likelihood(self.model, params, self.observations, observed=self.measurement)
        return fit, self.prior.log_densities(values).sum(), stretch

    def __call__(self, free: Array) -> Array:
        total = jnp.stack(self.parts(free)).sum()
        return jnp.where(jnp.isfinite(total), total, -jnp.inf)


def _weighted(density: Density, weights: Any, free: Array) -> tuple[Array, Array]:
    return jax.value_and_grad(lambda at: jnp.stack(density.parts(at)) @ weights)(free)


@dense
def _constrained(prior: JointPrior, free: Array) -> tuple[Array, Array]:
    return jax.vmap(prior.constrain)(free)


def _peak(density: Density, start: np.ndarray, weights: np.ndarray) -> np.ndarray:
    bounded = np.isfinite(density.prior.lower) | np.isfinite(density.prior.upper)
    reach = np.where(bounded, 25, 100 * (1 + np.abs(start)))
    box = Box(start - reach, start + reach)
    downhill = partial(_weighted, density, -weights)
    return minimise(downhill, start[None], box, steps=_MODE_STEPS, tolerance=1e-11)[0].point


def _checked_start(
    model: Model, prior: JointPrior, start: Mapping[str, float], measurement: Measurement
) -> dict[str, Any]:
    model.calibration(dict.fromkeys([*prior.names, *start], np.nan))  # the names must exist
    values: Any = {name: start.get(name, model.parameters[name]) for name in prior.names}
    if unset := [name for name, value in values.items() if value is None]:
        raise InputError(f"There is no starting value for {listing(unset)}. Give one.")
    prior.unconstrain(np.array(list(values.values()), dtype=float))
    try:
        sizes = np.abs(checked_solution(model, values).shock_factor).sum(axis=1)
    except InputError as error:
        raise InputError(f"Estimation cannot begin at the starting values. {error}") from None
    pairs = zip(model.shocks, sizes, strict=True)
    measurement.check_count([name for name, size in pairs if size or f"stderr_{name}" in values])
    return values


def estimate(
    model: Model,
    priors: Mapping[str, Any],
    observations: np.ndarray,
    *,
    observed: Sequence[str] | Measurement,
    start: Mapping[str, float] | None = None,
    draws: int = 250,
    chains: int = 4,
    warmup: int = 200,
    acceptance: float = 0.8,
    seed: int = 0,
    advance: Advance = no_progress,
) -> Posterior:
    """Sample the posterior, which is zero wherever the model is not determinate.

    log p(params | data) = log_likelihood(params) + the sum of the log priors + a constant

    Args:
        model, observations, observed: As in `log_likelihood`.
        priors: A numpyro distribution, or a `Prior` with bounds, for each estimated parameter.
        start: Where the search for the mode begins; by default the calibration.
        draws, chains, warmup: Each chain keeps `draws` transitions, after `warmup` others.
        acceptance: The rate that warm-up aims at. A higher one gives fewer divergences.
        seed, advance: Of the random numbers; a function that is told of finished transitions.
    """
    from jaxmacro.sampling.nuts import sample_nuts  # blackjax is slow to load

    if warmup < LEAST_WARMUP or min(draws, chains) < 1 or not 0 < acceptance < 1:
        raise InputError(
            f"Sampling needs a warmup of at least {LEAST_WARMUP}, a draw, a chain, and an "
            "acceptance between 0 and 1. Correct the one that is not."
        )
    prior, measurement = JointPrior(priors), as_measurement(observed)
    values = _checked_start(model, prior, start or {}, measurement)
    moduli = roots(model, solve_once(model, values))
    has_unit_root = (np.abs(moduli - 1) <= abs(model.unit_root_tolerance)).any()
    if measurement.start == "diffuse" and not has_unit_root:
        measurement = replace(measurement, start="stationary")
    density = Density(model, prior, np.asarray(observations, dtype=float), measurement)
    free = prior.unconstrain(np.array(list(values.values()), dtype=float))

    def evaluate(free: np.ndarray, weights: tuple = (1.0, 1.0, 1.0)) -> tuple[Any, Any]:
        return outputs_at(partial(_weighted, density, np.array(weights)), free, steps=_MODE_STEPS)

    if not all(np.isfinite(part).all() for part in evaluate(free)):
        raise InputError(
            "The likelihood is zero at the starting values: the model ties "
            f"{listing(measurement.observed)} together exactly, or no shock moves one of them. "
            "Observe other variables, or add measurement errors."
        )
    centre = _peak(density, free, np.ones(3))
    mode = _peak(density, centre, np.array([1.0, 1.0, 0.0]))
    found = sample_nuts(
        density,
        evaluate,
        centre,
        chains=chains,
        draws=draws,
        warmup=warmup,
        seed=seed,
        target=acceptance,
        advance=advance,
    )
    points, stretch = run(_constrained, prior, np.vstack([mode, *found.position]))
    return Posterior(
        draws=dict(zip(prior.names, points[1:].T.reshape(-1, chains, draws), strict=True)),
        log_density=found.log_density - stretch[1:].reshape(chains, draws),
        diverging=found.diverging,
        gradients=found.gradients,
        mode=dict(zip(prior.names, map(float, points[0]), strict=True)),
        log_density_at_mode=float(evaluate(mode, (1.0, 1.0, 0.0))[0]),
        log_likelihood_at_mode=float(evaluate(mode, (1.0, 0.0, 0.0))[0]),
    )
