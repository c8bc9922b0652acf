"""A draw of a VAR's reduced form, and the view of it that identification takes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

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
    """What responses depend on, with the batch axes last. The parts are traced only if needed."""

    root: Float[Array, "variable variable *batch"]
    coefs: Callable[[], Float[Array, "regressor equation *batch"]]
    long_run: Callable[[], Float[Array, "variable variable *batch"]]
    """The responses to the columns of `root`, summed over all horizons."""


Blocks = tuple[Callable[[], Dynamics], Callable[[], Dynamics]]
"""The home block alone, and the whole VAR."""


def summed_responses(
    lag_sum: Float[Array, "variable equation *batch"], impact: Float[Array, "variable shock *batch"]
) -> Float[Array, "variable shock *batch"]:
    """(I - A_1 - ... - A_p)^-1 impact, for coefficients that are random."""
    return small.solve(small.identity_like(lag_sum) - small.transpose(lag_sum), impact, pivot=False)


def blocks_of(
    coefs: Float[Array, "regressor equation *batch"],
    root: Float[Array, "variable variable *batch"],
    layout: Layout,
) -> Blocks:
    """`root` must be upper triangular."""
    n = layout.variables
    by_lag = coefs[: n * layout.lags].reshape(layout.lags, n, *coefs.shape[1:])

    def leading(size: int) -> Dynamics:
        lags, own = by_lag[:, :size, :size], root[:size, :size]
        return Dynamics(
            own,
            lambda: lags.reshape(-1, *lags.shape[2:]),
            lambda: summed_responses(small.total(lags), own),
        )

    return partial(leading, layout.home), partial(leading, n)
