"""Identify one period's draws by signs, with the responses of that period's coefficients."""

from typing import NamedTuple

import jax.numpy as jnp
from jax.typing import ArrayLike
from jaxtyping import Array, Float, Int

from jaxmacro.numerics import small
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import ReducedForm
from jaxmacro.var.responses import impulse_responses
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import draw_admissible


class PeriodShock(NamedTuple):
    """The search succeeded if `found` is the number of draws. The draws after those are NaN."""

    size: Float[Array, " draw"]
    responses: Float[Array, "horizon variable draw"]
    found: Int[Array, ""]
    proposals: Int[Array, ""]


def period_shock(
    key: Array,
    posterior: ReducedForm,
    x: Float[Array, " regressor"],
    y: Float[Array, " variable"],
    *,
    layout: Layout,
    scheme: Scheme,
    shock: int,
    horizon: int,
    draws: int,
    budget: ArrayLike,
) -> PeriodShock:
    """One shock's size, from impact shocks = y - coefs' x, and the responses to it.

    The draws of `posterior` are rotated in turn, so each counts as often as its rotations fit.
    That is the posterior that redrawing both after a failure would give.
    """
    search = draw_admissible(key, posterior, layout, scheme, draws=draws, budget=budget)
    coefs, impact = (jnp.moveaxis(part, 0, -1) for part in (search.coefs, search.impact))
    errors = y[:, None] - jnp.tensordot(x, coefs, axes=1)
    responses = impulse_responses(coefs, impact[:, shock, None], lags=layout.lags, horizon=horizon)
    size = small.solve(impact, errors[:, None])[shock, 0]
    return PeriodShock(size, responses[:, :, 0], search.found, search.proposals)
