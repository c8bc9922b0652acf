"""The options of `jm.studies.local_projections`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from jaxmacro.errors import InputError
from jaxmacro.studies.common import options, validate
from jaxmacro.studies.common.options import REQUIRED, SWITCH, Kind, option, whole

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping

    from jaxmacro.data.reader import Source


def _penalty(value: Any, flag: str) -> float | str:
    try:
        return "auto" if value == "auto" else validate.number(value, flag)
    except InputError:
        raise InputError(f"{flag} is {value!r}. Give 'auto', or a penalty of at least 0.") from None


def _distinct(value: str | Iterable[str], flag: str) -> list[str]:
    names = validate.comma_separated(value)
    if not names or len(set(names)) < len(names):
        raise InputError(f"{flag} is {names}. Name at least one, and each only once.")
    return names


PENALTY, PERIODS = Kind(str, "X", _penalty), whole(10_000, least=0)
DISTINCT = Kind(str, "NAMES", _distinct)
_NAMES = Kind(check=lambda value, _: validate.comma_separated(value))


@dataclass(frozen=True)
class ProjectionOptions(options.Options):
    """The response of each outcome to one unit of each shock, by local projections."""

    data: Source | Mapping[str, Source] = option(
        REQUIRED,
        options.path("FILE"),
        "A table or file of series, or one for each country.",
        saved=False,
    )
    _: KW_ONLY
    outcomes: str | Iterable[str] = option(REQUIRED, DISTINCT, "The columns that respond.")
    shocks: str | Iterable[str] = option(REQUIRED, DISTINCT, "Columns, taken one at a time.")
    instruments: str | Iterable[str] = option((), _NAMES, "A column for each shock, or none.")
    controls: str | Iterable[str] = option((), _NAMES, "Columns that enter in the shock's period.")
    lagged: str | Iterable[str] | None = option(
        None, _NAMES, "Columns whose lags are controls; by default the pair's outcome and shock."
    )
    lags: int | None = option(None, PERIODS, "By default a year's; 4 for weekly or undated data.")
    horizon: int | None = option(None, PERIODS, "The last one; by default four times that.")
    form: str = option(
        "level",
        options.one_of("level", "change", "cumulative", "multiplier"),
        "The outcome's level, its change since the period before the shock, its cumulative sum, "
        "or a multiplier, which cumulates the shock as well.",
    )
    smoothing: float | str = option(0.0, PENALTY, "Barnichon and Brownlees' penalty, or auto.")
    hac_lags: int | None = option(None, PERIODS, "Newey-West lags; by default from the data.")
    joint: bool = option(False, SWITCH, "Correlate the draws across countries and shocks too.")
    start: validate.PeriodLike | None = options.start()
    end: validate.PeriodLike | None = options.end()
    simulated: bool = options.simulated()
    draws: int = options.draws(1000, 'Normal draws of the estimates, in `result.draws["irf"]`.')
    seed: int = options.seed()
