"""Many local projections at once, with their inference, and draws of their responses."""

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float, UInt32

from jaxmacro.lp.inference import ConfidenceSet, anderson_rubin, first_stage_f, standard_errors
from jaxmacro.lp.projection import Projection, lagged, local_projection
from jaxmacro.lp.smoothing import choose_penalty, smooth
from jaxmacro.numerics.hac import automatic_lags, newey_west_root
from jaxmacro.numerics.random import Stream, normal

LEVELS = (0.68, 0.95)


class Series(NamedTuple):
    """Arrays by country, variable, shock, period and column, with NaN where a value is missing."""

    outcome: np.ndarray
    shock: np.ndarray
    instrument: np.ndarray
    controls: np.ndarray
    lagged: np.ndarray


class Method(NamedTuple):
    horizon: int
    lags: int
    form: str
    smoothing: float | str | None
    """A penalty, "auto", or None for no smoothing."""
    hac_lags: int | None


class Estimates(NamedTuple):
    """Arrays that start with the axes (country, variable, shock) and end with the horizon."""

    value: Any
    se: Any
    root: Any
    """Of the Newey-West covariance, with the periods before the horizon."""
    reduced_form: Any
    reduced_root: Any
    first_stage: Any
    f_statistic: Any
    sets: ConfidenceSet
    """Anderson-Rubin sets, with the `LEVELS` before the horizon."""
    penalty: Any
    observations: Any
    status: Any


def _project_all(series: Series, method: Method) -> Projection:
    """With all regressions on one first axis."""

    def project(own: Series) -> Projection:
        return local_projection(
            own.outcome[:, 0],
            own.shock[:, 0],
            horizon=method.horizon,
            instrument=own.instrument[:, 0] if own.instrument.size else None,
            controls=jnp.hstack([own.controls, lagged(own.lagged, method.lags)]),
            form=method.form,
        )

    return jax.vmap(project)(jax.tree.map(lambda x: jax.lax.collapse(x, 0, 3), series))


def responses_by_lags(
    series: Series, method: Method, lags: tuple[int, ...]
) -> Float[Array, "lags c v s h"]:
    """The unsmoothed responses with each number of lags, and NaN where there is no estimate."""
    fits = [_project_all(series, method._replace(lags=own)) for own in lags]
    values = jnp.stack([jnp.where(fit.status == 0, fit.response.value, jnp.nan) for fit in fits])
    return values.reshape(len(lags), *series.outcome.shape[:3], -1)


def estimate_all(series: Series, method: Method) -> tuple[Estimates, Array]:
    """The estimates, and the Newey-West lags that they share so as to have a joint covariance."""
    projections = _project_all(series, method)
    lags = jnp.ceil(jnp.median(jax.vmap(automatic_lags)(projections.response.scores)))
    lags = lags if method.hac_lags is None else jnp.asarray(method.hac_lags)
    found = jax.vmap(partial(_infer, lags, method.smoothing))(projections)
    return jax.tree.map(lambda x: x.reshape(series.outcome.shape[:3] + x.shape[1:]), found), lags


def _infer(lags: Array, smoothing: Any, projection: Projection) -> Estimates:
    penalty = choose_penalty(projection, lags) if isinstance(smoothing, str) else smoothing
    response = projection.response if penalty is None else smooth(projection, penalty)
    return Estimates(
        response.value,
        standard_errors(response, lags),
        newey_west_root(response.scores, lags),
        projection.reduced_form.value,
        newey_west_root(projection.reduced_form.scores, lags),
        projection.first_stage.value,
        first_stage_f(projection, lags),
        jax.vmap(partial(anderson_rubin, projection, lags))(jnp.array(LEVELS)),
        jnp.full_like(response.value, 0 if penalty is None else penalty),
        projection.observations,
        projection.status,
    )


def draw_normal(
    keys: UInt32[Array, "s 2"],
    value: Float[Array, "v s h"],
    root: Float[Array, "v s t h"],
    *,
    joint: bool,
    draws: int,
) -> Float[Array, "v h s draws"]:
    """One country's responses. If `joint`, those with the same key are correlated too."""

    def one_shock(key: Array, value: Array, root: Array) -> Array:
        root = root.swapaxes(0, 1).reshape(-1, value.size)
        if not joint:  # a triangular root needs fewer random numbers
            root = jnp.linalg.qr(root, mode="r")
            root *= jnp.copysign(1, jnp.diagonal(root))[:, None]
        noise = normal(Stream.from_key(key, jnp.arange(draws)), (len(root),))
        return value[..., None] + (root.T @ noise).reshape(*value.shape, draws)

    return jax.vmap(one_shock, (0, 1, 1), 2)(keys, value, root)
