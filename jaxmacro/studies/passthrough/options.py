"""The options of `jaxmacro passthrough` and `jm.studies.passthrough`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from jaxmacro.errors import InputError, listing
from jaxmacro.studies.common import options, validate
from jaxmacro.studies.common.options import PERIOD, SWITCH, Kind, Options, one_of, option, whole
from jaxmacro.studies.passthrough.schemes import SCHEMES

if TYPE_CHECKING:
    from collections.abc import Iterable

    from jaxmacro.studies.common.assignments import Assignments
    from jaxmacro.studies.common.validate import Data, PeriodLike

COMPONENTS = {"headline": "hicp", "core": "hicp_core", "food": "hicp_food", "energy": "hicp_energy"}
"""The series that holds each index. With `_yoy` added it holds year-on-year rates instead."""


def _components(value: str | Iterable[str], flag: str) -> list[str]:
    if not (names := validate.comma_separated(value)):
        raise InputError(f"{flag} is empty. Choose from: {listing(COMPONENTS)}.")
    return list(dict.fromkeys(validate.choice(name, flag, COMPONENTS) for name in names))


def _countries(value: str | Iterable[str], flag: str) -> list[str]:
    if len(codes := validate.country_list(value, flag)) < 2:
        raise InputError(f"{flag} needs at least two countries, to have a common factor.")
    return codes


@dataclass(frozen=True)
class PassthroughOptions(Options):
    """Exchange rate shocks and inflation comovement: Leiva-Leon and others (2020)."""

    data: Data | None = options.data("By default a simulated economy.")
    _: KW_ONLY
    components: str | Iterable[str] | None = option(
        None, Kind(str, "NAMES", _components), "Of headline,core,food,energy; by default all."
    )
    countries: str | Iterable[str] | None = option(
        None, Kind(str, "DE,FR", _countries), "Those to model; by default the paper's 18."
    )
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    split: PeriodLike | None = option(
        None, PERIOD, "Compare sensitivity before this period and from it on; by default 2010Q1."
    )
    scheme: str = option(
        "baseline", one_of(*SCHEMES), "The signs that identify the shock: baseline or alternative."
    )
    pandemic: str | None = options.pandemic("stop")
    lags: int = option(2, whole(24), "Lags of the SVAR-X.")
    growth: str = option(
        "quarterly", one_of("quarterly", "annual"), "Model quarterly or annual inflation."
    )
    shock_uncertainty: bool = option(
        False, SWITCH, "Use the shock's posterior draws, not its median as if it were data."
    )
    robustness: bool = option(
        True, SWITCH, "Check each finding: by other SVARs, subsamples and univariate regressions."
    )
    sampler: str = option(
        "exact", one_of("exact", "gibbs"), "For the SVAR-X: exact (independent draws), or gibbs."
    )
    prior: Assignments | None = options.prior()
    draws: int = options.draws(2000, "Draws to keep of each model.")
    chains: int | None = options.chains()
    thin: int = option(
        60, whole(10_000), "Lengthens the chains: 60 is 40 factor model sweeps a draw."
    )
    budget: int | None = options.budget()
    seed: int = options.seed()
    progress: bool = options.progress()
