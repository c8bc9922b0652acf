"""The restriction language: signs and zeros, written by shock and variable name.

    {"demand": {"gdp": {"impact": "+", "long_run": 0}, "prices": {"0-3": "+"}},
     "supply": {"gdp": "+", "prices": "-"}}

A bare sign holds on impact. "long_run" restricts the sum of the responses over all horizons.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from jaxmacro.errors import InputError, listing, suggest

LONG_RUN = -1
MAX_HORIZON = 400
_SIGNS = {"+": 1, "-": -1, "\N{MINUS SIGN}": -1, "0": 0, "?": None, "*": None}


class Restriction(NamedTuple):
    shock: int
    variable: int
    horizon: int
    sign: int
    """1, -1, or 0 for a zero."""


class Scheme(NamedTuple):
    """Checked restrictions; pass it to `jit` as a static argument.

    `shocks` holds the named shocks, which come first in an impact matrix. `groups` holds all
    shocks in the order that they are drawn: the local ones and the rest, if the exogenous block
    separates them, and otherwise one group.
    """

    variables: tuple[str, ...]
    shocks: tuple[str, ...]
    restrictions: tuple[Restriction, ...]
    groups: tuple[tuple[int, ...], ...]

    @property
    def signs(self) -> tuple[Restriction, ...]:
        return tuple(item for item in self.restrictions if item.sign)

    @property
    def zeros(self) -> tuple[Restriction, ...]:
        return tuple(item for item in self.restrictions if not item.sign)

    def describe(self, item: Restriction, last: int | None = None) -> str:
        """A restriction in words, or the run of like ones that ends at horizon `last`."""
        effect = {1: "raises", -1: "lowers", 0: "does not move"}[item.sign]
        when = {0: "on impact", LONG_RUN: "in the long run"}.get(item.horizon)
        if last not in (None, item.horizon):
            when = f"at horizons {item.horizon} to {last}"
        subject = f"'{self.shocks[item.shock]}' {effect} '{self.variables[item.variable]}'"
        return f"{subject} {when or f'at horizon {item.horizon}'}"

    def summary(self) -> list[str]:
        """All restrictions in words."""
        runs: list[tuple[Restriction, Restriction]] = []
        for item in self.restrictions:
            follows = (
                runs and item.horizon > 0 and runs[-1][1] == item._replace(horizon=item.horizon - 1)
            )
            runs.append((runs.pop()[0] if follows else item, item))
        local = [x for x in self.groups[0] if x < len(self.shocks)] if len(self.groups) > 1 else ()
        return [self.describe(first, last.horizon) for first, last in runs] + [
            f"'{self.shocks[shock]}' never moves the exogenous block" for shock in local
        ]


def _horizons(key: object, where: str) -> Sequence[int]:
    text = re.sub(r"[\s_-]+", "_", str(key).strip().lower())
    if text in ("impact", "long_run"):
        return [0 if text == "impact" else LONG_RUN]
    horizons: Sequence[int] = key if isinstance(key, range) else []
    if match := re.fullmatch(r"(\d+)(?:_(\d+))?", text):
        horizons = range(int(match[1]), int(match[2] or match[1]) + 1)
    if not horizons or not 0 <= horizons[0] <= horizons[-1] <= MAX_HORIZON:
        raise InputError(
            f"{where}: '{key}' is not a horizon. Use impact, long_run, a number such as 2 "
            f"or a range such as 0-3, up to {MAX_HORIZON}."
        )
    return horizons


def _cell(rule: object, where: str) -> Iterator[tuple[int, int]]:
    """The horizons and signs of one variable's response to one shock."""
    seen: dict[int, int] = {}
    for key, symbol in (rule if isinstance(rule, Mapping) else {"impact": rule}).items():
        if str(symbol).strip() not in _SIGNS:
            raise InputError(
                f"{where}: '{symbol}' is not a restriction. Use '+', '-', 0, or '?' for none; "
                "for other horizons, a table such as {'0-3': '+', 'long_run': 0}."
            )
        sign = _SIGNS[str(symbol).strip()]
        for horizon in _horizons(key, where):
            if sign is not None and seen.setdefault(horizon, sign) != sign:
                raise InputError(f"{where}: '{key}' contradicts an earlier entry. Remove one.")
    yield from seen.items()


def _read(restrictions: Mapping[str, Any], variables: tuple[str, ...]) -> Iterator[Restriction]:
    for shock, (name, responses) in enumerate(restrictions.items()):
        if not isinstance(responses, Mapping):
            raise InputError(
                f"restrictions.{name}: expected a table from variable to sign, "
                f"such as {{'{variables[0]}': '+'}}."
            )
        for variable, rule in responses.items():
            where = f"restrictions.{name}.{variable}"
            if variable not in variables:
                raise InputError(f"{where}: no such variable. {suggest(str(variable), variables)}")
            for horizon, sign in _cell(rule, where):
                yield Restriction(shock, variables.index(variable), horizon, sign)


