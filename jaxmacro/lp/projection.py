"""Local projections (Jordà 2005), plain or with an external instrument (Stock and Watson 2018).

    outcome[t + h] = response[h] * shock[t] + constant + controls[t] @ coefficients + error

NaN marks a missing value. Each horizon uses the periods in which all its terms are present.
"""

from enum import IntEnum
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float, Int

from jaxmacro.errors import InputError, suggest
from jaxmacro.numerics import small

FORMS = ("level", "change", "cumulative", "multiplier")
_NEGLIGIBLE = 1e-20  # of a series' sum of squares: what rounding leaves of an exact fit
_SPARE_OBSERVATIONS = 3


class Status(IntEnum):
    OK = 0
    TOO_FEW_OBSERVATIONS = 1
    CONSTANT_INSTRUMENT = 2
    CONSTANT_SHOCK = 3
    COLLINEAR_CONTROLS = 4


class Estimate(NamedTuple):
    value: Float[Array, " h"]
    scores: Float[Array, "t h"]
    """Each period's contribution to the estimation error, from which covariances follow."""


class Projection(NamedTuple):
    response: Estimate
    reduced_form: Estimate
    """The effect of the instrument on the outcome."""
    first_stage: Estimate
    """The effect of the instrument on the shock; one without an instrument."""
    information: Float[Array, " h"]
    """The sum of squares of the fitted shock, net of the controls."""
    observations: Int[Array, " h"]
    status: Int[Array, " h"]
    """Zero, or why this horizon has no estimate: a value of `Status`."""


def lagged(series: Float[ArrayLike, "t *k"], lags: int) -> Float[Array, "t columns"]:
    """The controls series[t - 1], ..., series[t - lags] side by side, with NaN before the start.

    Args:
        series, lags: One series or several, and the static number of lags.
    """
    earlier = _shifted(jnp.asarray(series, float), -np.arange(1, lags + 1))
    periods = earlier.shape[1]
    return jnp.moveaxis(earlier, 0, 1).reshape(periods, earlier.size // periods)


def _shifted(series: Array, leads: np.ndarray) -> Float[Array, "leads t *k"]:
    rows = leads[:, None] + np.arange(len(series))
    inside = (rows >= 0) & (rows < len(series))
    return jnp.where(small.unbatched(inside, series.ndim - 1), series[rows * inside], jnp.nan)


def local_projection(
    outcome: Float[ArrayLike, " t"],
    shock: Float[ArrayLike, " t"],
    *,
    horizon: int,
    instrument: Float[ArrayLike, " t"] | None = None,
    controls: Float[ArrayLike, "t k"] | None = None,
    form: str = "level",
) -> Projection:
    """Fit outcome[t + h] = response[h] shock[t] + constant + controls[t] @ b, for each h.

    Args:
        outcome, shock, horizon: Two series, with NaN where missing, and the static last h.
        instrument: Without one the shock is taken to be exogenous.
        controls: Regressors beside the constant, which is always there.
        form: The left-hand side: the outcome's "level", its "change" since the period before the
            shock, or its "cumulative" sum. A "multiplier" cumulates the shock as well.
    """
    if form not in FORMS:
        raise InputError(f"form cannot be '{form}'. {suggest(form, FORMS)}")
    y, x = jnp.asarray(outcome, float), jnp.asarray(shock, float)
    leads = np.arange(horizon + 1)
    left = _shifted(y, leads)
    if form == "change":
        left -= _shifted(y, np.array([-1]))
    elif form != "level":
        left = left.cumsum(0)
    right = _shifted(x, leads).cumsum(0) if form == "multiplier" else jnp.tile(x, (len(leads), 1))
    source = right if instrument is None else jnp.broadcast_to(instrument, right.shape)
    regressors = jnp.ones((len(y), 1))
    if controls is not None:
        regressors = jnp.column_stack([regressors, jnp.asarray(controls)])
    fits = jax.vmap(_one_horizon, (0, None))(jnp.stack([left, right, source], -1), regressors)
    return jax.tree.map(jnp.transpose, fits)


def _one_horizon(series: Float[Array, "t 3"], controls: Float[Array, "t k"]) -> Projection:
    """Two-stage least squares on the outcome, shock and instrument, net of the controls."""
    present = ~(jnp.isnan(series).any(1) | jnp.isnan(controls).any(1))[:, None]
    series, controls = jnp.where(present, series, 0), jnp.where(present, controls, 0)
    basis, triangle = jnp.linalg.qr(controls)
    residuals = jnp.where(present, series - basis @ (basis.T @ series), 0)
    y, x, z = residuals.T

    def slope(left: Array, right: Array) -> Estimate:
        value = z @ left / (z @ right)
        return Estimate(value, z * (left - value * right) / (z @ right))

    explained = (residuals**2).sum(0) <= _NEGLIGIBLE * (series**2).sum(0)
    own_parts = jnp.diagonal(triangle) ** 2
    failures = [
        present.sum() < controls.shape[1] + 1 + _SPARE_OBSERVATIONS,
        explained[2],
        explained[1],
        (own_parts <= _NEGLIGIBLE * (controls**2).sum(0)[: len(own_parts)]).any(),
    ]
    status = jnp.select(failures, [int(failure) for failure in Status if failure])
    information = (z @ x) ** 2 / (z @ z)
    return Projection(slope(y, x), slope(y, z), slope(x, z), information, present.sum(), status)
