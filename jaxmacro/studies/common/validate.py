"""Check single values that users give. Importing this loads no library, so --help is instant."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

from jaxmacro.errors import InputError, listing, suggest

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd

    from jaxmacro.data.dataset import Dataset

    Data: TypeAlias = str | Path | Mapping[str, pd.DataFrame] | Dataset
    PeriodLike: TypeAlias = str | int | pd.Period
else:
    Data = PeriodLike = Any


def whole_number(value: object, option: str, *, least: int = 1, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option} is {value!r}. Give a whole number of at least {least}.")
    if int(value) > most:
        raise InputError(f"{option} is {value:,}, above its limit of {most:,}. Give no more.")
    return int(value)


def number(
    value: Any, option: str, *, least: float = 0, most: float = math.inf, strict: bool = False
) -> float:
    """A finite number within bounds, which if `strict` it may not reach."""
    try:
        result = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        result = math.nan
    if not math.isfinite(result):
        raise InputError(f"{option} is {value!r}, which is missing or not a number. Give a number.")
    if not (least < result < most if strict else least <= result <= most):
        words = ("above", "below") if strict else ("of at least", "at most")
        bounds = (
            f"{w} {x:g}" for w, x in zip(words, (least, most), strict=True) if abs(x) < math.inf
        )
        state = f"negative ({value})" if result < 0 <= least else value
        raise InputError(f"{option} is {state}. Give a number {' and '.join(bounds)}.")
    return result


def choice(value: str, option: str, valid: Collection[str]) -> str:
    if value not in valid:
        raise InputError(f"{option} cannot be '{value}'. {suggest(str(value), valid)}")
    return value


def comma_separated(value: str | Iterable[object]) -> list[str]:
    items = value.split(",") if isinstance(value, str) else value
    return [text for item in items if (text := str(item).strip())]


def country_list(value: str | Iterable[str], option: str) -> list[str]:
    """Country codes from a list or comma-separated text, in any spelling."""
    from jaxmacro.data.countries import country_code

    try:
        codes = [country_code(item) for item in comma_separated(value)]
    except InputError as error:
        raise InputError(f"{option}: {error}") from None
    if not codes:
        raise InputError(f"{option} is empty. Give at least one country, such as DE,FR.")
    if repeated := sorted({code for code in codes if codes.count(code) > 1}):
        raise InputError(f"{option} names {listing(repeated)} twice. Give each country once.")
    return codes


def period_within(value: PeriodLike, periods: pd.PeriodIndex, option: str) -> pd.Period:
    """One of `periods`. A year stands for its last quarter or month."""
    from jaxmacro.data.periods import parse_period

    given = parse_period(value, what=option)
    period = given.asfreq(periods.freq, "end")
    if period not in periods or period.asfreq(given.freq, "end") != given:
        raise InputError(f"{option} is {value}. Give a period from {periods[0]} to {periods[-1]}.")
    return period


def chain_count(draws: int, chains: int | None) -> int:
    """The chains that share `draws` evenly: by default four, or fewer if that does not divide."""
    if chains is None:
        return math.gcd(draws, 4)
    if draws % whole_number(chains, "--chains"):
        raise InputError(f"--draws {draws} must be a multiple of --chains {chains}. Change one.")
    return chains
