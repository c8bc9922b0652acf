"""Draw a rotation that meets the zeros, and check it against the signs.

Columns are drawn one at a time, each uniform on the sphere that its zeros and the earlier columns
leave (Arias, Rubio-Ramírez and Waggoner 2018). All arrays have the batch axes last.
"""

import math
from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import lax
from jaxtyping import Array, Bool, Float, Int8

from jaxmacro.numerics import random, small
from jaxmacro.numerics.cross_product import MAX_DIMENSIONS, unit_cross_product
from jaxmacro.numerics.random import Stream
from jaxmacro.var.layout import Layout
from jaxmacro.var.reduced_form import Blocks, Dynamics, ReducedForm, blocks_of
from jaxmacro.var.responses import impulse_responses
from jaxmacro.var.restrictions import LONG_RUN, Restriction, Scheme


class Rotated(NamedTuple):
    """Responses to one group of shocks, by horizon, before their signs are chosen."""

    shocks: tuple[int, ...]
    responses: dict[int, Float[Array, "variable shock *batch"]]


def _rotation_in_a_loop(directions: list[Array], zero_rows: list[list[Array]]) -> Array:
    """The same Gram-Schmidt steps, one for each zero and each column, without unrolling.

    The basis holds the columns so far, and after them the rows that the next one must avoid.
    """
    vectors, against, slots = list[Array](), list[int](), list[int]()
    for position, (rows, direction) in enumerate(zip(zero_rows, directions, strict=True)):
        vectors += [*rows, direction]
        against += range(position, position + len(rows) + 1)
        slots += [*range(position, position + len(rows)), position]
    stacked = jnp.stack(jnp.broadcast_arrays(*vectors))
    places = small.unbatched(np.arange(len(zero_rows)), stacked.ndim - 2)

    def step(basis: Array, now: tuple) -> tuple[Array, None]:
        vector, count, slot = now

        def project(_: Array, rest: Array) -> Array:
            overlaps = small.total(small.transpose(basis) * rest[:, None])
            return rest - small.total(small.stored(overlaps * (places < count))[:, None] * basis)

        rest = lax.fori_loop(0, 2, project, vector)  # a second pass removes the rounding
        return basis.at[slot].set(small.unit_or_zero(rest, vector)), None

    blank = jnp.zeros((len(zero_rows), *stacked.shape[1:]))
    return small.transpose(lax.scan(step, blank, (stacked, np.array(against), np.array(slots)))[0])


def _rotation(stream: Stream, zero_rows: list[list[Array]]) -> Float[Array, "n n *batch"]:
    """Each column uniform among those orthogonal to the earlier ones and to its zeros' rows."""
    size = len(zero_rows)
    # A column with as many constraints as it can have is pinned down up to its sign.
    by_cofactors = [
        1 < size <= MAX_DIMENSIONS and position + len(rows) == size - 1
        for position, rows in enumerate(zero_rows)
    ]
    drawn = by_cofactors[:-1].count(False)
    generic = small.unbatched(np.sqrt(np.arange(2.0, size + 2)), len(stream.batch))
    directions = iter([*random.normal(stream, (drawn, size)), generic])  # the last needs no draw
    if size > small.NESTED_UNROLL_LIMIT:
        return _rotation_in_a_loop(list(directions), zero_rows)
    columns: list[Array] = []
    for rows, pinned in zip(zero_rows, by_cofactors, strict=True):
        if pinned:
            columns.append(unit_cross_product(columns + rows))
            continue
        forbidden = list(columns)
        for row in rows:
            forbidden.append(small.unit_residual(row, forbidden))
        columns.append(small.unit_residual(next(directions), forbidden))
    return jnp.stack(columns, axis=1)


def _rotate_group(
    stream: Stream, var: Dynamics, shocks: tuple[int, ...], scheme: Scheme, lags: int
) -> Rotated:
    size = len(shocks)
    root = var.root[:, -size:]  # the leading columns belong to local shocks
    horizons = {item.horizon for item in scheme.restrictions if item.shock in shocks}
    unrotated = {0: root}
    if later := horizons - {0, LONG_RUN}:
        path = impulse_responses(var.coefs(), root, lags=lags, horizon=max(later))
        unrotated |= {horizon: path[horizon] for horizon in later}
    if LONG_RUN in horizons:
        unrotated[LONG_RUN] = var.long_run()[:, -size:]

    zero_rows = [
        [unrotated[item.horizon][item.variable] for item in scheme.zeros if item.shock == shock]
        for shock in shocks
    ]
    rotation = _rotation(stream, zero_rows)
    return Rotated(shocks, {h: small.product(part, rotation) for h, part in unrotated.items()})


