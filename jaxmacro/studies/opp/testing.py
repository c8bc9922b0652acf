"""Run the tests of every round, and label what they find."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset
from jaxmacro.errors import InputError, listing
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.assignments import Assignments
from jaxmacro.studies.opp import tables as tabulate
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.mandate import (
    Mandate,
    bound_arrays,
    country_weights,
)
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.point_estimates import point_estimates, refuse_collinear
from jaxmacro.studies.opp.rounds import Rounds
from jaxmacro.studies.opp.simulation import Decisions, simulate


class Questions(NamedTuple):
    weights: Assignments | None
    bounds: dict[str, list[float | None]]
    lower_bound: str | None
    pair: list[str] | None


def _decisions(
    mandate: Mandate, rounds: Rounds, errors: np.ndarray, shares: np.ndarray
) -> Decisions:
    gaps = rounds.forecasts - mandate.targets.to_numpy()[..., None]
    reached, length = np.unique(rounds.reached, axis=0, return_inverse=True)
    discounts = mandate.discount ** np.arange(gaps.shape[-1]) * reached
    mandates = np.array(list(mandate.weights.values()))
    return Decisions(np.nan_to_num(gaps), errors, shares, mandates, discounts, length.ravel())


def _pair(given: list[str] | None, members: list[str], shares: np.ndarray) -> tuple[int, ...]:
    if given is None:
        largest = np.argsort(-shares.mean(0), kind="stable")[:2]
        return tuple(largest.tolist()) if len(members) > 1 else ()
    if len(given) != 2:
        raise InputError(f"--pair is {listing(given)}. Give two members, such as DE,IT.")
    return tuple(members.index(validate.choice(code, "--pair", members)) for code in given)


def run_tests(
    dataset: Dataset,
    mandate: Mandate,
    rounds: Rounds,
    effects: Effects,
    errors: np.ndarray,
    questions: Questions,
    seed: int,
    clock: Clock,
    progress: bool,
) -> tuple[dict[str, pd.DataFrame], xr.Dataset, dict[str, Any]]:
    """The tables, the draws of the perturbation, and the questions as they were settled."""
    members, names = mandate.members, effects.instruments
    quarters = pd.PeriodIndex([date.asfreq("Q") for date in rounds.dates])
    shares = country_weights(dataset, questions.weights, members, quarters, rounds.present)
    decisions, pair = (
        _decisions(mandate, rounds, errors, shares),
        _pair(questions.pair, members, shares),
    )
    refuse_collinear(effects, members, decisions)
    bounds = bound_arrays(questions.bounds, names)
    free = [name for name in names if questions.lower_bound not in (None, name)]
    keys = np.array([[item_key(seed, "forecasts", c, m) for m in mandate.weights] for c in members])
    with (
        clock.computing(),
        progress_bar("Draws", effects.draws.shape[-1], show=progress) as advance,
    ):
        movable = tuple(map(names.index, free))
        jobs: list[Callable[[], Any]] = [  # side by side, so that they compile together
            lambda: point_estimates(
                effects.estimate, effects.reduced_form, decisions, bounds, pair
            ),
            lambda: simulate(effects.draws, decisions, keys, bounds, movable, advance),
        ]
        point, outcome = map_in_threads(lambda job: job(), jobs)
    if len(singular := np.argwhere(~np.isfinite(outcome.means.perturbation[:, 1:]))):
        raise InputError(
            f"The responses of {members[singular[0, 1]]} are collinear in some draws, so the "
            "instruments cannot be told apart. Leave one out of --instruments."
        )

    labels = tabulate.Labels(rounds, mandate, names)
    tables = {"opp": tabulate.verdict_table(labels, names, outcome.bands.perturbation)}
    if "first_stage" in effects.tables:
        tables["strength"] = tabulate.strength_table(effects.tables["first_stage"])
    tables["evidence"] = tabulate.evidence_table(labels, outcome.means.perturbation, point, tables)
    if free:
        tables["opp_lower_bound"] = tabulate.verdict_table(
            labels, free, outcome.bands.at_lower_bound
        )
    tables |= tabulate.member_tables(labels, decisions, outcome, point)
    ratios = tabulate.loss_tables(labels, outcome, point)
    if pair:
        ratios["tradeoffs"] = tabulate.tradeoff_table(labels, pair, point)
    tables |= {name: _defined_rows(dataset, name, table) for name, table in ratios.items()}
    asked = {
        "weights": "given" if questions.weights is not None else "hicp_weights",
        "bounds": questions.bounds or None,
        "lower_bound": questions.lower_bound,
        "pair": [members[number] for number in pair] or None,
    }
    return tables | effects.tables, _labelled(labels, outcome.draws), asked


def _defined_rows(dataset: Dataset, name: str, table: pd.DataFrame) -> pd.DataFrame:
    defined = np.isfinite(table.select_dtypes("number")).all(axis=1)
    if not defined.all():
        rows = table[~defined].filter(["round", "country"]).drop_duplicates().agg(" ".join, axis=1)
        dataset.log.warn(
            f"The table {name} has no row for {listing(rows)}: a gap or a weight of zero leaves "
            "the ratio undefined."
        )
    return table[defined].reset_index(drop=True)


def _labelled(labels: tabulate.Labels, draws: np.ndarray) -> xr.Dataset:
    draws[:, 1:][~labels.rounds.present] = np.nan
    coords = {
        "chain": [0],
        "draw": np.arange(draws.shape[-1]),
        **labels.viewpoints(labels.instruments),
    }
    sample = xr.Dataset({"opp": (tuple(coords), np.moveaxis(draws, -1, 0)[None])}, coords)
    return sample.isel(country=[0]) if labels.mandate.members == [UNION] else sample
