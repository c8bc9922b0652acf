"""Map the test over groups of rounds, and keep of each its bands and the perturbation's draws."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from jaxtyping import Float

from jaxmacro.opp.rounds import (
    ByDraw,
    Decisions,
    Means,
    PointEstimates,
    Problem,
    point_estimates,
    simulate_rounds,
)
from jaxmacro.sampling import runner
from jaxmacro.sampling.progress import Advance
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.studies.common.summaries import bands
from jaxmacro.studies.opp.effects import Effects
from jaxmacro.studies.opp.mandate import BASIS_POINTS

_MOST_ROUNDS = 5  # in a group: they share most of their work, and groups share the cores
_TILE = 128


class Outcome(NamedTuple):
    bands: ByDraw
    """With the median and the band on a first axis, in place of the draws."""
    means: Means
    draws: Float[np.ndarray, "round v k draws"]
    """In basis points, unlike the others."""
    point: PointEstimates


def _groups(discounts: np.ndarray) -> list[np.ndarray]:
    """Equal groups of rounds with the same horizons. Spare places repeat rounds."""
    _, kind, counts = np.unique(discounts, axis=0, return_inverse=True, return_counts=True)
    size = min(range(1, _MOST_ROUNDS + 1), key=lambda n: (n + 1) * np.ceil(counts / n).sum())
    alike = [np.flatnonzero(kind == number) for number in range(len(counts))]
    return [np.resize(own[i : i + size], size) for own in alike for i in range(0, len(own), size)]


def _summary(found: tuple[ByDraw, Means]) -> tuple[ByDraw, Means, Any]:
    return ByDraw(*map(bands, found[0])), found[1], found[0].perturbation


def simulate(
    keys: np.ndarray,
    effects: Effects,
    problem: Problem,
    decisions: Decisions,
    pair: tuple[int, ...],
    advance: Advance,
) -> Outcome:
    groups, count = _groups(decisions.discounts), effects.draws.shape[-1]
    items = [(Decisions(*(part[rows] for part in decisions)),) for rows in groups]
    call = partial(simulate_rounds, keys, effects.draws, problem)
    preferred = min(5000 if runner.on_accelerator_path() else _TILE, count)
    tile = runner.chunk_size(preferred, lambda n: (partial(call, tile=n), items[0]))
    call = partial(call, tile=tile)
    exact = partial(
        point_estimates,
        effects.estimate,
        effects.reduced_form,
        effects.rivals,
        problem,
        decisions,
        pair,
    )
    runner.compile_ahead((exact, ()), (call, items[0]))

    found = runner.run_each(
        call, items, then=_summary, done=lambda i, _: advance(len(set(groups[i]))), long=True
    )
    band, means, parts = zip(*found, strict=True)
    order = np.unique(groups, return_index=True)[1]
    draws = np.empty((len(order), *parts[0].shape[1:]))

    def fill(number: int) -> None:
        group, place = divmod(order[number], len(groups[0]))
        np.multiply(BASIS_POINTS, parts[group][place], out=draws[number])

    map_in_threads(fill, range(len(order)))
    return Outcome(
        ByDraw(*(np.concatenate(x, axis=1)[:, order] for x in zip(*band, strict=True))),
        Means(*(np.concatenate(x)[order] for x in zip(*means, strict=True))),
        draws,
        runner.run(exact),
    )
