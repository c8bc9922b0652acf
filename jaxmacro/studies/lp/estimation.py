"""Estimate all the regressions of a design at once, and say why any cannot be estimated."""

import math
from dataclasses import asdict, dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro import lp
from jaxmacro.errors import InputError
from jaxmacro.lp.inference import ConfidenceSet
from jaxmacro.lp.projection import FORMS, Status
from jaxmacro.numerics.hac import newey_west_root
from jaxmacro.sampling.kernels import kernel
from jaxmacro.studies.common import validate
from jaxmacro.studies.lp.design import Design, Series

LEVELS = (0.68, 0.95)


@dataclass(frozen=True)
class Method:
    horizon: int
    lags: int
    form: str = "level"
    smoothing: float | str = 0.0
    hac_lags: int | None = None

    def __post_init__(self) -> None:
        for name in ("horizon", "lags", *["hac_lags"] * (self.hac_lags is not None)):
            option = f"--{name.replace('_', '-')}"
            object.__setattr__(
                self, name, validate.whole_number(getattr(self, name), option, least=0)
            )
        validate.choice(self.form, "form", FORMS)
        if isinstance(self.smoothing, Real) and 0 <= float(self.smoothing) < math.inf:
            object.__setattr__(self, "smoothing", float(self.smoothing))
        elif self.smoothing != "auto":
            raise InputError(
                f"--smoothing is {self.smoothing!r}. Give 'auto', or a penalty of at least 0."
            )


class Estimates(NamedTuple):
    """Arrays that start with the axes (country, variable, shock) and end with the horizon."""

    value: np.ndarray
    se: np.ndarray
    root: np.ndarray
    """Of the Newey-West covariance, with the periods before the horizon."""
    reduced_form: np.ndarray
    reduced_root: np.ndarray
    first_stage: np.ndarray
    f_statistic: np.ndarray
    sets: ConfidenceSet
    """Anderson-Rubin sets, with the `LEVELS` before the horizon."""
    penalty: np.ndarray
    observations: np.ndarray
    status: np.ndarray


class Fit(NamedTuple):
    design: Design
    method: Method
    estimates: Estimates
    hac_lags: int

    def settings(self) -> dict[str, Any]:
        return asdict(self.method) | {"hac_lags": self.hac_lags}


def _project(series: Series, method: Method) -> lp.Projection:
    return lp.local_projection(
        series.outcome[:, 0],
        series.shock[:, 0],
        horizon=method.horizon,
        instrument=series.instrument[:, 0] if series.instrument.size else None,
        controls=jnp.hstack([series.controls, lp.lagged(series.lagged, method.lags)]),
        form=method.form,
    )


def _infer(projection: lp.Projection, lags: Any, smoothing: Any) -> tuple[Any, ...]:
    penalty = lp.choose_penalty(projection, lags) if smoothing == "auto" else smoothing
    response = lp.smooth(projection, penalty) if smoothing else projection.response
    return (
        response.value,
        lp.standard_errors(response, lags),
        newey_west_root(response.scores, lags),
        projection.reduced_form.value,
        newey_west_root(projection.reduced_form.scores, lags),
        projection.first_stage.value,
        lp.first_stage_f(projection, lags),
        jax.vmap(partial(lp.anderson_rubin, projection, lags))(jnp.array(LEVELS)),
        jnp.full_like(response.value, penalty),
        projection.observations,
        projection.status,
    )


@kernel("method")
def _estimate(series: Series, method: Method) -> tuple[tuple[Any, ...], Array]:
    projections = jax.vmap(partial(_project, method=method))(series)
    # A covariance across regressions needs one bandwidth for them all.
    lags = jnp.ceil(jnp.median(jax.vmap(lp.automatic_lags)(projections.response.scores)))
    lags = lags if method.hac_lags is None else jnp.asarray(method.hac_lags)
    return jax.vmap(partial(_infer, lags=lags, smoothing=method.smoothing))(projections), lags


def estimate(design: Design, method: Method) -> Fit:
    periods = design.series.outcome.shape[1]
    if method.horizon + method.lags + 4 >= periods:
        raise InputError(
            f"{periods} periods are too few for {method.lags} lags and horizons up to "
            f"{method.horizon}. Use a longer sample, fewer lags or fewer horizons."
        )
    arrays, lags = _estimate(design.series, method)
    shape = tuple(map(len, design.labels.values()))
    estimates = Estimates(*jax.tree.map(lambda x: x.reshape(shape + x.shape[1:]), arrays))
    _refuse_failures(design, estimates)
    return Fit(design, method, estimates, int(lags))


def _refuse_failures(design: Design, estimates: Estimates) -> None:
    if not estimates.status.any():
        return
    first = tuple(np.argwhere(estimates.status)[0])
    country, variable, shock = (names[i] for names, i in zip(design.labels.values(), first))  # noqa: B905
    instruments = design.roles.instruments
    source = f"instrument {instruments[first[2]]}" if instruments else f"shock {shock}"
    unvarying = "has no variation beyond the controls. Use a sample in which it varies"
    problem = {
        Status.TOO_FEW_OBSERVATIONS: f"{estimates.observations[first]} observations are too few "
        "for the regressors. Use a longer sample, fewer lags or fewer horizons",
        Status.CONSTANT_INSTRUMENT: f"the {source} {unvarying}, or leave it out",
        Status.CONSTANT_SHOCK: f"the shock {shock} {unvarying}, or leave it out",
        Status.COLLINEAR_CONTROLS: "the controls and lags are collinear. Remove one that is "
        "constant or that repeats others",
    }[Status(estimates.status[first])]
    raise InputError(
        f"The response of {variable} to {shock} ({country}, horizon {first[3]}) cannot be "
        f"estimated: {problem}."
    )
