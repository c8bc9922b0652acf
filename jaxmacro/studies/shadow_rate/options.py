"""The options of `jaxmacro shadow-rate` and `jm.studies.shadow_rate`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import REQUIRED, option, path, real, text

if TYPE_CHECKING:
    from jaxmacro.data.reader import Source
    from jaxmacro.studies.common.assignments import Assignments
    from jaxmacro.studies.common.validate import PeriodLike


@dataclass(frozen=True)
class ShadowRateOptions(options.Options):
    """The shadow short rate of a yield curve, by Krippner's two-factor model."""

    curve: Source = option(
        REQUIRED,
        path("FILE"),
        "Yields in percent a year, one column a maturity, with names such as 3m and 10y.",
        saved=False,
        argument=True,
    )
    _: KW_ONLY
    maturities: Assignments | None = option(
        None,
        text("bill=0.25,bond=10"),
        "The columns to use, each with its maturity in years. By default as their names say.",
    )
    sheet: str | None = option(None, text("NAME"), "Of a workbook with several tables.")
    start: PeriodLike | None = options.start()
    end: PeriodLike | None = options.end()
    bound: float = option(
        0.125, real(-10, 10), "The lower bound in percent, or a period's lowest yield if lower."
    )
    params: Assignments = option(
        "krippner",
        text("NAME"),
        "krippner (rounded from his estimates), estimate (by maximum likelihood), or changes to "
        "his, as in decay=0.3,noise=0.1.",
    )
    simulated: bool = options.simulated()
    progress: bool = options.progress()