def _local_shocks(scheme: Scheme, home: int) -> list[int]:
    """Shocks that no foreign variable feels on impact, and hence at any horizon."""
    foreign = range(home, len(scheme.variables))
    local = [
        shock
        for shock in range(len(scheme.shocks))
        if foreign and all(Restriction(shock, v, 0, 0) in scheme.restrictions for v in foreign)
    ]
    for item in scheme.signs:
        if item.shock in local and item.variable >= home:
            raise InputError(
                f"Impossible restriction: {scheme.describe(item)}. A shock that does not move the "
                "exogenous block on impact never moves it. Drop this sign or one of the zeros."
            )
    return local


def _in_drawing_order(scheme: Scheme, shocks: Sequence[int]) -> tuple[int, ...]:
    """Most zeros first. The j-th of n shocks can have at most n - j."""
    zeros = {shock: sum(item.shock == shock for item in scheme.zeros) for shock in shocks}
    order = sorted(shocks, key=lambda shock: -zeros[shock])
    for position, shock in enumerate(order):
        if (excess := zeros[shock] - (len(order) - position - 1)) > 0:
            earlier = listing(f"'{scheme.shocks[other]}'" for other in order[:position])
            raise InputError(
                f"Impossible restrictions: shock '{scheme.shocks[shock]}' has too many zeros"
                f"{f' beside those of {earlier}' if earlier else ''}. Sorted by their zeros, the "
                f"j-th of n shocks can have at most n - j. Remove {excess}."
            )
    return tuple(order)


def _grouped(scheme: Scheme, local: list[int], home: int) -> Scheme:
    """With a local shock for each home variable, the two groups are drawn apart."""
    every, separate = range(len(scheme.variables)), len(local) == home

    def implied(item: Restriction) -> bool:
        return item.shock in local and item.variable >= home and (separate or item.horizon != 0)

    scheme = scheme._replace(restrictions=tuple(x for x in scheme.restrictions if not implied(x)))
    groups = [local, [shock for shock in every if shock not in local]] if separate else [every]
    return scheme._replace(groups=tuple(_in_drawing_order(scheme, group) for group in groups))


def parse_restrictions(
    restrictions: Mapping[str, Mapping[str, Any]], variables: Sequence[str], *, foreign: int = 0
) -> Scheme:
    """Check signs and zeros, and give them the static form that the other functions take.

    Args:
        restrictions: By shock and variable, a sign or a table of signs by horizon.
        variables: The names, in the VAR's order.
        foreign: How many of the last variables are block exogenous. If each named shock has a sign
            on the block or zeros on all of it, no more shocks move it than it has variables.
    """
    names, n = tuple(variables), len(variables)
    if len(restrictions) > n:
        raise InputError(
            f"restrictions: {len(restrictions)} shocks are named, but {n} variables "
            f"identify at most {n}. Remove a shock or add a variable."
        )
    home = n - foreign
    scheme = Scheme(names, tuple(restrictions), tuple(_read(restrictions, names)), ())
    local = _local_shocks(scheme, home)
    signed_abroad = {item.shock for item in scheme.signs if item.variable >= home}
    # Unnamed shocks are the block's as far as it has room, and the rest are local.
    unnamed_local = [*range(len(scheme.shocks), n)][: max(home - len(local), 0)]
    is_clear = len(local) + len(signed_abroad) == len(scheme.shocks) and foreign > 0
    if is_clear and unnamed_local and len(local + unnamed_local) == home:
        with suppress(InputError):  # the zeros may need more room than the block has
            return _grouped(scheme, local + unnamed_local, home)
    return _grouped(scheme, local, home)


def indistinct_shocks(scheme: Scheme) -> list[tuple[str, str]]:
    """Pairs of shocks that could change places: one response can meet the restrictions of both."""
    cells: list[dict[tuple[int, int], int]] = [{} for _ in scheme.shocks]
    for item in scheme.restrictions:
        cells[item.shock][item.variable, item.horizon] = item.sign

    def differ(one: dict[tuple[int, int], int], other: dict[tuple[int, int], int]) -> bool:
        zeros = [{cell for cell, sign in own.items() if not sign} for own in (one, other)]
        agreement = {sign * other.get(cell, 0) for cell, sign in one.items()}
        return zeros[0] != zeros[1] or agreement >= {1, -1}  # a shock's sign may be flipped

    return [
        (scheme.shocks[one], scheme.shocks[other])
        for group in scheme.groups
        for one, other in combinations(sorted(x for x in group if x < len(cells)), 2)
        if not differ(cells[one], cells[other])
    ]
