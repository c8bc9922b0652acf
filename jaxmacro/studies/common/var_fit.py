"""Estimate and identify one VAR for each country of a batch."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from jaxmacro.errors import EstimationError
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.memory import refuse_if_too_large
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.runner import run, run_each
from jaxmacro.studies.common.validate import chain_count, choice, whole_number
from jaxmacro.studies.common.var_data import VarData, checked_sample
from jaxmacro.var.layout import Layout, Sample
from jaxmacro.var.posterior import sample_admissible, sample_failure_rates
from jaxmacro.var.priors import Minnesota
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search import BUDGETS, Admissible

BLOCKS = {"exact": 250, "gibbs": 1000}
"""The most draws in one search. Each has its own key, so they can run in any order."""


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """How to draw. The exact sampler takes a Minnesota prior as conjugate, and none as diffuse."""

    sampler: str
    prior: Minnesota | None
    draws: int
    chains: int
    budget: int
    seed: int
    whole_blocks: bool = False
    """Whether few exact draws take a whole block too, which spares a compilation."""

    @classmethod
    def checked(
        cls,
        *,
        sampler: str,
        prior: Minnesota | None,
        draws: int,
        chains: int | None,
        budget: int | None,
        seed: int,
    ) -> "Sampling":
        default_budget = BUDGETS[choice(sampler, "--sampler", BUDGETS)]
        draws = whole_number(draws, "--draws")
        return cls(
            sampler=sampler,
            prior=prior,
            draws=draws,
            chains=chain_count(draws, chains),
            budget=default_budget if budget is None else budget,
            seed=seed,
        )

    def settings(self) -> dict[str, Any]:
        chosen = {name: value for name, value in vars(self).items() if name != "whole_blocks"}
        return chosen | {"prior": self.prior._asdict() if self.prior else "diffuse"}

    @property
    def _runs(self) -> int:
        """Exact draws are independent, so they are only dealt into chains."""
        return self.chains if self.sampler == "gibbs" else 1

    @property
    def block(self) -> int:
        most, is_whole = BLOCKS[self.sampler], self.whole_blocks and self.sampler == "exact"
        return most if is_whole else min(self.draws // self._runs, most)

    def keys(self, label: str) -> list[np.ndarray]:
        """One for each block, in order of chain."""
        blocks = range(math.ceil(self.draws / self._runs / self.block))
        return [item_key(self.seed, label, run, n) for run in range(self._runs) for n in blocks]

    def kept(self) -> int | np.ndarray:
        """Among the draws of all blocks, how many of the first to keep, or else their places."""
        each = self.draws // self._runs
        drawn = math.ceil(each / self.block) * self.block
        places = (drawn * np.arange(self._runs)[:, None] + np.arange(each)).ravel()
        return self.draws if places[-1] < self.draws else places

    def arguments(self) -> dict[str, Any]:
        """For a search of one block."""
        own = {"sampler": self.sampler, "prior": self.prior, "draws": self.block}
        return own | {"budget": np.int64(self.budget)}


@dataclass(frozen=True, kw_only=True)
class VarProblem:
    """VARs of one shape, whose samples have been checked."""

    layout: Layout
    scheme: Scheme
    sampling: Sampling
    regressors: list[str]
    samples: dict[str, Sample]

    @classmethod
    def of(
        cls, data: Mapping[str, VarData], scheme: Scheme, how: Sampling, lags: int, foreign: int
    ) -> "VarProblem":
        """All countries must have the same variables, in the same order."""
        first = next(iter(data.values()))
        layout = Layout(len(scheme.variables), lags, first.exogenous.shape[1], foreign)
        coefficients = layout.regressors * layout.variables
        in_work = 4 * coefficients**2 if how.sampler == "gibbs" else 4000 * coefficients
        kept = 4 * len(data) * how.draws * (coefficients + layout.variables**2)
        refuse_if_too_large(kept + in_work, "--draws, the lags or the number of countries")
        shrinks = how.sampler == "exact" and how.prior is not None
        samples = {c: checked_sample(c, own, lags, shrinks=shrinks) for c, own in data.items()}
        names = first.regressor_names(lags)
        return cls(layout=layout, scheme=scheme, sampling=how, regressors=names, samples=samples)

    def refusal(self, country: str, found: int, proposals: int) -> EstimationError:
        """For a block's search that gave up."""
        how, scheme, key = self.sampling, self.scheme, item_key(self.sampling.seed, country)
        shapes = self.samples[country], self.layout, scheme
        rates = run(sample_failure_rates, key, *shapes, sampler=how.sampler, prior=how.prior)
        worst = "; ".join(
            f"{scheme.describe(scheme.signs[i])} ({rates[i]:.0%} of proposals)"
            for i in np.argsort(-rates, kind="stable")[:3]
            if rates[i] > 0
        )
        return EstimationError(
            f"{country}: {proposals:,} proposals gave {found} of {how.draws} admissible draws, "
            f"which is over the budget of {how.budget:,} proposals a draw. The restrictions that "
            f"fail most: {worst}. Relax them, change the sample, leave {country} out, or raise "
            "--budget."
        )

    def fit(self, searches: dict[str, Admissible]) -> "VarFit":
        return VarFit(**vars(self), searches=searches)

    def joined(self, blocks: Admissible) -> Admissible:
        """From the draws of a country's blocks in a row, and each block's counts."""
        how, kept = self.sampling, self.sampling.kept()
        rows = slice(kept) if isinstance(kept, int) else kept
        proposals = round(blocks.proposals.sum() * how.draws / blocks.found.sum())
        return Admissible._make([blocks.coefs[rows], blocks.impact[rows], how.draws, proposals])


@dataclass(frozen=True, kw_only=True)
class VarFit(VarProblem):
    searches: dict[str, Admissible]


def fit_var(
    data: Mapping[str, VarData],
    scheme: Scheme,
    sampling: Sampling,
    *,
    lags: int,
    foreign: int = 0,
    progress: bool = False,
    label: str = "Admissible draws",
) -> VarFit:
    """Admissible draws for every country."""
    problem = VarProblem.of(data, scheme, sampling, lags, foreign)
    search = partial(
        sample_admissible, layout=problem.layout, scheme=scheme, **sampling.arguments()
    )
    items = [(key, sample) for c, sample in problem.samples.items() for key in sampling.keys(c)]
    countries, each = list(data), len(items) // len(data)

    def done(position: int, block: Admissible) -> None:
        if block.found < sampling.block:
            raise problem.refusal(
                countries[position // each], int(block.found), int(block.proposals)
            )
        advance(1)

    with progress_bar(label, len(items), show=progress) as advance:
        blocks = run_each(search, items, done=done, long=True)
    searches = {}
    for number, country in enumerate(countries):
        parts = zip(*blocks[number * each : (number + 1) * each], strict=True)
        in_a_row = (np.concatenate(part) if part[0].ndim else np.array(part) for part in parts)
        searches[country] = problem.joined(Admissible._make(in_a_row))
    return problem.fit(searches)
