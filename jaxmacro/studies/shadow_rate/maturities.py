"""Which columns of a table are a yield curve, and at which maturities."""

import re
from collections import Counter
from collections.abc import Collection

import pandas as pd

from jaxmacro.data.log import DataLog
from jaxmacro.errors import InputError, listing, suggest
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments, assignments

LONGEST = 100
_NUMBER = r"\d+(?:[.,]\d+)?"
_UNITS = {"y(?:ears?|rs?)?": 1, "m(?:onths?|os?|ths?)?": 12, "w(?:eeks?|ks?)?": 52}
_TERM = re.compile(
    "".join(rf"(?:({_NUMBER})[ _-]?{unit}(?![a-z])[ _]?)?" for unit in _UNITS), re.IGNORECASE
)
# The Federal Reserve's codes of Treasury and zero-coupon yields end in years, without a unit.
_CODE = re.compile(r"(d?gs|sveny)(\d+)", re.IGNORECASE)
_REMEDY = (
    "Name the columns by maturity, such as 3m and 10y. The command shadow-rate also takes "
    "--maturities NAME=YEARS,NAME=YEARS."
)


def _named(column: str) -> tuple[str, float] | None:
    """What the name says besides its maturity, and that maturity in years."""
    if code := _CODE.fullmatch(column):
        return code[1].lower(), float(code[2])
    terms = [found for found in _TERM.finditer(column) if found[0]]
    if not terms:
        return None
    counts = [[float((x or "0").replace(",", ".")) for x in term.groups()] for term in terms]
    years = {sum(x / n for x, n in zip(own, _UNITS.values(), strict=True)) for own in counts}
    return (_TERM.sub("", column).lower(), years.pop()) if len(years) == 1 else None


def _bare_years(columns: Collection[str], origin: str, log: DataLog) -> dict[str, float]:
    years = {column: float(column.replace(",", ".")) for column in columns}
    if max(years.values()) > 50 or all(x == 1 or x % 3 == 0 for x in years.values()):
        raise InputError(f"{origin}: {listing(columns)} may be months or years. {_REMEDY}")
    log.warn(f"{origin}: the headings {listing(columns)} have no unit, and are taken as years.")
    return years


def _from_names(columns: Collection[str], origin: str, log: DataLog) -> dict[str, float]:
    if all(re.fullmatch(_NUMBER, column) for column in columns):
        return _bare_years(columns, origin, log)
    named = {column: found for column in columns if (found := _named(column))}
    if not named:
        raise InputError(f"{origin}: none of {listing(columns)} names a maturity. {_REMEDY}")
    (fullest, count), *others = Counter(curve for curve, _ in named.values()).most_common()
    if others and others[0][1] == count:
        raise InputError(
            f"{origin} holds more than one curve: {listing(named, most=12)}. Keep the columns of "
            "one. The command shadow-rate also takes them as --maturities NAME=YEARS,NAME=YEARS."
        )
    years = {column: own for column, (curve, own) in named.items() if curve == fullest}
    if unused := [column for column in columns if column not in years]:
        log.warn(f"{origin}: left out {listing(unused)}, as no part of the curve {listing(years)}.")
    return years


def _given(given: Assignments, columns: Collection[str], origin: str) -> dict[str, float]:
    years = assignments(given, "--maturities", "bill=0.25,bond=10")
    for column in years:
        if column not in columns:
            raise InputError(f"{origin} has no column '{column}'. {suggest(column, columns)}")
    return {name: validate.number(x, f"--maturities {name}") for name, x in years.items()}


def maturities_of(
    columns: Collection[str], origin: str, log: DataLog, given: Assignments | None = None
) -> pd.Series:
    """Years by column, shortest first."""
    found = _from_names(columns, origin, log) if given is None else _given(given, columns, origin)
    years = pd.Series(found, dtype=float).sort_values()
    if len(wrong := years[(years <= 0) | (years > LONGEST)]):
        raise InputError(
            f"{origin}: the maturity of {wrong.index[0]} is {wrong.iloc[0]:g} years. Use only "
            f"maturities above 0 and up to {LONGEST} years."
        )
    if years.nunique() < 3:
        raise InputError(
            f"{origin} has only {listing(years.index)}. The model needs at least three maturities, "
            "best from 3 months to 30 years."
        )
    if years.iloc[0] > 1 or years.iloc[-1] < 5:
        log.warn(
            f"{origin}: the maturities run only from {years.iloc[0]:g} to {years.iloc[-1]:g} "
            "years, so the shadow rate is extrapolated. Add yields under 1 year and over 5."
        )
    return years
