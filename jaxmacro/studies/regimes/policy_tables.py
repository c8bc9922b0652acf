"""Run the searches for the best rules, and gather their tables."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.dsge.indirect.innovations import Innovations
from jaxmacro.dsge.model import Params
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.regimes import optimal, uncertainty
from jaxmacro.studies.regimes.economy import Economy, shock_factor
from jaxmacro.studies.regimes.inference import Inference
from jaxmacro.studies.regimes.options import RegimesOptions


def policy_tables(
    economy: Economy,
    inference: Inference,
    history: Innovations,
    settings: Mapping[int, Params],
    options: RegimesOptions,
) -> dict[str, pd.DataFrame]:
    key, factor = item_key(options.seed, "rules"), shock_factor(history.values)
    objective = optimal.Objective(key, options.output_weight, len(economy.periods), factor)
    featured = {number: settings[number] for number in optimal.FEATURED if number in settings}
    draws = uncertainty.parameter_draws(key, economy, inference, featured, options.parameter_draws)
    tables, optima = {"sensitivity": optimal.sensitivity_table(objective, settings)}, {}
    searches = len(settings) + len(featured)
    with progress_bar("Optimal rules", searches, show=options.progress) as advance:
        for number, own in settings.items():
            optima[number] = objective.optimise(own, starts=2)
            advance(1)

        def explore(number: int) -> tuple[list[dict], list[dict]]:
            own, rule = settings[number], optima[number].rule
            frontier = optimal.frontier_rows(objective, number, own)
            expected = uncertainty.expected_loss_rows(objective, number, own, rule, draws)
            advance(1)
            return frontier, expected

        frontiers, expectations = zip(*map_in_threads(explore, featured), strict=True)
    tables |= optimal.rule_tables(settings, optima)
    tables["frontier"] = pd.DataFrame([row for rows in frontiers for row in rows])
    if len(draws.params):
        tables["expected_loss"] = pd.DataFrame([row for rows in expectations for row in rows])
        tables["parameter_draws"] = draws.params
    return tables
