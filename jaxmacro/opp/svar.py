"""The effects of policy on each member, from SVARs in which a tightening lowers prices.

The union's inflation, growth and policy rate form a VAR of their own, in which signs identify the
shock. Each member's inflation and growth depend on their own lags and on the union's current and
past values, with slopes that are partly pooled. A draw has one shock for all members, and no sign
is imposed on any of them.
"""

import math
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float, Int

from jaxmacro.errors import InputError
from jaxmacro.numerics.random import Stream, normal
from jaxmacro.sampling.compiler import dense
from jaxmacro.var.exact import exact_posterior
from jaxmacro.var.layout import Layout, Sample, summarise_sample
from jaxmacro.var.pooling import basis, pool_home_equations, units_of
from jaxmacro.var.responses import impulse_responses
from jaxmacro.var.restrictions import parse_restrictions
from jaxmacro.var.search import draw_admissible

_UNION = ("inflation", "growth", "rate")
_REPEATS = 10  # draws for each sweep of the pooling
_BUDGET = 2000  # proposals for a draw: signs that are rarer than this contradict the data


class PolicyResponses(NamedTuple):
    """To a shock that raises the rate by one on impact. Draws after the first `found` are NaN."""

    members: Float[Any, "draw c 2 h"]
    union: Float[Any, "draw 3 h"]
    found: Int[Any, ""]


def _sample(series: Array, weights: Array, lags: int) -> Sample:
    return summarise_sample(series, jnp.ones((len(series), 1)), lags=lags, weights=weights)


def _member_slopes(
    key: Array, series: Float[Array, "c time 5"], weights: Array, layout: Layout, draws: int
) -> Float[Array, "regressor 2 c draw"]:
    """On the lags, the constant and the union's current values."""
    lags, sweeps = layout.lags, math.ceil(draws / _REPEATS)
    for_pooling, for_slopes = Stream.from_key(key).split(2)
    rows, dof = jax.vmap(lambda own: _sample(own, weights, lags))(series)
    units = units_of(series[:, lags:], weights[None, lags:], layout.home)
    mean, root, _ = pool_home_equations(
        for_pooling, rows, dof, units, layout, sweeps=sweeps, repeats=_REPEATS
    )
    noise = normal(for_slopes.at(jnp.arange(sweeps)), mean.shape[1:])
    drawn = mean + jnp.einsum("sceij,rcejs->srcei", root, noise)
    slopes = drawn.reshape(-1, *drawn.shape[2:])[:draws] @ np.linalg.inv(basis(layout)).T
    # Inflation's last slope is on the member's current growth, which is solved out.
    inflation, growth = slopes[:, :, 0], slopes[:, :, 1, :-1]
    return jnp.stack([inflation[..., :-1] + inflation[..., -1:] * growth, growth], axis=2).T


@dense
def policy_responses(
    key: Array,
    members: Float[Array, "c time 2"],
    union: Float[Array, "time 3"],
    *,
    lags: int = 2,
    horizon: int = 12,
    restricted: int = 2,
    draws: int = 1000,
    period_weights: Float[Array, " time"] | None = None,
) -> PolicyResponses:
    """Posterior draws of the responses to a shock that raises the rate and lowers inflation.

    u[t] = A(L) u[t-1] + a + shocks, and x[c, t] = B_c(L) x[c, t-1] + C_c(L) u[t] + b_c + errors,
    where each slope of B_c and C_c is N(centre, spread^2) across the members.

    Args:
        key: A random key.
        members: x, each member's inflation and growth. There may be no member.
        union: u, the union's inflation, growth and policy rate.
        lags, horizon, draws: Those of the VARs, the last one, and how many; static.
        restricted: For how many periods, from the impact on, the union's signs hold; static.
        period_weights: One over the scale of each period's shocks. Zero leaves a period out.
    """
    members, union = jnp.asarray(members, float), jnp.asarray(union, float)
    if union.shape[1:] != (3,) or members.shape[1:] != (len(union), 2):
        raise InputError(
            f"members has shape {members.shape} and union {union.shape}. Give inflation and growth "
            "by member and period, and the union's with its policy rate for the same periods."
        )
    if min(lags, restricted, draws) < 1:
        raise InputError("Give at least 1 for each of lags, restricted and draws.")
    weights = jnp.ones(len(union)) if period_weights is None else jnp.asarray(period_weights)
    for_union, for_members = jax.random.split(key)
    signs = {"rate": {range(restricted): "+"}, "inflation": {range(restricted): "-"}}
    scheme, layout = parse_restrictions({"tightening": signs}, _UNION), Layout(len(_UNION), lags)
    posterior = exact_posterior(_sample(union, weights, lags), layout)
    search = draw_admissible(for_union, posterior, layout, scheme, draws=draws, budget=_BUDGET)
    coefs = jnp.moveaxis(search.coefs, 0, -1)
    impact = (search.impact[:, :, 0] / search.impact[:, -1:, 0]).T
    common = impulse_responses(coefs, impact[:, None], lags=lags, horizon=horizon)[:, :, 0].T
    if not len(members):
        return PolicyResponses(jnp.zeros((draws, 0, 2, horizon + 1)), common, search.found)

    layout = Layout(2 + len(_UNION), lags, foreign=len(_UNION))
    series = jnp.concatenate([members, jnp.broadcast_to(union, (len(members), *union.shape))], 2)
    slopes = _member_slopes(for_members, series, weights, layout, draws)
    on_lags, on_union = slopes[: layout.regressors], slopes[layout.regressors :]
    padded = jnp.zeros((layout.regressors, *coefs.shape[1:]))
    padded = padded.at[np.flatnonzero(layout.free[:, -1])].set(coefs)

    def with_members(own: Array, shared: Array) -> Array:
        """Rows of the whole VAR, from the members' direct effects and the union's."""
        home = own + (shared[:, :, None, None] * on_union).sum(1)
        foreign = jnp.broadcast_to(shared[:, :, None], (*shared.shape[:2], *home.shape[2:]))
        return jnp.concatenate([home, foreign], axis=1)

    start = with_members(jnp.zeros(()), impact[None]).swapaxes(0, 1)
    paths = impulse_responses(with_members(on_lags, padded), start, lags=lags, horizon=horizon)
    return PolicyResponses(paths[:, :2, 0].T, common, search.found)
