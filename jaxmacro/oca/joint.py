"""A joint posterior of all countries' shares, whose dispersion across countries is not noise.

Separate draws add each country's own estimation error to the dispersion, and treat the error of
the foreign block as independent, although it is nearly the same regression everywhere. Here the
home equations are partly pooled, and in each draw all foreign blocks take the same random numbers.

In each draw one country leads, in turn. It proposes foreign blocks and centres of the pooling until
its signs are met. The others keep both and redraw only their home equations. One that cannot meet
its signs that way goes on as if it led. The signs have no further effect on the pooling.
"""

import math
from functools import cache, partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.errors import InputError
from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.oca.decomposition import growth_shares
from jaxmacro.oca.models import checked_model
from jaxmacro.var.exact import (
    BlockDraw,
    Regression,
    draw_block,
    exact_posterior,
    join_blocks,
    posterior_rows,
)
from jaxmacro.var.identification import oriented, rotate
from jaxmacro.var.layout import Layout, summarise_sample
from jaxmacro.var.pooling import Pooled, basis, pool_home_equations, units_of
from jaxmacro.var.priors import Minnesota, conjugate_minnesota
from jaxmacro.var.reduced_form import Blocks
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import BUDGETS

_REPEATS = 10  # draws for each sweep of the pooling
_ATTEMPTS = {1: 2, 2: 32}  # home equations tried in a round, by their number
_SHARED_ROUNDS = 32
_CPU_LANES = 384


class JointShares(NamedTuple):
    """The search succeeded if `found` is the number of draws. Draws that it lacks are NaN."""

    symmetric: Float[Array, "country draw period"]
    found: Int[Array, ""]
    shared: Float[Array, " country"]
    """The part of a country's draws in which it kept the common foreign block."""


class _Union(NamedTuple):
    """A place is one country's in one draw, numbered draw * countries + country."""

    stream: Stream
    pooled: Pooled
    foreign: Regression
    """With the countries on the last axis."""


def _propose(
    union: _Union,
    places: Array,
    attempts: Array,
    common_numbers: Array,
    layout: Layout,
    foreign_root: Array | None = None,
) -> Blocks:
    """The VARs of some places, with the batch axes place and attempt.

    A common number gives the foreign block's random numbers, and picks a draw of the centres.
    """
    h, first_current = layout.home, layout.variables + layout.foreign
    for_home, for_foreign, for_root, for_centres = union.stream.split(4)
    sweeps, _, countries = union.pooled.mean.shape[:3]
    country, centres = places % countries, random.uniform(for_centres.at(common_numbers))
    sweep, repeat = jnp.divmod((centres * sweeps * _REPEATS).astype(int), _REPEATS)

    def by_place(array: Array) -> Array:
        return small.stored(jnp.moveaxis(array, 0, -1))[..., None]

    @cache
    def equations(rows: int) -> tuple[Array, Array]:
        """The leading coefficients and the errors' root, with current home values solved out."""
        mean = by_place(union.pooled.mean[..., :rows][sweep, repeat, country])
        root = by_place(union.pooled.root[..., :rows, :rows][sweep, country])
        deviation = by_place(union.pooled.deviation[sweep, country])
        noise = random.normal(for_home.child(places[:, None]).at(attempts), (rows, h))
        own = small.stored(sum((root[:, :, i] * noise[i, :, None] for i in range(rows)), mean))
        coefs, errors = list(own), list(jnp.eye(h)[..., None, None] * deviation)
        for j in reversed(range(h)):
            errors[j] = jnp.broadcast_to(errors[j], (h, *attempts.shape))
            for later in range(j + 1, h):
                slope = own[j, first_current + later - 1]
                coefs[j], errors[j] = (
                    coefs[j] + slope * coefs[later],
                    errors[j] + slope * errors[later],
                )
        return jnp.stack(coefs, axis=1), jnp.stack(errors)

    def coefs() -> Array:
        to_slopes = np.linalg.inv(basis(layout))
        reduced = equations(len(to_slopes))[0]
        return jnp.tensordot(to_slopes[: layout.regressors + layout.foreign], reduced, 1)

    def foreign() -> BlockDraw:
        regression = jax.tree.map(lambda part: part[..., country, None], union.foreign)
        numbers = common_numbers[:, None]
        return draw_block(for_foreign.at(numbers), for_root.at(numbers), regression, foreign_root)

    summary, error_root = equations(first_current + h - 1)
    return join_blocks(BlockDraw(error_root, lambda rows: summary[:rows], coefs), foreign, layout)


class _Places(NamedTuple):
    rounds: Int[Array, " place"]
    attempt: Int[Array, " place"]
    """The one that was admissible, or -1."""
    common_number: Int[Array, " place"]
    impact: Float[Array, "place variable shock"]
    foreign_root: Float[Array, "place foreign foreign"]


def _leaders(places: Any, countries: int) -> Any:
    draw = places // countries
    return draw * countries + draw % countries


