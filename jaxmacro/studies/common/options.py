"""Check the options that studies share."""

import math
from collections.abc import Collection, Iterable, Mapping
from numbers import Integral
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from jaxmacro.data.countries import country_code
from jaxmacro.data.dataset import Dataset
from jaxmacro.data.periods import parse_period
from jaxmacro.errors import InputError, listing, suggest

Data: TypeAlias = str | Path | Mapping[str, pd.DataFrame] | Dataset
PeriodLike: TypeAlias = str | int | pd.Period


def whole_number(value: object, option: str, *, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{option} is {value!r}. Give a whole number of at least {least}.")
    return int(value)


def choice(value: str, option: str, valid: Collection[str]) -> str:
    if value not in valid:
        raise InputError(f"{option} cannot be '{value}'. {suggest(str(value), valid)}")
    return value


def comma_separated(value: str | Iterable[object]) -> list[str]:
    items = value.split(",") if isinstance(value, str) else value
    return [text for item in items if (text := str(item).strip())]


def country_list(value: str | Iterable[str], option: str) -> list[str]:
    """Country codes from a list or comma-separated text, in any spelling."""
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
