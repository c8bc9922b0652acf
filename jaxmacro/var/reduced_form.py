"""A draw of a VAR's reduced form, and the view of it that identification takes."""

from typing import NamedTuple

import numpy as np
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.var.layout import Layout


class ReducedForm(NamedTuple):
    coefs: Float[Array, "*draw regressor equation"]
    root: Float[Array, "*draw variable variable"]
    """Upper triangular root of the error covariance."""

    @property
    def covariance(self) -> Float[Array, "*draw variable variable"]:
        return self.root @ self.root.mT


class Dynamics(NamedTuple):
    """What responses depend on, with the batch axes last."""

    coefs: Float[Array, "regressor equation *batch"]
    lag_sum: Float[Array, "variable equation *batch"]
    """The coefficients summed over the lags."""
    root: Float[Array, "variable variable *batch"]


def dynamics_of(
    coefs: Float[Array, "regressor equation *batch"],
    root: Float[Array, "variable variable *batch"],
    layout: Layout,
) -> tuple[Dynamics, Dynamics]:
    """The home block alone, and the whole VAR. `root` must be upper triangular."""
    n, h = layout.variables, layout.home
    lag_sum = small.total(coefs[: n * layout.lags].reshape(layout.lags, n, *coefs.shape[1:]))
    home_lags = np.flatnonzero(np.arange(n * layout.lags) % n < h)
    alone = Dynamics(coefs[home_lags, :h], lag_sum[:h, :h], root[:h, :h])
    return alone, Dynamics(coefs, lag_sum, root)
