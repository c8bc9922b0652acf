"""The test of policy optimality, from data to result."""

from dataclasses import replace

import pandas as pd

from jaxmacro.results import Provenance, Result
from jaxmacro.results.record import SIMULATED_NOTICE
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.opp.effects import estimate_effects
from jaxmacro.studies.opp.findings import cautions, findings
from jaxmacro.studies.opp.inputs import open_inputs
from jaxmacro.studies.opp.names import INSTRUMENTS
from jaxmacro.studies.opp.options import OppOptions
from jaxmacro.studies.opp.own_responses import own_effects
from jaxmacro.studies.opp.rounds import choose, find_rounds
from jaxmacro.studies.opp.testing import run_tests
from jaxmacro.studies.opp.uncertainty import forecast_errors

_PAPERS_CASE = pd.Period("2020Q2")


def run(options: OppOptions) -> Result:
    inputs = open_inputs(options, Clock())
    rounds = find_rounds(inputs)
    count, members, mandates, quarters = rounds.forecasts.shape
    in_case = [x for x in rounds.dates if x.asfreq("Q") == _PAPERS_CASE] or rounds.dates
    in_case = in_case if options.case is None else choose(options.case, rounds.dates, "--case")
    paths = members * len([*(options.instruments or INSTRUMENTS)]) * options.draws
    refuse_if_too_large(
        3 * paths * (mandates * quarters + count), "--draws, or test fewer --rounds"
    )

    errors, error_table = forecast_errors(inputs, quarters)
    find_effects = estimate_effects if options.responses is None else own_effects
    effects = find_effects(inputs, quarters)
    tables, sample, asked = run_tests(inputs, rounds, effects, errors)
    settings = {"rounds": rounds.labels, "horizon": quarters - 1, "case": str(in_case[-1])}
    data = Provenance.of(inputs.dataset)
    return Result(
        study="opp",
        title="Tests of policy optimality",
        findings=findings(tables),
        tables=tables | {"forecast_errors": error_table},
        draws=sample,
        settings=options.settings(**settings, **inputs.mandate.settings(), **asked)
        | effects.settings,
        data=replace(data, simulated=True, notice=SIMULATED_NOTICE) if effects.simulated else data,
        warnings=[*cautions(tables), *inputs.dataset.log.warnings],
        seconds=inputs.clock.seconds,
    )
