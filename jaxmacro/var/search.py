"""Rejection sampling of admissible draws, as one loop on the device.

The result is the first admissible proposals in the order of their numbers.
"""

from functools import reduce
from operator import mul
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Bool, Float, Int

from jaxmacro.numerics import small
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.var.gibbs import GibbsPosterior
from jaxmacro.var.identification import impact_matrix, orientations, reorders, violations
from jaxmacro.var.layout import Layout
from jaxmacro.var.proposals import NO_PROPOSAL, AnyPosterior, Batch, proposals_from
from jaxmacro.var.restrictions import Scheme

HEAD_START = 10
"""Draws' worth of budget that a search may spend before it has found any."""
BUDGETS = {"exact": 200_000, "gibbs": 10_000}
"""By default, the proposals that each sampler may spend on an admissible draw."""


class Admissible(NamedTuple):
    """The search succeeded if `found` is the number of draws. The draws after those are NaN."""

    coefs: Float[Any, "draw regressor equation"]
    impact: Float[Any, "draw variable shock"]
    found: Int[Any, ""]
    proposals: Int[Any, ""]


class _Kept(NamedTuple):
    numbers: Int[Array, " draw"]
    impact: Float[Array, "draw variable shock"]
    carried: Float[Array, "draw *part"]
    found: Int[Array, ""]


def _columns_taken(
    fits: dict[int, Array], choice: Array, n: int
) -> tuple[Int[Array, "shock candidate"], Bool[Array, " candidate"]]:
    """The column of every shock, and whether they are distinct.

    `choice` has a digit for each shock with signs, which picks among the columns that fit it.
    """
    columns, place = {}, np.arange(n)[:, None]

    def nth(among: Array, number: ArrayLike) -> Array:
        return small.total((jnp.cumsum(among, axis=0) <= number).astype(int))

    for shock in reversed(fits):
        count = jnp.maximum(small.total((fits[shock] != 0).astype(int)), 1)
        columns[shock], choice = nth(fits[shock] != 0, choice % count), choice // count
    unused = ~reduce(jnp.logical_or, (place == column for column in columns.values()))
    distinct = small.total(unused.astype(int)) == n - len(fits)
    others = [shock for shock in range(n) if shock not in fits]
    columns |= {shock: nth(unused, number) for number, shock in enumerate(others)}
    return jnp.stack([columns[shock] for shock in range(n)]).clip(max=n - 1), distinct


def _is_mostly_met(scheme: Scheme) -> bool:
    return len(scheme.signs) - len(scheme.shocks) <= 3


def _admit(kept: _Kept, batch: Batch, scheme: Scheme, budget: Array) -> _Kept:
    """Add a batch's admissible proposals, each once for every order of its columns that fits.

    On a CPU they are taken a few at a time, as most batches have few.
    """
    n, draws, reorder = len(scheme.variables), len(kept.numbers), reorders(scheme)
    fits = orientations(batch.groups, scheme.signs, reorder=reorder)
    counts = (small.total((columns != 0).astype(int)) for columns in fits.values())
    candidates = reduce(mul, counts, (batch.numbers != NO_PROPOSAL).astype(int))
    ends = jnp.cumsum(candidates)
    size = len(ends) // (1 if for_accelerator() else 4 if _is_mostly_met(scheme) else 12)

    def admit_part(state: tuple[Array, _Kept]) -> tuple[Array, _Kept]:
        first, kept = state
        candidate = first + jnp.arange(size)
        rows = jnp.searchsorted(ends, candidate, "right", method="compare_all")
        valid, rows = rows < len(ends), rows.clip(max=len(ends) - 1)

        def taken(array: Array) -> Array:
            return array.at[..., rows].get(mode="promise_in_bounds")

        impact = impact_matrix([taken(group.responses[0]) for group in batch.groups], scheme)
        flips = {shock: taken(columns) for shock, columns in fits.items()}
        if reorder:
            order, distinct = _columns_taken(flips, candidate - taken(ends - candidates), n)
            valid, impact = valid & distinct, jnp.take_along_axis(impact, order[None], axis=1)
            flips = {s: jnp.take_along_axis(x, order[s, None], axis=0) for s, x in flips.items()}
        flipped = [flips[s][0] < 0 if s in flips else np.zeros(size, bool) for s in range(n)]
        impact = jnp.where(jnp.stack(flipped), 0.0 - impact, impact)  # a zero stays positive

        # Each draw must come within the budget, so the size of a batch cannot change the outcome.
        numbers, place = taken(batch.numbers), kept.found + jnp.cumsum(valid) - 1
        late = valid & (numbers >= budget * (place + HEAD_START))
        valid &= (place < draws) & (place < jnp.where(late, place, draws).min())
        place = jnp.where(valid, place, draws)
        return first + size, _Kept(
            kept.numbers.at[place].set(numbers, mode="drop"),
            kept.impact.at[place].set(jnp.moveaxis(impact, -1, 0), mode="drop"),
            kept.carried.at[place].set(jnp.moveaxis(taken(batch.carried), -1, 0), mode="drop"),
            kept.found + valid.sum(),
        )

    def unfinished(state: tuple[Array, _Kept]) -> Array:
        return (state[0] < ends[-1]) & (state[1].found < draws)

    return lax.while_loop(unfinished, admit_part, (jnp.zeros((), int), kept))[1]