def rotate(
    stream: Stream, blocks: Blocks, scheme: Scheme, *, lags: int, groups: int = 2
) -> list[Rotated]:
    """Rotate the first `groups` groups of shocks. Local shocks need only the home block."""
    pairs = list(zip(blocks[-len(scheme.groups) :], scheme.groups, strict=True))
    return [
        _rotate_group(stream.child(number), var(), shocks, scheme, lags)
        for number, (var, shocks) in enumerate(pairs[:groups])
    ]


def impact_matrix(blocks: Sequence[Array], scheme: Scheme) -> Float[Array, "variable shock *batch"]:
    """Join the groups' impacts in the scheme's order, with its zeros exact."""
    n, batch = len(scheme.variables), blocks[0].shape[2:]
    padded = [jnp.concatenate([b, jnp.zeros((n - len(b), b.shape[1], *batch))]) for b in blocks]
    impact = jnp.concatenate(padded, axis=1)[:, np.argsort(sum(scheme.groups, ()))]
    is_zero = np.zeros((n, n) + (1,) * len(batch), bool)
    for item in scheme.zeros:
        is_zero[item.variable, item.shock] |= item.horizon == 0
    return jnp.where(is_zero, 0, impact)


def reorders(scheme: Scheme) -> bool:
    """Whether to try each proposal's columns in every order.

    That is valid without zeros, if a proposal counts once for each order that fits. We do it
    only where signs are so many that two orders will rarely fit, which would repeat a draw.
    """
    if scheme.zeros or len(scheme.groups) > 1 or not scheme.signs:
        return False
    shocks = len({item.shock for item in scheme.signs})
    signed_cells = len({(item.shock, item.variable) for item in scheme.signs})
    return math.perm(len(scheme.variables), shocks) * 2.0 ** (shocks - signed_cells) < 0.25


def _signed(groups: list[Rotated], item: Restriction, reorder: bool) -> Float[Array, "column *b"]:
    """A restricted response times its sign, for each column that may serve as the shock."""
    group = next(group for group in groups if item.shock in group.shocks)
    row = item.sign * group.responses[item.horizon][item.variable]
    return row if reorder else row[None, group.shocks.index(item.shock)]


def orientations(
    groups: list[Rotated], signs: Sequence[Restriction], *, reorder: bool = False
) -> dict[int, Int8[Array, "column *batch"]]:
    """For each shock with signs: 1 where a column fits, -1 where its negative does, else 0.

    A shock has one column, its own, or with `reorder` all of them.
    """
    result = {}
    for shock in sorted({item.shock for item in signs}):
        values = [_signed(groups, item, reorder) for item in signs if item.shock == shock]
        positive = reduce(and_, (value > 0 for value in values))
        negative = reduce(and_, (value < 0 for value in values))
        result[shock] = positive.astype(jnp.int8) - negative.astype(jnp.int8)
    return result


def violations(groups: list[Rotated], scheme: Scheme) -> Bool[Array, "sign *batch"]:
    """Which signs fail, once each shock is turned to agree with most of its own."""
    values = jnp.stack([_signed(groups, item, reorder=False)[0] for item in scheme.signs])
    shock = np.array([item.shock for item in scheme.signs])
    same_shock = (shock[:, None] == shock).astype(float)
    leads = np.r_[True, shock[1:] != shock[:-1]]  # a shock's first sign breaks a tie
    vote = jnp.tensordot(same_shock * (1 + leads / 2), jnp.sign(values), axes=1)
    return ~(values * vote > 0)


class Identified(NamedTuple):
    impact: Float[Array, "variable shock"]
    admissible: Bool[Array, ""]


def oriented(groups: list[Rotated], scheme: Scheme) -> Identified:
    """Each shock turned to meet its signs, with the batch axes last."""
    impact = impact_matrix([group.responses[0] for group in groups], scheme)
    fits, free = orientations(groups, scheme.signs), jnp.ones(impact.shape[2:], jnp.int8)
    flips = [fits[shock][0] if shock in fits else free for shock in range(len(impact))]
    admissible = reduce(and_, (flip != 0 for flip in flips))
    return Identified(jnp.where(jnp.stack(flips) < 0, 0.0 - impact, impact), admissible)


def identify(key: Array, draw: ReducedForm, layout: Layout, scheme: Scheme) -> Identified:
    """Try one rotation Q of one draw: impact = root Q, with Q uniform given the zeros.

    If it is not admissible, draw the reduced form again too: retrying only the rotation samples
    another posterior. A shock without any sign restriction has an arbitrary sign.

    Args:
        key: A random key.
        draw: One draw of `draw_exact` or `draw_gibbs`.
        layout, scheme: The VAR's shape and restrictions; static.
    """
    blocks = blocks_of(draw.coefs, draw.root, layout)
    return oriented(rotate(Stream.from_key(key), blocks, scheme, lags=layout.lags), scheme)
