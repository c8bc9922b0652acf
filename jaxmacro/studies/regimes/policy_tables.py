"""Run the searches for the best rules, and gather their tables."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.dsge.indirect.innovations import Innovations, shock_factor
from jaxmacro.dsge.model import Params
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.regimes import optimal, uncertainty
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.inference import Inference
from jaxmacro.studies.regimes.options import RegimesOptions


def objective_of(history: Innovations, options: RegimesOptions) -> optimal.Objective:
    key, factor = item_key(options.seed, "rules"), shock_factor(history.values)
    return optimal.Objective(key, options.output_weight, len(history.values), factor)


def policy_tables(
    economy: Economy,
    inference: Inference,
    objective: optimal.Objective,
    settings: Mapping[int, Params],
    options: RegimesOptions,
) -> dict[str, pd.DataFrame]:
    featured = {number: settings[number] for number in optimal.FEATURED if number in settings}
    draws = uncertainty.parameter_draws(
        objective.key, economy, inference, featured, options.parameter_draws
    )
    optima, searches = {}, len(settings) + len(featured)
    with progress_bar("Optimal rules", searches, show=options.progress) as advance:
        for number, own in settings.items():
            optima[number] = objective.optimise(own, optimal.rule_bounds(own), starts=2)
            advance(1)

        def explore(number: int) -> tuple[list[dict], list[dict]]:
            own, rule = settings[number], optima[number].rule
            frontier = optimal.frontier_rows(objective, number, own)
            expected = uncertainty.expected_loss_rows(objective, number, own, rule, draws)
            advance(1)
            return frontier, expected

        frontiers, expectations = zip(*map_in_threads(explore, featured), strict=True)
    tables = optimal.rule_tables(settings, optima)
    tables["frontier"] = pd.DataFrame([row for rows in frontiers for row in rows])
    if len(draws.params):
        tables["expected_loss"] = pd.DataFrame([row for rows in expectations for row in rows])
        tables["parameter_draws"] = draws.params
    return tables
