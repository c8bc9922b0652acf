"""The options of `jaxmacro oca` and `jm.studies.oca`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import (
    COUNTRIES,
    PERIOD,
    PYTHON_ONLY,
    Options,
    one_of,
    option,
    path,
    text,
    whole,
)

if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping, Sequence
    from pathlib import Path

    from jaxmacro.results import Result
    from jaxmacro.studies.common.assignments import Assignments
    from jaxmacro.studies.common.validate import Data, PeriodLike


@dataclass(frozen=True)
class OcaOptions(Options):
    """The optimum currency area index of Kunovac, Rodriguez Palenzuela and Sun (2022)."""

    data: Data | None = options.data(
        "By default the bundled annual sample, or for the extended model simulated data."
    )
    _: KW_ONLY
    model: str = option(
        "baseline", one_of("baseline", "extended"), "baseline (three variables) or extended (six)."
    )
    countries: str | Iterable[str] | None = option(
        None, COUNTRIES, "Those to model, members or not; by default the paper's 15."
    )
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    estimate_until: PeriodLike | None = option(
        None, PERIOD, "The last period of estimation. Later ones are decomposed with its draws."
    )
    pandemic: str | None = options.pandemic("stop, unless --estimate-until is given")
    lags: int | None = option(None, whole(100), "By default 2; 1 on annual data.")
    growth: str = option(
        "quarterly", one_of("quarterly", "annual"), "Decompose quarterly or annual growth."
    )
    seasonal: str = option(
        "stable", one_of("stable", "stl"), "Adjust the HICP by stable factors, or by stl."
    )
    members: str | Iterable[str] | None = option(
        None, COUNTRIES, "The union, if not the euro area."
    )
    world: str | Iterable[str] | None = option(
        None, COUNTRIES, "The rest of the world, if not the paper's."
    )
    groups: Mapping[str, Sequence[str]] | None = option(
        None, PYTHON_ONLY, "Countries by group name, in place of the paper's groups."
    )
    between: str | Iterable[PeriodLike] | None = option(
        None, text("P1,P2"), "Dates for the index's change; by default its ends.", saved=False
    )
    compare: Result | str | Path | None = option(
        None, path("DIR"), "A run of the other model, to show beside this one.", saved=False
    )
    sampler: str = option(
        "exact", one_of("exact", "gibbs"), "exact (independent draws), or the paper's gibbs."
    )
    prior: Assignments | None = options.prior()
    draws: int = options.draws(1000, "Admissible draws for each country.")
    chains: int | None = options.chains()
    budget: int | None = options.budget()
    robustness: bool = options.robustness()
    seed: int = options.seed()
    progress: bool = options.progress()
