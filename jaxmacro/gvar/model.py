"""The shape of a global VAR: which series each unit's equations use.

A unit is a country, a common block or a dominant unit. With x its own variables, x* its foreign
variables and d a trend or a constant, its model in error-correction form is

    dx_t = c + alpha beta' (x, x*, d)_(t-1) + L_0 dx*_t + lags of dx and dx* + e_t.

At full rank this is the VARX*(p, q) in levels, and at rank zero a model in differences. The global
vector y holds all own variables, and z = (y, links @ y) adds all foreign ones.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.numerics.target import for_accelerator

RESTRICTED_CONSTANT, CONSTANT, RESTRICTED_TREND = 2, 3, 4
"""The deterministic cases, as Pesaran, Shin and Smith (2000) number them."""
PAD = -1


class Unit(NamedTuple):
    """One country, common block or dominant unit."""

    variables: tuple[int, ...]
    """Positions in the global vector."""
    foreign: tuple[int, ...] = ()
    """Rows of the link matrix."""
    lags: int = 1
    foreign_lags: int = 1
    """Both orders are those of the model in levels."""
    rank: int | None = None
    """None is full rank: least squares in levels."""
    case: int = RESTRICTED_TREND
    dominant: bool = False
    """A dominant unit does not react to its foreign variables within the period."""

    @property
    def order(self) -> int:
        return max(self.lags, self.foreign_lags if self.foreign else 1)

    @property
    def regressors(self) -> int:
        foreign = len(self.foreign) * (self.foreign_lags + (not self.dominant))
        return len(self.variables) * self.lags + foreign + 1 + (self.case == RESTRICTED_TREND)

    @property
    def least_periods(self) -> int:
        """After the lags, for a covariance of full rank."""
        return self.regressors + len(self.variables) + 1


class Model(NamedTuple):
    """All units in one padded batch. The first three arrays hold positions in z, or `PAD`."""

    own: Int[np.ndarray, "unit equation"]
    levels: Int[np.ndarray, "unit level"]
    changes: Int[np.ndarray, "unit change"]
    change_lag: Int[np.ndarray, "unit change"]
    rank: Int[np.ndarray, " unit"]
    case: Int[np.ndarray, " unit"]
    first: Int[np.ndarray, " unit"]
    """The first period that is fitted."""
    unit_of: Int[np.ndarray, " variable"]
    equation_of: Int[np.ndarray, " variable"]
    reaches: Bool[np.ndarray, "lag variable"]
    """Whether a variable's equation in levels goes back 1, 2, ... periods."""
    states: Int[np.ndarray, " state"]
    """Those of `dynamics` that are in use, among one for each lag and variable."""
    period_weights: Float[Array, " #time"] | Float[np.ndarray, " #time"]

    @property
    def lags(self) -> int:
        return len(self.reaches)

    @property
    def same_unit(self) -> Bool[np.ndarray, "variable variable"]:
        return self.unit_of[:, None] == self.unit_of

    def row_weights(self, periods: int) -> Float[Array, "unit time"]:
        """The factor on each period's row in each unit's regression."""
        return (jnp.arange(periods) >= self.first[:, None]) * self.period_weights

    def by_variable(self, padded: Float[Array, "unit equation *rest"]) -> Float[Array, "k *rest"]:
        return padded[self.unit_of, self.equation_of]

    def block_diagonal(self, blocks: Float[Array, "unit equation equation"]) -> Float[Array, "k k"]:
        return self.by_variable(blocks)[:, self.equation_of] * self.same_unit


def padded(rows: Sequence[Sequence[int]], fill: int = PAD) -> Int[np.ndarray, "row column"]:
    width = max(1, *map(len, rows))
    return np.array([[*row, *[fill] * (width - len(row))] for row in rows])


def build_model(
    units: Sequence[Unit],
    *,
    first: int | None = None,
    period_weights: Float[Array | np.ndarray, " time"] | None = None,
) -> Model:
    """Pad the units into one batch.

    Args:
        units: Each position of the global vector belongs to one of them.
        first: The first period to fit. By default the first that the countries' longest lag
            allows; a dominant unit with longer lags starts later.
        period_weights: w_t multiplies period t's row in every regression, so its errors have
            1 / w_t times the usual deviation. Zero leaves the period out.
    """
    size = sum(len(unit.variables) for unit in units)
    if sorted(v for unit in units for v in unit.variables) != list(range(size)):
        raise ValueError("Each position of the global vector must belong to exactly one unit.")
    if first is None:
        first = max((unit.order for unit in units if not unit.dominant), default=1)
    unit_of, equation_of = np.zeros((2, size), int)
    levels, changes = [], []
    for number, unit in enumerate(units):
        own, foreign = list(unit.variables), [size + row for row in unit.foreign]
        unit_of[own], equation_of[own] = number, range(len(own))
        levels.append(own + foreign)
        changes.append(
            [(z, lag) for lag in range(unit.dominant, unit.foreign_lags) for z in foreign]
            + [(z, lag) for lag in range(1, unit.lags) for z in own]
        )
    orders = np.array([unit.order for unit in units])
    ranks = np.array([len(u.variables) if u.rank is None else u.rank for u in units])
    reaches = np.arange(orders.max())[:, None] < orders[unit_of]
    return Model(
        own=padded([unit.variables for unit in units]),
        levels=padded(levels),
        changes=padded([[z for z, _ in terms] for terms in changes]),
        change_lag=padded([[lag for _, lag in terms] for terms in changes], 0),
        rank=ranks,
        case=np.array([unit.case for unit in units]),
        first=np.maximum(orders, first),
        unit_of=unit_of,
        equation_of=equation_of,
        reaches=reaches,
        states=np.flatnonzero(np.vstack([equation_of < ranks[unit_of], reaches[1:]])),
        period_weights=np.ones(1) if period_weights is None else period_weights,
    )


def foreign_variables(
    series: Float[Array, "time variable"],
    links: Float[Array, "*time foreign variable"],
    *,
    chain_to: Float[Array, "foreign variable"] | None = None,
) -> Float[Array, "time foreign"]:
    """Weighted averages of the partners' variables, x*_t = W_t y_t. NumPy arrays stay in NumPy.

    Args:
        series: The global vector y.
        links: W, fixed or each period's own.
        chain_to: Average the changes, and cumulate them to end at the level that these fixed
            links give. Under weights that change, an average of levels jumps by amounts that
            depend on the series' base years.
    """
    if links.ndim == 2:
        return series @ links.T
    if chain_to is None:
        return (links @ series[:, :, None])[..., 0]
    xp = series.__array_namespace__()
    changes = foreign_variables(xp.diff(series, axis=0, prepend=series[:1]), links)
    path = xp.cumsum(changes, axis=0)
    return path - path[-1] + chain_to @ series[-1]


def with_padding(rows: Float[Array, "row column"]) -> Float[Array, "row+1 column"]:
    """Append the row of zeros that `PAD` points to."""
    return jnp.pad(rows, ((0, 1), (0, 0)))


def each(function: Callable[..., Any], *batch: Any) -> Any:
    """Map over units or draws: all at once on an accelerator, and in turn on a CPU.

    There a loop skips the work that `lax.cond` finds needless, and batched LAPACK calls are slow.
    """
    if for_accelerator():
        return jax.vmap(function)(*batch)
    return jax.lax.map(lambda item: function(*item), batch)


def draw_numbers(draws: int | Int[Array, " draw"]) -> Int[Array, " draw"]:
    return jnp.asarray(draws) if jnp.ndim(draws) else jnp.arange(draws)
