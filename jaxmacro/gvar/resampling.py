"""The residual bootstrap: simulate the solved world again, and estimate every unit again."""

from functools import partial

import jax.numpy as jnp
from jaxtyping import Array, Float, Int

from jaxmacro.gvar.estimation import Estimates, centred, estimate
from jaxmacro.gvar.model import Model, draw_numbers, each
from jaxmacro.gvar.solution import Solution, simulate
from jaxmacro.numerics import random
from jaxmacro.numerics.random import Stream


def resample(
    stream: Stream, solution: Solution, series: Array, residuals: Array, model: Model
) -> Float[Array, "replication time variable"]:
    """New samples that start as `series` does."""
    weights, start = model.row_weights(len(series)).min(axis=0), series[: model.lags]
    fitted = weights > 0
    errors = centred(residuals.T, fitted).T @ solution.multiplier.T
    drawn = (random.uniform(stream, (len(series) - model.lags,)) * fitted.sum()).astype(int)
    errors = errors[jnp.flatnonzero(fitted, size=len(series))][drawn].mT
    errors /= jnp.where(fitted, weights, 1)[model.lags :, None, None]
    paths = jnp.moveaxis(simulate(solution, start, errors), -1, 0)
    return jnp.concatenate([jnp.broadcast_to(start, (len(paths), *start.shape)), paths], axis=1)


def bootstrap(
    key: Array,
    solution: Solution,
    series: Float[Array, "time variable"],
    residuals: Float[Array, "time variable"],
    links: Float[Array, "foreign variable"],
    model: Model,
    *,
    draws: int | Int[Array, " draw"],
) -> Estimates:
    """Estimates, on a first axis, from y_t = sum_l F_l y_(t-l) + a + b t + inv(G) e_s / w_t.

    Each s is drawn from the fitted periods, so errors keep their comovement. w_t is the period's
    weight, or one if it is left out.

    Args:
        key: A JAX random key.
        solution: The model to simulate.
        series: The data, whose first periods start each sample.
        residuals: e, those of the `Estimates`.
        links: They give the samples' foreign variables.
        model: Each sample is estimated at its lags, ranks and weights.
        draws: How many, or their numbers. A draw is the same in any batch.
    """
    stream = Stream.from_key(key, draw_numbers(draws))
    samples = resample(stream, solution, series, residuals, model)
    return each(partial(estimate, model=model), samples, samples @ links.T)
