"""Draw both posteriors: each country's own, as in the paper, and the joint one."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from jaxmacro.oca.blocks import (
    Country,
    Union,
    country_block,
    country_summary,
    union_block,
    union_summary,
)
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.programs import shared_length
from jaxmacro.sampling.progress import progress_bar
from jaxmacro.sampling.runner import compile_ahead, run_in_blocks
from jaxmacro.studies.common.var_data import VarData
from jaxmacro.studies.common.var_fit import BLOCKS, VarFit, VarProblem
from jaxmacro.var.priors import Minnesota
from jaxmacro.var.search import BUDGETS, Admissible


@dataclass(frozen=True, kw_only=True)
class Posteriors:
    problem: VarProblem
    data: dict[str, VarData]
    model: str
    span: int
    joint_prior: Minnesota | None
    progress: bool = False

    @property
    def _periods(self) -> int:
        return len(next(iter(self.data.values())).series) - self.problem.layout.lags - self.span + 1

    @property
    def _settings(self) -> dict[str, Any]:
        return {"model": self.model, "lags": self.problem.layout.lags, "span": self.span}

    def _arrays(self, country: str) -> tuple[np.ndarray, np.ndarray]:
        """Later periods change no earlier share, so samples of several lengths share a program."""
        series, weights = self.data[country].arrays()[0], self.data[country].row_weights()
        padding = shared_length(tuple(self._settings.values()), len(series)) - len(series)
        return np.pad(series, [(0, padding), (0, 0)]), np.pad(weights, (0, padding))

    def _country_call(self) -> partial[Country]:
        return partial(country_block, **self._settings, **self.problem.sampling.arguments())

    def _union_call(self) -> partial[Union]:
        how = self.problem.sampling
        series, weights = map(np.stack, zip(*map(self._arrays, self.data), strict=True))
        return partial(
            union_block,
            series=series,
            period_weights=weights,
            prior=self.joint_prior,
            draws=BLOCKS["exact"],
            budget=np.int64(max(how.budget, BUDGETS["exact"])),
            **self._settings,
        )

    def compile_both(self) -> None:
        key, own = item_key(0), self._arrays(next(iter(self.data)))
        with progress_bar("Compiling", 1, show=self.progress):
            compile_ahead((self._union_call(), (key,)), (self._country_call(), (key, *own)))

    def separate(self) -> tuple[VarFit, dict[str, Country]]:
        how, countries = self.problem.sampling, list(self.data)
        arrays = {country: self._arrays(country) for country in countries}

        def done(position: int, own: Country) -> None:
            for block in np.flatnonzero(own.found < how.block)[:1]:
                counts = int(own.found[block]), int(own.proposals[block])
                raise self.problem.refusal(countries[position], *counts)
            advance(1)

        with progress_bar("Admissible draws", len(countries), show=self.progress) as advance:
            summaries = run_in_blocks(
                self._country_call(),
                [[(key, *arrays[country]) for key in how.keys(country)] for country in countries],
                then=partial(country_summary, periods=self._periods, kept=how.kept()),
                failed=lambda block: block.found[0] < how.block,
                done=done,
            )
        searches = {}
        for country, own in zip(countries, summaries, strict=True):
            coefs, impact = np.moveaxis(own.coefs, -1, 0), np.moveaxis(own.impact, -1, 0)
            blocks = Admissible._make([coefs, impact, own.found, own.proposals])
            searches[country] = self.problem.joined(blocks)
        return self.problem.fit(searches), dict(zip(countries, summaries, strict=True))

    def joint(self, weightings: list[np.ndarray], window: int) -> Union | None:
        """None if the search gave up."""
        how, call = self.problem.sampling, self._union_call()
        size = call.keywords["draws"]
        keys = [(item_key(how.seed, "joint", n),) for n in range(math.ceil(how.draws / size))]
        sizes: dict[str, Any] = {"periods": self._periods, "draws": how.draws, "window": window}
        with progress_bar("Joint posterior", 1, show=self.progress):
            (union,) = run_in_blocks(
                call,
                [keys],
                then=partial(union_summary, weightings=weightings, **sizes),
                failed=lambda block: block.found[0] < size,
            )
        return union if (union.found == size).all() else None
