"""The residual bootstrap: simulate the solved world again, and estimate every unit again."""

import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Float

from jaxmacro.gvar.estimation import Estimates, estimate
from jaxmacro.gvar.model import Model
from jaxmacro.gvar.solution import Solution, simulate
from jaxmacro.numerics import random
from jaxmacro.numerics.random import Stream


def resample(
    stream: Stream,
    solution: Solution,
    start: Float[Array, "initial variable"],
    residuals: Float[Array, "period variable"],
) -> Float[Array, "replication time variable"]:
    """New samples that follow `start`. Whole periods are drawn, so errors keep their comovement."""
    periods = len(residuals)
    errors = (residuals - residuals.mean(axis=0)) @ solution.multiplier.T
    drawn = (random.uniform(stream, (periods,)) * periods).astype(int)
    paths = jnp.moveaxis(simulate(solution, start, errors[drawn].mT), -1, 0)
    return jnp.concatenate([jnp.broadcast_to(start, (len(paths), *start.shape)), paths], axis=1)


def bootstrap(
    stream: Stream,
    solution: Solution,
    start: Float[Array, "initial variable"],
    residuals: Float[Array, "period variable"],
    links: Float[Array, "foreign variable"],
    model: Model,
) -> Estimates:
    """Estimates for each draw of the stream, on a first axis, at the model's lags and ranks."""
    samples = resample(stream, solution, start, residuals)
    return lax.map(lambda both: estimate(both[0], both[1], model), (samples, samples @ links.T))
