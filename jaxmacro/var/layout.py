"""The VAR as a regression, Y = X B + U, and the statistics that its likelihood depends on.

Given NumPy arrays, the functions that prepare data stay in NumPy and compile nothing.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Bool, Float


class Layout(NamedTuple):
    """The shape of a VAR; pass it to `jit` as a static argument.

    B has one column an equation. Its rows are lag 1 of every variable, then lag 2 and so on, then
    the `exogenous` regressors, of which the constant is one. The last `foreign` variables are
    block exogenous: lags of the others, the home variables, are left out of their equations.
    """

    variables: int
    lags: int
    exogenous: int = 1
    foreign: int = 0

    @property
    def home(self) -> int:
        return self.variables - self.foreign

    @property
    def regressors(self) -> int:
        return self.variables * self.lags + self.exogenous

    def periods_needed(self, shrinks: bool) -> int:
        """A conjugate prior `shrinks`, and can do with fewer periods than regressors."""
        estimated = self.lags + self.exogenous + 1 if shrinks else self.regressors + self.variables
        return self.lags + 1 + estimated

    @property
    def free(self) -> Bool[np.ndarray, "regressor equation"]:
        """The coefficients that block exogeneity leaves in."""
        is_home = np.arange(self.variables) < self.home
        home_lag = np.concatenate([np.tile(is_home, self.lags), np.zeros(self.exogenous, bool)])
        return ~np.outer(home_lag, ~is_home)


class Sample(NamedTuple):
    """All that estimation needs of the data, in a shape that is the same for any sample length."""

    factor: Float[Array, "column column"]
    """Upper triangular R with R'R = [X Y]'[X Y]."""
    periods: Float[Array, ""]


def regression_form(
    series: Float[Array, "time variable"], exogenous: Float[Array, "time exogenous"], lags: int
) -> tuple[Float[Array, "period regressor"], Float[Array, "period variable"]]:
    """X and Y. The first `lags` periods are initial conditions."""
    lagged = [series[lags - lag : len(series) - lag] for lag in range(1, lags + 1)]
    xp = series.__array_namespace__()
    return xp.concatenate([*lagged, exogenous[lags:]], axis=1), series[lags:]


def triangular_factor(rows: Float[Array, "row column"]) -> Float[Array, "column column"]:
    """Upper triangular R with R'R = rows' rows and no negative diagonal element."""
    xp, shortfall = rows.__array_namespace__(), max(rows.shape[1] - rows.shape[0], 0)
    factor = xp.linalg.qr(xp.pad(rows, ((0, shortfall), (0, 0))), mode="r")
    return factor * xp.where(xp.diag(factor) < 0, -1, 1)[:, None]


def summarise_sample(
    series: Float[Array, "time variable"],
    exogenous: Float[Array, "time exogenous"],
    *,
    lags: int,
    weights: Float[Array, " time"] | None = None,
) -> Sample:
    """Reduce data to the triangular factor of [X Y], and the number of periods.

    Args:
        series: The variables. The first `lags` periods are initial conditions.
        exogenous: Further regressors. For a constant, a column of ones.
        lags: Those of the VAR.
        weights: One over the scale of each period's shocks. Zero leaves its equation out.
    """
    x, y = regression_form(series, exogenous, lags)
    xp = x.__array_namespace__()
    used = np.ones(len(y)) if weights is None else weights[lags:]
    factor = triangular_factor(xp.hstack([x, y]) * used[:, None])
    return Sample(factor, xp.asarray((used > 0).sum(), float))


def lag_matrices(
    coefs: Float[Array, "regressor equation *batch"], lags: int
) -> Float[Array, "lag equation variable *batch"]:
    """A_1 to A_p of y_t = A_1 y_(t-1) + ... + A_p y_(t-p) + ..."""
    n = coefs.shape[1]
    return jnp.swapaxes(coefs[: lags * n].reshape(lags, n, *coefs.shape[1:]), 1, 2)
