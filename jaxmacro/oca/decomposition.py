"""How much of a country's growth each kind of shock explains (the paper's 3.3 and 3.4)."""

import jax.numpy as jnp
from jaxtyping import Array, Float

from jaxmacro.numerics import small
from jaxmacro.var.responses import shock_contributions, structural_shocks

SHARES = ("local", "symmetric_euro_area", "symmetric_global", "asymmetric_common", "symmetric")


def shock_shares(
    home: Float[Array, "shock *rest"], rest: Float[Array, "shock *rest"]
) -> tuple[Float[Array, "*rest"], ...]:
    """The `SHARES`, from contributions to growth at home and in the rest of the union.

    The shocks come in thirds: local, union-wide, global. A common shock is symmetric in a period
    if it moves both the same way.
    """
    third, size = len(home) // 3, jnp.abs(home)
    same_way = home * rest > 0
    symmetric, asymmetric = jnp.where(same_way, size, 0), jnp.where(same_way, 0, size)
    parts = size[:third], symmetric[third:-third], symmetric[-third:], asymmetric[third:]
    local, union, world, opposed = map(small.total, parts)
    return tuple(part / small.total(size) for part in (local, union, world, opposed, union + world))


def growth_shares(
    coefs: Float[Array, "regressor equation *batch"],
    impact: Float[Array, "variable shock *batch"],
    series: Float[Array, "time variable"],
    *,
    lags: int,
    span: int,
) -> tuple[Float[Array, "period *batch"], ...]:
    """The `SHARES` of growth over `span` periods, from the first complete sum on."""
    both_gdps = 0, len(impact) // 3
    shocks = structural_shocks(coefs, impact, series, jnp.ones((len(series), 1)), lags=lags)
    paths = shock_contributions(coefs, impact, shocks, lags=lags, variables=both_gdps)
    over_span = sum(paths[shift : len(paths) - span + 1 + shift] for shift in range(span))
    return shock_shares(*jnp.moveaxis(over_span, 0, 2))