def draw_admissible(
    key: Array,
    posterior: AnyPosterior,
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: ArrayLike | None = None,
) -> Admissible:
    """Draws of the coefficients and the impact matrix that meet all signs and zeros.

    A proposal is a reduced form with a rotation that meets the zeros, and is kept if it meets the
    signs. The search gives up after budget * (found + 10) proposals.

    Args:
        key: A random key.
        posterior: From `exact_posterior` for independent draws; a `GibbsPosterior`; or a
            `ReducedForm` of draws from any sampler, which are rotated in turn.
        layout, scheme: The VAR's shape and restrictions; static.
        draws: How many to find; static.
        budget: Proposals for each draw: by default 200,000, or 10,000 for a Gibbs chain.
    """
    source, n = proposals_from(key, posterior, layout, scheme), layout.variables
    sampler = "gibbs" if isinstance(posterior, GibbsPosterior) else "exact"
    allowed = jnp.asarray(BUDGETS[sampler] if budget is None else budget).astype(int)

    def limit(kept: _Kept) -> Array:
        return allowed * (kept.found + HEAD_START)

    def step(loop: tuple[Any, _Kept, Array]) -> tuple[Any, _Kept, Array]:
        state, batch = source.advance(loop[0], limit(loop[1]))
        return state, _admit(loop[1], batch, scheme, allowed), batch.examined

    def unfinished(loop: tuple[Any, _Kept, Array]) -> Array:
        return (loop[1].found < draws) & (loop[2] < limit(loop[1]))

    blank = (jnp.full((draws, *shape), jnp.nan) for shape in ((n, n), source.carried_shape))
    kept = _Kept(jnp.zeros(draws, int), next(blank), next(blank), zero := jnp.zeros((), int))
    _, kept, _ = lax.while_loop(unfinished, step, (source.start, kept, zero))
    coefs = source.coefs(kept.numbers, jnp.moveaxis(kept.carried, 0, -1))
    coefs = jnp.where(jnp.arange(draws) < kept.found, coefs, jnp.nan)
    proposals = jnp.where(kept.found == draws, kept.numbers[-1] + 1, limit(kept))
    return Admissible(jnp.moveaxis(coefs, -1, 0), kept.impact, kept.found, proposals)


def failure_rates(
    key: Array, posterior: AnyPosterior, layout: Layout, scheme: Scheme
) -> Float[Array, " sign"]:
    """How often each of the scheme's signs fails, to explain a search that gave up."""
    source = proposals_from(key, posterior, layout, scheme, screen=False)

    def step(state: Any, _: None) -> tuple[Any, Array]:
        state, batch = source.advance(state, jnp.zeros((), int))
        return state, violations(batch.groups, scheme).mean(axis=1)

    return lax.scan(step, source.start, length=16)[1][1:].mean(axis=0)
