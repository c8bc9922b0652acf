"""Run the tests of every round, and label what they find."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro.data.dataset import Dataset
from jaxmacro.errors import InputError, listing
from jaxmacro.opp.rounds import Decisions, Problem
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.studies.common import validate
from jaxmacro.studies.common.rehearsal import inputs_accepted
from jaxmacro.studies.opp import tables as tabulate
from jaxmacro.studies.opp.directions import with_directions
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.inputs import Inputs
from jaxmacro.studies.opp.mandate import Mandate, bound_arrays, country_weights, read_bounds
from jaxmacro.studies.opp.names import UNION
from jaxmacro.studies.opp.rounds import Rounds
from jaxmacro.studies.opp.simulation import simulate
from jaxmacro.studies.opp.uncertainty import Uncertainty

_COLLINEAR = 1e-6  # the least singular value of responses that are scaled to length one


def _decisions(inputs: Inputs, rounds: Rounds) -> Decisions:
    options, _, dataset, mandate, _ = inputs
    quarters = pd.PeriodIndex([date.asfreq("Q") for date in rounds.dates])
    shares = country_weights(dataset, options.weights, mandate.members, quarters, rounds.present)
    gaps = np.nan_to_num(rounds.forecasts - mandate.targets.to_numpy()[..., None])
    return Decisions(gaps, shares, mandate.discount ** np.arange(gaps.shape[-1]) * rounds.reached)


def _refuse_collinear(effects: Effects, mandate: Mandate, decisions: Decisions) -> None:
    """Each member's responses must tell the instruments apart, even in the shortest round."""
    weights = np.sqrt(np.outer(list(mandate.weights.values()), decisions.discounts.min(0)))
    paths = (effects.estimate * weights[..., None])[:, weights > 0]
    names = np.array(effects.instruments)
    if paths.shape[1] < len(names):
        raise InputError(
            f"{len(names)} instruments cannot be told apart by {paths.shape[1]} forecast values a "
            "member: their responses are collinear. Use a longer --horizon or fewer --instruments."
        )
    lengths = np.linalg.norm(paths, axis=1)
    for member, own, length in zip(mandate.members, paths, lengths, strict=True):
        if (idle := length <= 1e-12 * lengths.max()).any():
            raise InputError(
                f"The responses of {member} to {listing(names[idle])} are zero, so no setting is "
                "better than another. Leave that instrument or member out."
            )
        _, singular, directions = np.linalg.svd(own / length, full_matrices=False)
        if singular[-1] < _COLLINEAR:
            involved = names[np.abs(directions[-1]) > 1e-3]
            raise InputError(
                f"The responses of {member} to {listing(involved)} are collinear, so these cannot "
                "be told apart. Leave one out of --instruments, or smooth the responses less."
            )


def _held(given: str | None, instruments: list[str]) -> str | None:
    if given is None:
        return "target" if "target" in instruments and len(instruments) > 1 else None
    if [validate.choice(given, "--lower-bound", instruments)] == instruments:
        raise InputError(f"--lower-bound holds {given}, the only instrument. Use --bounds instead.")
    return given


def _pair(given: Any, members: list[str], shares: np.ndarray) -> tuple[int, ...]:
    if given is None:
        largest = np.argsort(-shares.mean(0), kind="stable")[:2]
        return tuple(largest.tolist()) if len(members) > 1 else ()
    if len(given) != 2:
        raise InputError(f"--pair is {listing(given)}. Give two members, such as DE,IT.")
    return tuple(members.index(validate.choice(code, "--pair", members)) for code in given)


def run_tests(
    inputs: Inputs, rounds: Rounds, effects: Effects, uncertainty: Uncertainty
) -> tuple[dict[str, pd.DataFrame], xr.Dataset, dict[str, Any]]:
    """The tables, the draws of the perturbation, and the questions as they were settled."""
    options, clock, dataset, mandate, _ = inputs
    names, seed = effects.instruments, options.seed
    members, decisions = mandate.members, _decisions(inputs, rounds)
    bounds = {} if options.bounds is None else read_bounds(options.bounds, names)
    held, pair = _held(options.lower_bound, names), _pair(options.pair, members, decisions.shares)
    _refuse_collinear(effects, mandate, decisions)
    inputs_accepted(dataset, rounds.dates)
    free = {name: place for place, name in enumerate(names) if held not in (None, name)}
    mandates = np.array([*mandate.weights.values()])
    problem = Problem(*uncertainty[:2], mandates, bound_arrays(bounds, names), tuple(free.values()))
    keys = np.array([[item_key(seed, "forecasts", c, m) for m in mandate.weights] for c in members])
    with clock.computing(), progress_bar("Rounds", len(rounds.dates), show=options.progress) as bar:
        outcome = simulate(keys, effects, problem, decisions, pair, bar)
    if len(singular := np.argwhere(~np.isfinite(outcome.means.perturbation[:, 1:]))):
        raise InputError(
            f"The responses of {members[singular[0, 1]]} are collinear in some draws, so the "
            "instruments cannot be told apart. Leave one out of --instruments."
        )

    labels = tabulate.Labels(rounds, mandate, names)
    tables = {"opp": tabulate.verdict_table(labels, names, outcome.bands.perturbation)}
    evidence = tabulate.evidence_table(labels, outcome, tables | effects.tables)
    tables["evidence"] = with_directions(evidence, labels, effects, decisions.shares, outcome.point)
    if free:
        subset = outcome.bands.at_lower_bound
        tables["opp_lower_bound"] = tabulate.verdict_table(labels, [*free], subset)
    tables |= tabulate.member_tables(labels, decisions, outcome)
    ratios = tabulate.loss_tables(labels, outcome)
    if pair:
        ratios["tradeoffs"] = tabulate.tradeoff_table(labels, pair, outcome.point)
    tables |= {name: _defined_rows(dataset, name, table) for name, table in ratios.items()}
    asked = {
        "instruments": names,
        "weights": "given" if options.weights is not None else "hicp_weights",
        "bounds": bounds or None,
        "lower_bound": held,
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
    coords: dict[str, Any] = {"chain": [0], "draw": np.arange(draws.shape[-1])}
    coords |= labels.viewpoints(labels.instruments)
    sample = xr.Dataset({"opp": (tuple(coords), np.moveaxis(draws, -1, 0)[None])}, coords)
    return sample.isel(country=[0]) if labels.mandate.members == [UNION] else sample
