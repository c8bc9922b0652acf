"""The options of `jaxmacro opp` and `jm.studies.opp`."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import TYPE_CHECKING

from jaxmacro.studies.common import options
from jaxmacro.studies.common.options import COUNTRIES, PERIOD, SWITCH, option, path, text, whole
from jaxmacro.studies.lp.options import DISTINCT, PENALTY, PERIODS
from jaxmacro.studies.opp.names import RATES

if TYPE_CHECKING:
    from collections.abc import Iterable

    from jaxmacro.data.reader import Source
    from jaxmacro.studies.common.assignments import Assignments
    from jaxmacro.studies.common.validate import Data, PeriodLike
    from jaxmacro.studies.opp.own_responses import Responses

_test, _loss = partial(option, panel="What to test"), partial(option, panel="The loss")
_own = partial(option, None, panel="Your own inputs", saved=False)
_projections = partial(option, panel="Local projections", saved=False)
_svars = partial(option, panel="SVARs", saved=False)
_RATES = options.one_of(*RATES)


@dataclass(frozen=True)
class OppOptions(options.Options):
    """Test a currency union's policy decisions for optimality, after Einarsson (2024).

    --start and --end bound the estimation, and --rounds chooses the decisions.
    """

    data: Data | None = options.data("By default a simulated economy.")
    _: KW_ONLY
    countries: str | Iterable[str] | None = _test(
        None, COUNTRIES, "By default the paper's 19, or those of your own forecasts."
    )
    rounds: PeriodLike | Iterable[PeriodLike] | None = _test(
        None, text("P1:P2,P3"), "By default all that have every member."
    )
    partial: bool = _test(False, SWITCH, "Also test rounds in which some members lack forecasts.")
    effects: str = _test(
        "surprises",
        options.one_of("surprises", "svar"),
        "Of policy: from surprises, or by svar, which assumes that a tightening lowers prices.",
    )
    instruments: str | Iterable[str] | None = _test(
        None, DISTINCT, "Of target, forward_guidance and qe; or your shocks."
    )
    bounds: Assignments | None = _test(
        None, text("qe=-25:25"), "Least and greatest changes, in basis points."
    )
    lower_bound: str | None = _test(None, text("NAME"), "What the subset test holds: target.")
    case: PeriodLike | None = _test(
        None, PERIOD, "The round to show in detail; 2020Q2 or the last."
    )
    pair: str | Iterable[str] | None = _test(
        None, COUNTRIES, "Two members, for the rates of substitution; by default the largest."
    )
    mandates: Assignments | None = _loss(
        None, text("NAME=X,..."), "Weights, such as inflation=1,growth=0.25."
    )
    targets: Assignments | None = _loss(
        None, text("NAME=X,..."), "Such as inflation=2,growth=1.2,growth.IE=3."
    )
    weights: Assignments | None = _loss(None, text("DE=X,..."), "By member; by default the HICP's.")
    discount: float = _loss(1.0, options.real(0, 1), "The discount factor, a quarter.")
    horizon: int | None = _loss(None, PERIODS, "The last quarter after the round that counts.")
    forecasts: Source | None = _own(path("FILE"), "Forecasts, laid out like projections.csv.")
    rmse: float | Assignments | None = _own(
        text("1=X,4=X"), "Their errors by horizon, or just one."
    )
    correlation: Assignments | None = _own(
        text("horizons=X,members=X"), "Of those errors; by default as in the past."
    )
    responses: Responses | None = _own(
        path("PATH"), "A CSV file, a saved run, or a TOML file naming one; in Python arrays too."
    )
    start: PeriodLike | None = option(None, PERIOD, "First period of the levels.", saved=False)
    end: PeriodLike | None = option(None, PERIOD, "Last period of the levels.", saved=False)
    pandemic: str | None = options.pandemic("stop, unless --end is given")
    yields: str = _projections(
        "all", options.one_of("all", "aaa"), "Of all issuers where the data have them, or aaa."
    )
    frequency: str = _projections(
        "quarterly", options.one_of("quarterly", "monthly"), "quarterly or monthly."
    )
    lags: int | None = _projections(None, PERIODS, "By default half a year's.")
    smoothing: float | str = _projections(0.0, PENALTY, "A penalty, or auto.", command_default="0")
    hac_lags: int | None = _projections(None, PERIODS, "Newey-West lags; by default from the data.")
    joint: bool = _projections(False, SWITCH, "Correlate errors across members and instruments.")
    rate: str | None = _svars(
        None,
        _RATES,
        "shadow, two_year or overnight; by default shadow if the data have it, or two_year.",
    )
    var_lags: int = _svars(2, whole(8), "Quarters of lags.")
    restricted: int = _svars(
        2, whole(12), "Quarters for which a tightening raises the rate and lowers inflation."
    )
    draws: int = option(5000, whole(1_000_000, least=10), "Draws of responses and forecasts.")
    robustness: bool = options.robustness()
    seed: int = options.seed()
    progress: bool = options.progress()
