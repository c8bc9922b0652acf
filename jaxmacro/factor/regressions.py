"""Each series on its own, without a factor: the paper's equation (11).

    y[t, i] = persistence[i] y[t - 1, i] + sensitivity[t, i] e[t] + N(0, noise_variance[i])

The sensitivity is a random walk, and the priors are those of the factor model. Series do not
interact, so they form one more batch axis.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.factor.gibbs import squared_steps, with_shock
from jaxmacro.factor.model import FactorModel, VariancePrior
from jaxmacro.numerics import random
from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.simulation_smoother import draw_random_walk
from jaxmacro.sampling.gibbs import Sampler


class Regressions(NamedTuple):
    """Values and their lags are zero, as is `observed`, where either is missing."""

    values: Float[Array, "period series *batch"]
    lagged: Float[Array, "period series *batch"]
    observed: Float[Array, "period series *batch"]
    shocks: Float[Array, "draw period *batch"]
    prior: VariancePrior


class RegressionState(NamedTuple):
    sensitivity: Float[Array, "period series *batch"]
    persistence: Float[Array, "series *batch"]
    noise_variance: Float[Array, "series *batch"]
    drift: Float[Array, "series *batch"]


def regressions_of(model: FactorModel) -> Regressions:
    """The regressions on a factor model's data, with its prior."""
    lagged, had = (np.pad(part[:-1], ((1, 0), (0, 0))) for part in (model.values, model.observed))
    both = model.observed * had
    return Regressions(both * model.values, both * lagged, both, model.shocks, model.prior)


def sweep(stream: Stream, model: Regressions, state: RegressionState) -> RegressionState:
    for_path, for_persistence, for_variances = stream.split(3)
    periods, n = model.values.shape[:2]
    shock, weight = model.observed * model.shocks[0][:, None], 1 / state.noise_variance
    sensitivity = draw_random_walk(
        random.normal(for_path, (periods, n)),
        weight * shock**2,
        weight * shock * (model.values - state.persistence * model.lagged),
        step_precision=1 / state.drift,
        start_precision=1.0,
    )
    rest = model.values - sensitivity * shock
    precision = 1 + weight * (model.lagged**2).sum(axis=0)
    persistence = weight * (model.lagged * rest).sum(axis=0) / precision
    persistence += random.normal(for_persistence, (n,)) / jnp.sqrt(precision)

    squares = ((rest - persistence * model.lagged) ** 2).sum(axis=0), squared_steps(sensitivity)
    counts = model.observed.sum(axis=0), jnp.full_like(persistence, periods - 1)
    variances = model.prior.scale + jnp.stack(squares)
    variances /= random.chi_squared(for_variances, model.prior.dof + jnp.stack(counts))
    return RegressionState(sensitivity, persistence, *variances)


def start(stream: Stream, model: Regressions) -> RegressionState:
    persistence, noise, drift = 0.5 * random.normal(stream, (3, model.values.shape[1]))
    variances = 0.5 * jnp.exp(noise), 0.01 * jnp.exp(drift)
    return RegressionState(jnp.zeros_like(model.values), persistence, *variances)


REGRESSION_SAMPLER = Sampler(start, sweep, given=with_shock, bundle=8)
