"""How long the study's Gibbs chains run, and whether they have converged."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from jaxmacro.factor.gibbs import FACTOR_SAMPLER
from jaxmacro.factor.regressions import REGRESSION_SAMPLER
from jaxmacro.results.diagnostics import MINIMUM_CHAIN_LENGTH, convergence_table
from jaxmacro.sampling.gibbs import Sampler, Schedule, sample_chains
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.var.drifting.gibbs import DRIFTING_SAMPLER


class Sampled(NamedTuple):
    label: str
    sampler: Sampler
    shorter: float
    """What divides --thin."""
    settling: int
    """The sweeps in which a chain forgets its start."""
    fewer: int = 1
    """What divides --draws."""


MODELS = {
    "factor model": Sampled("Factor models", FACTOR_SAMPLER, 1.5, 3000),
    "subsamples": Sampled("Subsamples", FACTOR_SAMPLER, 6, 1000, fewer=4),
    "regressions": Sampled("Regressions", REGRESSION_SAMPLER, 6, 500),
    "TVP-SVAR": Sampled("TVP-SVAR", DRIFTING_SAMPLER, 30, 100),
}
Monitored = Mapping[str, tuple[np.ndarray, Sequence[Sequence[Any]]]]
"""By block of parameters: draws, and the labels of their axes after chain and draw."""


class Chains(NamedTuple):
    number: int
    kept: int
    thin: int
    seed: int
    progress: bool

    def schedule(self, model: str) -> Schedule:
        """The burn-in grows with a long chain, and is never over half of a short one."""
        own = MODELS[model]
        kept, thin = math.ceil(self.kept / own.fewer), math.ceil(self.thin / own.shorter)
        return Schedule(kept, thin, min(math.ceil(max(own.settling / thin, kept / 10)), kept))

    def run(self, model: str, models: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
        """The draws of each item, which has one model for each chain."""
        (label, sampler), schedule = MODELS[model][:2], self.schedule(model)
        keys = [item_key(self.seed, label, name, c) for name in models for c in range(self.number)]
        flat = [model for own in models.values() for model in own]
        total = len(keys) * (schedule.discarded + schedule.kept)
        with progress_bar(label, total, show=self.progress) as advance:
            draws = sample_chains(sampler, keys, flat, schedule, advance=advance)
        parts = [np.split(part, len(models)) for part in draws]
        return {name: type(draws)(*own) for name, *own in zip(models, *parts, strict=True)}


def draws_last(draws: np.ndarray) -> np.ndarray:
    """Join the leading axes chain and draw, and move them to the end."""
    return np.moveaxis(draws.reshape(-1, *draws.shape[2:]), 0, -1)


def some_dates(count: int) -> np.ndarray:
    """Positions near the start, in the middle and near the end."""
    return (count * np.array([0.15, 0.5, 0.9])).astype(int)


def diagnostics(model: str, monitored: Monitored) -> list[pd.DataFrame]:
    """The rows of the table `diagnostics`, unless the chains are too short to have any."""
    columns = [draws.reshape(*draws.shape[:2], -1) for draws, _ in monitored.values()]
    if columns[0].shape[1] < MINIMUM_CHAIN_LENGTH:
        return []
    rows = [
        (model, block, " ".join(map(str, label)))
        for block, (_, axes) in monitored.items()
        for label in pd.MultiIndex.from_product(axes)
    ]
    labels = pd.DataFrame(rows, columns=["model", "block", "parameter"])
    return [convergence_table(np.concatenate(columns, axis=2), labels)]
