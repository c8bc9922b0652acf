"""From annual projections to paths within the year, and the size of their errors."""

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

_PASSES = 6  # each gains a digit or more


def disaggregate(
    history: Float[ArrayLike, "2 n"],
    published: Float[ArrayLike, "years n"],
    growth: Float[ArrayLike, " years"],
) -> Float[Array, "years n"]:
    """An index for the n months or quarters of each year, whose annual averages grow as projected.

    This is Denton's proportional method with the index a year earlier as the indicator: the
    year-on-year rate changes as little as it can, and the seasonal pattern carries over.

    Args:
        history: The index in the two years before the first projected one.
        published: The index in the projected years: values to hold, and after them NaN. The
            first year must have a period left open.
        growth: Percent growth of the annual average; NaN after the last projection.
    """
    history, published, growth = (jnp.asarray(x, float) for x in (history, published, growth))
    years, known, projected = len(growth), ~jnp.isnan(published), ~jnp.isnan(growth)
    totals = history[1].sum() * jnp.cumprod(1 + jnp.nan_to_num(growth) / 100)

    def year_before(index: Array) -> Array:
        return jnp.concatenate([history[1:], index[:-1]])

    # Until the changes are added, each open period keeps the last published ratio to a year before.
    held = jnp.where(known, published, 1)
    ratios = jnp.append(history[1, -1] / history[0, -1], held / year_before(held))
    carried = ratios[jnp.minimum(jnp.arange(1, len(ratios)), known.sum())].reshape(known.shape)

    running = np.tri(known.size)  # sums the changes up to each period

    def improve(_: int, index: Array) -> Array:
        base = year_before(index)
        by_year = (jnp.eye(years)[:, :, None] * base).reshape(years, -1)
        effects = by_year @ running * ~known.ravel() * projected[:, None]
        shortfall = (totals - (base * carried).sum(1)) * projected
        normal = effects @ effects.T + jnp.diag(~projected)
        changes = jnp.linalg.solve(normal, shortfall) @ effects
        return history[1] * jnp.cumprod(carried + (running @ changes).reshape(known.shape), axis=0)

    index = lax.fori_loop(0, _PASSES, improve, history[1] * jnp.cumprod(carried, axis=0))
    # What little is left goes to each year's open periods, so that the averages hold exactly.
    return index + ~known * ((totals - index.sum(1)) * projected / (~known).sum(1))[:, None]


def disaggregate_each(window: Float[Array, "2+years n batch"], growth: Array) -> Array:
    return jax.vmap(disaggregate, -1, -1)(window[:2], window[2:], growth)


def error_curve(
    horizons: Float[ArrayLike, " n"], rmse: Float[ArrayLike, " n"], size: int
) -> Float[Array, " size"]:
    """The least-squares curve a + b log(1 + horizon) at horizons 0 to `size` - 1.

    Args:
        horizons, rmse: The points. The curve stays above half the least error; for one it is flat.
        size: How many values to give. It is static.
    """
    x, y = jnp.log1p(jnp.asarray(horizons, float)), jnp.asarray(rmse, float)
    centred = x - x.mean()
    slope = centred @ y / jnp.maximum(centred @ centred, 1e-12)
    return jnp.maximum(y.mean() + slope * (jnp.log1p(jnp.arange(size)) - x.mean()), y.min() / 2)
