"""Auxiliary models: functions from one sample's series, by name, to a vector of statistics."""

from collections.abc import Callable, Sequence
from functools import partial

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float

from jaxmacro.dsge.model import Values
from jaxmacro.errors import InputError

Auxiliary = Callable[[Values], Float[Array, " statistic"]]


def varx(
    endogenous: Sequence[str],
    *,
    exogenous: Sequence[str] = (),
    trend: bool = False,
    variances: bool = True,
) -> Auxiliary:
    """The regression Y_t = A Y_(t-1) + B X_(t-1) + constant (+ trend) + e_t.

    Args:
        endogenous, exogenous: The names of the series in Y and in X.
        trend: Whether it has a linear trend.
        variances: Whether the residuals' variances follow A, row by row, among its statistics.
    """
    names, count = [*endogenous, *exogenous], len(endogenous)
    if not count or len(set(names)) < len(names):
        raise InputError("A VARX needs at least one endogenous series, and each series only once.")
    return partial(_varx_statistics, tuple(names), count, trend, variances)


def _varx_statistics(
    names: Sequence[str], count: int, trend: bool, variances: bool, series: Values
) -> Array:
    """The first `count` of the names are endogenous."""
    levels = jnp.stack([series[name] for name in names])
    periods = levels.shape[1] - 1
    freedom = periods - len(names) - 1 - trend
    if freedom < 1:
        raise InputError(
            f"{periods + 1} periods are too few for a VARX in {len(names)} series. "
            "Give a longer sample, or fewer series."
        )
    basis = np.linalg.qr(np.vander(np.arange(periods, dtype=float), 1 + trend))[0]
    sample = jnp.vstack([levels[:, :-1], levels[:count, 1:]])
    sample = sample - (sample @ basis) @ basis.T
    products, split = sample @ sample.T, len(names)
    cross = products[:split, split:]
    slopes = jnp.linalg.solve(products[:split, :split], cross)
    squares = jnp.diag(products)[split:] - (slopes * cross).sum(axis=0)
    return jnp.concatenate([slopes[:count].T.ravel(), *[squares / freedom] * variances])
