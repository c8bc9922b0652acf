"""The test of policy optimality, from data to result."""

from dataclasses import replace

import pandas as pd

from jaxmacro.errors import InputError, listing
from jaxmacro.results import Provenance, Result
from jaxmacro.results.record import SIMULATED_NOTICE
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.studies.common.options import described, flag_of
from jaxmacro.studies.opp.cautions import cautions
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.findings import findings
from jaxmacro.studies.opp.inputs import Inputs, open_inputs
from jaxmacro.studies.opp.names import INSTRUMENTS
from jaxmacro.studies.opp.options import OppOptions
from jaxmacro.studies.opp.paper import beside_paper
from jaxmacro.studies.opp.projections import projected_effects
from jaxmacro.studies.opp.rounds import Rounds, choose, find_rounds
from jaxmacro.studies.opp.sample import with_pandemic_settled
from jaxmacro.studies.opp.surprises import lacking_windows
from jaxmacro.studies.opp.testing import run_tests
from jaxmacro.studies.opp.uncertainty import Uncertainty, forecast_errors

_PAPERS_CASE = pd.Period("2020Q2")


def _refuse_idle_options(options: OppOptions) -> None:
    def changed(*panels: str) -> list[str]:
        return [
            flag_of(own.name, about)
            for own, about in described(options)
            if about.panel in panels and getattr(options, own.name) != own.default
        ]

    svar = options.effects == "svar"
    if options.responses is not None:
        if idle := ["--effects"] * svar + changed("Local projections", "SVARs"):
            raise InputError(
                f"{listing(idle)} would shape the estimated responses, and you gave --responses. "
                "Leave out one or the other."
            )
    elif not svar and (idle := changed("SVARs")):
        raise InputError(f"{listing(idle)} would shape the SVARs. Add --effects svar.")


def _effects(inputs: Inputs, quarters: int) -> Effects:
    """The other sources load only when they are asked for."""
    if inputs.options.responses is not None:
        from jaxmacro.studies.opp.own_responses import own_effects

        return own_effects(inputs, quarters)
    if inputs.options.effects == "svar":
        from jaxmacro.studies.opp.svar import svar_effects

        return svar_effects(inputs, quarters)
    return projected_effects(inputs, quarters)


def _by_surprises(
    inputs: Inputs, rounds: Rounds, uncertainty: Uncertainty
) -> dict[str, pd.DataFrame]:
    """The verdicts that need no assumed sign, to stand beside those of the SVARs."""
    options, dataset = inputs.options, inputs.dataset
    if lacking := lacking_windows(dataset, options.instruments or INSTRUMENTS):
        dataset.log.step(f"Without {listing(lacking)}, the SVARs' verdicts stand alone.")
        return {}
    inputs = inputs._replace(options=replace(options, bounds=None, lower_bound=None))
    effects = projected_effects(inputs, rounds.forecasts.shape[-1])
    tables = run_tests(inputs, rounds, effects, uncertainty)[0]
    return {f"surprise_{name}": tables[name] for name in ("evidence", "strength")}


def run(options: OppOptions) -> Result:
    _refuse_idle_options(options)
    options = with_pandemic_settled(options)
    inputs = open_inputs(options, Clock())
    rounds = find_rounds(inputs)
    count, members, mandates, quarters = rounds.forecasts.shape
    in_case = [x for x in rounds.dates if x.asfreq("Q") == _PAPERS_CASE] or rounds.dates
    in_case = in_case if options.case is None else choose(options.case, rounds.dates, "--case")
    paths = members * len([*(options.instruments or INSTRUMENTS)]) * options.draws
    refuse_if_too_large(
        3 * paths * (mandates * quarters + count), "--draws, or test fewer --rounds"
    )

    uncertainty, effects = forecast_errors(inputs, quarters), _effects(inputs, quarters)
    tables, sample, asked = run_tests(inputs, rounds, effects, uncertainty)
    tables |= uncertainty.tables
    if effects.source == "svar":
        tables |= _by_surprises(inputs, rounds, uncertainty)
    settings = options.settings(rounds=rounds.labels, horizon=quarters - 1, case=str(in_case[-1]))
    settings |= inputs.mandate.settings() | asked | effects.settings | {"effects": effects.source}
    data = Provenance.of(inputs.dataset)
    if effects.source != "given" and options.forecasts is None and not data.simulated:
        tables |= beside_paper(tables, settings)
    return Result(
        study="opp",
        title="Tests of policy optimality",
        findings=findings(tables, settings),
        tables=tables,
        draws=sample,
        settings=settings,
        data=replace(data, simulated=True, notice=SIMULATED_NOTICE) if effects.simulated else data,
        warnings=[*cautions(tables, settings), *inputs.dataset.log.warnings],
        seconds=inputs.clock.seconds,
    )