def _search(
    union: _Union, layout: Layout, scheme: Scheme, draws: int, budget: ArrayLike
) -> _Places:
    """In each round some of the places that are due try several home equations each."""
    countries, each = union.pooled.deviation.shape[1], _ATTEMPTS[layout.home]
    count = draws * countries
    width = count if for_accelerator() else min(_CPU_LANES // each, count)
    leads = np.arange(count) == _leaders(np.arange(count), countries)

    def one_round(state: _Places) -> _Places:
        done = state.attempt >= 0
        due = ~done & (leads | jnp.repeat(done[leads], countries))
        places = jnp.searchsorted(jnp.cumsum(due, dtype=jnp.int32), jnp.arange(width), "right")
        rounds, leader = state.rounds[places], _leaders(places, countries)
        follows = (places != leader) & (rounds < _SHARED_ROUNDS)
        numbers = jnp.where(follows, state.common_number[leader], rounds * count + places)
        attempts = each * rounds[:, None] + jnp.arange(each)
        blocks = _propose(union, places, attempts, numbers, layout)
        # The zeros leave no rotation to draw, so the stream goes unused.
        groups = rotate(union.stream.at(attempts), blocks, scheme, lags=layout.lags)
        impact, admissible = oriented(groups, scheme)
        first = jnp.where(admissible, jnp.arange(each), each).min(axis=1)
        chosen = jnp.take_along_axis(impact, first[None, None, :, None], axis=3)[..., 0]
        attempt = jnp.where(first < each, attempts[:, 0] + first, -1)
        root = blocks[1]().root[layout.home :, layout.home :, :, 0]
        news = rounds + 1, attempt, numbers, *(jnp.moveaxis(x, -1, 0) for x in (chosen, root))
        return _Places(
            *(old.at[places].set(new, mode="drop") for old, new in zip(state, news, strict=True))
        )

    def unfinished(state: _Places) -> Bool[Array, ""]:
        waited = jnp.where(state.attempt < 0, each * state.rounds, -1).max()
        return (waited >= 0) & (waited < budget)

    none = jnp.zeros(count, int)
    impact, root = (jnp.zeros((count, size, size)) for size in (layout.variables, layout.foreign))
    return lax.while_loop(unfinished, one_round, _Places(none, none - 1, none, impact, root))


def joint_shares(
    key: Array,
    series: Float[Array, "country time variable"],
    *,
    model: str | None = None,
    lags: int = 2,
    draws: int = 1000,
    span: int = 1,
    period_weights: Float[Array, "#country time"] | None = None,
    prior: Minnesota | None = None,
    budget: ArrayLike | None = None,
) -> JointShares:
    """Symmetric shares from one posterior over all countries, for `index` draw by draw.

    Home slopes are N(centre, spread^2) across countries, and the foreign blocks share their error.

    Args:
        key: A random key.
        series: Those of `shares`, for two or more countries.
        model, lags, draws, span: As in `shares`; static.
        period_weights: As in `shares`, for all countries or for each.
        prior: Minnesota hyperparameters, for a conjugate prior beside the pooling.
        budget: The proposals that a country may spend on a draw; by default 200,000.
    """
    series = jnp.asarray(series, float)
    if series.ndim != 3 or len(series) < 2:
        raise InputError(
            f"series has shape {series.shape}. Give two or more countries on its first axis, then "
            "periods and variables."
        )
    sizes = {"lags": lags, "span": span, "draws": draws}
    layout, scheme = checked_model(model, series.shape[1:], **sizes, shrinks=bool(prior))
    weights = jnp.broadcast_to(1.0 if period_weights is None else period_weights, series.shape[:2])

    def estimate(own: Array, weights: Array) -> tuple[Array, Array, Regression | None]:
        sample = summarise_sample(own, jnp.ones((len(own), 1)), lags=lags, weights=weights)
        conjugate = prior and conjugate_minnesota(prior, sample, layout)
        dof = sample.periods + (conjugate.dof + layout.regressors if conjugate else 0)
        foreign = exact_posterior(sample, layout, conjugate).foreign
        return posterior_rows(sample, layout, conjugate), dof, foreign

    rows, dof, foreign = jax.vmap(estimate, out_axes=(0, 0, -1))(series, weights)
    for_pooling, for_search = Stream.from_key(key).split(2)
    units, sweeps = (
        units_of(series[:, lags:], weights[:, lags:], layout.home),
        math.ceil(draws / _REPEATS),
    )
    pooled = pool_home_equations(
        for_pooling, rows, dof, units, layout, sweeps=sweeps, repeats=_REPEATS
    )
    union, countries = _Union(for_search, pooled, foreign), len(series)  # type: ignore[arg-type]
    found = _search(union, layout, scheme, draws, BUDGETS["exact"] if budget is None else budget)

    def decompose(country: Array) -> Array:
        places = jnp.arange(draws) * countries + country
        _, attempt, numbers, impact, root = (jnp.moveaxis(part[places], 0, -1) for part in found)
        var = _propose(union, places, attempt[:, None], numbers, layout, root[..., None])[1]()
        coefs, impact = var.coefs()[..., 0], jnp.where(attempt >= 0, impact, jnp.nan)
        return growth_shares(coefs, impact, series[country], lags=lags, span=span)[-1]

    each_country = jax.vmap(decompose) if for_accelerator() else partial(lax.map, decompose)
    done, numbers = (x.reshape(draws, countries) for x in (found.attempt >= 0, found.common_number))
    common = numbers[np.arange(draws), np.arange(draws) % countries]
    symmetric = each_country(jnp.arange(countries)).mT
    return JointShares(symmetric, done.all(1).sum(), (numbers == common[:, None]).mean(0, float))
