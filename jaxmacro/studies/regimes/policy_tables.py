"""Run the searches for the best rules, and gather their tables."""

from collections.abc import Mapping

import pandas as pd

from jaxmacro.dsge.model import Params
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.regimes import optimal, uncertainty
from jaxmacro.studies.regimes.economy import Economy
from jaxmacro.studies.regimes.inference import Inference


def policy_tables(
    objective: optimal.Objective,
    economy: Economy,
    inference: Inference,
    settings: Mapping[int, Params],
    count: int,
    progress: bool,
) -> dict[str, pd.DataFrame]:
    featured = {number: settings[number] for number in optimal.FEATURED if number in settings}
    draws = uncertainty.parameter_draws(
        objective.key, economy, inference.params, featured.values(), inference.identification, count
    )
    tables, optima = {"sensitivity": optimal.sensitivity_table(objective, settings)}, {}
    with progress_bar("Optimal rules", len(settings) + len(featured), show=progress) as advance:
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
