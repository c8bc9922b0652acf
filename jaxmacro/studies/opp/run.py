"""The test of policy optimality, from data to result."""

from collections.abc import Iterable

import pandas as pd

from jaxmacro.data.periods import PER_YEAR
from jaxmacro.data.reader import Source
from jaxmacro.errors import InputError, listing
from jaxmacro.results import Result
from jaxmacro.sampling.clock import Clock
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.common.execution import study
from jaxmacro.studies.common.validate import Data, PeriodLike
from jaxmacro.studies.lp.estimation import Method
from jaxmacro.studies.opp import effects as estimated
from jaxmacro.studies.opp.findings import cautions, findings
from jaxmacro.studies.opp.inputs import open_inputs
from jaxmacro.studies.opp.mandate import read_bounds, read_mandate
from jaxmacro.studies.opp.names import INSTRUMENTS
from jaxmacro.studies.opp.own_responses import Responses, own_effects
from jaxmacro.studies.opp.rounds import RoundsLike, choose, find_rounds
from jaxmacro.studies.opp.testing import Questions, run_tests

_PAPERS_CASE = pd.Period("2020Q2")


@study
def opp(
    data: Data | None = None,
    *,
    countries: str | Iterable[str] | None = None,
    rounds: RoundsLike | None = None,
    partial: bool = False,
    instruments: str | Iterable[str] | None = None,
    mandates: Assignments | None = None,
    targets: Assignments | None = None,
    weights: Assignments | None = None,
    discount: float = 1.0,
    horizon: int | None = None,
    bounds: Assignments | None = None,
    lower_bound: str | None = None,
    forecasts: Source | None = None,
    rmse: float | Assignments | None = None,
    responses: Responses | None = None,
    start: PeriodLike | None = None,
    end: PeriodLike | None = None,
    frequency: str = "quarterly",
    lags: int | None = None,
    smoothing: float | str = 0.0,
    hac_lags: int | None = None,
    joint: bool = False,
    case: PeriodLike | None = None,
    pair: str | Iterable[str] | None = None,
    draws: int = 5000,
    seed: int = 0,
    progress: bool = False,
) -> Result:
    """Test a currency union's policy decisions for optimality, after Einarsson (2024).

    Args:
        data: A data folder, or tables by series name. By default a simulated economy.
        countries: The members; by default the paper's 19, or those of your own `forecasts`.
        rounds: Periods, or ranges such as "2016Q2:2020Q2"; by default all with every member.
        partial: Also test rounds in which members lack forecasts, on the members that have them.
        instruments: Of "target", "forward_guidance" and "qe", or shocks of your own `responses`.
        mandates: The weight of each variable in the loss; by default `{"inflation": 1}`.
        targets: By variable, or "variable.member"; 2 for inflation unless given.
        weights: By member; by default the HICP's country weights in the year of the round.
        discount: The discount factor, a quarter.
        horizon: The last quarter after the round that counts; by default the forecasts' last.
        bounds: By instrument, the least and greatest change in basis points; None for no bound.
        lower_bound: The instrument held fixed in the subset test; by default "target".
        forecasts: Your own, laid out like `projections`, by year, quarter or month.
        rmse: The forecasts' error: a number, or numbers by horizon. By default from past errors.
        responses: Your own: a result, a table, an array of draws, a path, or a mapping that
            holds one as "source" and says how to read it.
        start, end: The first and last period of the levels that responses and forecast errors are
            estimated from. Rounds outside them are still tested.
        frequency: Of the local projections: "quarterly" or "monthly".
        lags: Of the outcome and the instrument, as controls; by default half a year's.
        smoothing, hac_lags, joint: As in `local_projections`.
        case: The round that the report shows in detail; by default 2020Q2, or else the last.
        pair: Two members, for the rates of substitution; by default the two largest.
    """
    clock = Clock()
    draws = validate.whole_number(draws, "--draws", least=10)
    seed = validate.whole_number(seed, "--seed", least=0)
    horizon = None if horizon is None else validate.whole_number(horizon, "--horizon", least=0)
    chosen = None if instruments is None else _instrument_list(instruments)
    inputs = open_inputs(data, forecasts, mandates, countries, own_responses=responses is not None)
    dataset, mandate = (
        inputs.dataset,
        read_mandate(inputs.members, inputs.weights, targets, discount),
    )
    tested = find_rounds(
        dataset,
        inputs.forecasts,
        mandate.members,
        wanted=rounds,
        horizon=horizon,
        partial=partial,
        clock=clock,
    )
    quarters = tested.forecasts.shape[-1]
    errors, error_table = inputs.forecast_errors(rmse, (start, end), quarters, clock)

    if responses is None:
        code = estimated.FREQUENCIES[
            validate.choice(frequency, "--frequency", estimated.FREQUENCIES)
        ]
        steps = PER_YEAR[code] // 4
        lags = 2 * steps if lags is None else lags
        method = Method(quarters * steps - 1, lags, smoothing=smoothing, hac_lags=hac_lags)
        names = [validate.choice(x, "--instruments", INSTRUMENTS) for x in chosen or ()]
        plan = estimated.Estimation(names or INSTRUMENTS, code, method, bool(joint), start, end)
        effects, simulated = (
            estimated.estimate_effects(dataset, mandate, plan, draws, seed, clock),
            False,
        )
    else:
        if frequency != "quarterly" or smoothing or joint or (lags, hac_lags) != (None, None):
            raise InputError(
                "--frequency, --lags, --smoothing, --hac-lags and --joint shape the estimated "
                "responses, and you gave --responses. Leave out one or the other."
            )
        effects, simulated = own_effects(responses, dataset, mandate, chosen, quarters, draws, seed)

    names = effects.instruments
    questions = Questions(
        weights=weights,
        bounds={} if bounds is None else read_bounds(bounds, names),
        lower_bound=_held(lower_bound, names),
        pair=None if pair is None else validate.country_list(pair, "--pair"),
    )
    in_case = [x for x in tested.dates if x.asfreq("Q") == _PAPERS_CASE] or tested.dates
    in_case = in_case if case is None else choose(case, tested.dates, "--case")
    tables, sample, asked = run_tests(
        dataset, mandate, tested, effects, errors, questions, seed, clock, progress
    )
    settings = {"rounds": tested.labels, "instruments": names, **mandate.settings(), **asked}
    settings |= {"horizon": quarters - 1, "case": str(in_case[-1]), **effects.settings}
    return Result(
        study="opp",
        title="Tests of policy optimality",
        findings=findings(tables),
        tables=tables | {"forecast_errors": error_table},
        draws=sample,
        settings=settings | {"draws": draws, "seed": seed},
        data=inputs.provenance(simulated),
        warnings=[*cautions(tables), *dataset.log.warnings],
        seconds=clock.seconds,
    )


def _instrument_list(given: str | Iterable[str]) -> list[str]:
    names = validate.comma_separated(given)
    if not names or len(set(names)) < len(names):
        raise InputError(f"--instruments is '{listing(names)}'. Name at least one, and each once.")
    return names


def _held(given: str | None, instruments: list[str]) -> str | None:
    if given is None:
        return "target" if "target" in instruments and len(instruments) > 1 else None
    if [validate.choice(given, "--lower-bound", instruments)] == instruments:
        raise InputError(f"--lower-bound holds {given}, the only instrument. Use --bounds instead.")
    return given
