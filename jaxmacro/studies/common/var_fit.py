"""Estimate and identify one VAR for each country of a batch."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import numpy as np

from jaxmacro.errors import EstimationError
from jaxmacro.sampling.chunks import memory_budget
from jaxmacro.sampling.hosts import split_over_hosts
from jaxmacro.sampling.kernels import compile_together, kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.progress import Advance, progress_bar
from jaxmacro.sampling.threads import map_in_threads, thread_count
from jaxmacro.sampling.trees import stack, unstack
from jaxmacro.studies.common.validate import chain_count, choice, whole_number
from jaxmacro.studies.common.var_data import VarData, checked_sample
from jaxmacro.var.admission import Search
from jaxmacro.var.exact import Posterior, exact_posterior
from jaxmacro.var.layout import Layout, Sample
from jaxmacro.var.priors import (
    IndependentPrior,
    Minnesota,
    conjugate_minnesota,
    independent_minnesota,
)
from jaxmacro.var.restrictions import Scheme
from jaxmacro.var.search_exact import search_exact, trial_calls
from jaxmacro.var.search_gibbs import search_gibbs

DEFAULT_BUDGETS = {"exact": 200_000, "gibbs": 10_000}
"""Proposals that a search may spend on each admissible draw."""


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """How to draw. The exact sampler takes a Minnesota prior as conjugate, and none as diffuse."""

    sampler: str
    prior: Minnesota | None
    draws: int
    chains: int
    budget: int
    seed: int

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
        default_budget = DEFAULT_BUDGETS[choice(sampler, "--sampler", DEFAULT_BUDGETS)]
        draws = whole_number(draws, "--draws")
        return cls(
            sampler=sampler,
            prior=prior,
            draws=draws,
            chains=chain_count(draws, chains),
            budget=default_budget if budget is None else whole_number(budget, "--budget"),
            seed=whole_number(seed, "--seed", least=0),
        )

    def settings(self) -> dict[str, Any]:
        return vars(self) | {"prior": self.prior._asdict() if self.prior else "diffuse"}


@dataclass(frozen=True, kw_only=True)
class VarFit:
    layout: Layout
    scheme: Scheme
    sampling: Sampling
    regressors: list[str]
    searches: dict[str, Search]


@kernel("layout", dense=True)
def _posteriors(samples: Sample, prior: Minnesota | None, layout: Layout) -> Posterior:
    def posterior(sample: Sample) -> Posterior:
        conjugate = None if prior is None else conjugate_minnesota(prior, sample, layout)
        return exact_posterior(sample, layout, conjugate)

    return jax.vmap(posterior)(samples)


@kernel("layout", dense=True)
def _independent_priors(samples: Sample, prior: Minnesota, layout: Layout) -> IndependentPrior:
    return jax.vmap(lambda sample: independent_minnesota(prior, sample, layout))(samples)


def _refuse_if_failed(country: str, search: Search, scheme: Scheme, sampling: Sampling) -> Search:
    if (rates := search.failure_rates) is None:
        return search
    worst = "; ".join(
        f"{scheme.describe(scheme.signs[i])} ({rates[i]:.0%} of proposals)"
        for i in np.argsort(-rates, kind="stable")[:3]
        if rates[i] > 0
    )
    raise EstimationError(
        f"{country}: {search.proposals:,} proposals gave {len(search.coefs)} of {sampling.draws} "
        f"admissible draws, which is over the budget of {sampling.budget:,} proposals a draw. The "
        f"restrictions that fail most: {worst}. Relax them, change the sample, leave {country} "
        "out, or raise --budget."
    )


def _search(
    samples: dict[str, Sample],
    layout: Layout,
    scheme: Scheme,
    how: Sampling,
    advance: Advance,
    later: Sequence[Callable[[], object]],
) -> list[Search]:
    countries, batch = list(samples), stack(list(samples.values()))
    limits: dict[str, Any] = {"draws": how.draws, "budget": how.budget, "advance": advance}
    if how.sampler == "gibbs":
        keys = [[item_key(how.seed, c, chain) for chain in range(how.chains)] for c in countries]
        priors = _independent_priors(batch, how.prior, layout)
        own = [unstack(priors, position) for position in range(len(countries))]
        searches = search_gibbs(keys, list(samples.values()), own, layout, scheme, **limits)
        pairs = zip(countries, searches, strict=True)
        return [_refuse_if_failed(country, search, scheme, how) for country, search in pairs]

    def trials() -> list[Callable[[], object]]:
        shapes = jax.eval_shape(partial(exact_posterior, layout=layout), samples[countries[0]])
        blank = jax.tree.map(lambda leaf: np.zeros(leaf.shape), shapes)
        return [*trial_calls(blank, layout, scheme), estimate, *later]

    estimate = partial(_posteriors, batch, how.prior, layout)
    if memory_budget.get() is None:  # trials are of the usual size
        compile_together((layout, scheme), trials)
    posteriors = estimate()

    def search_one(country: str, threaded: bool) -> Search:
        key, posterior = item_key(how.seed, country), unstack(posteriors, countries.index(country))
        search = search_exact(key, posterior, layout, scheme, threaded=threaded, **limits)
        return _refuse_if_failed(country, search, scheme, how)

    def search_share(own: list[str]) -> list[Search]:
        return map_in_threads(partial(search_one, threaded=len(own) < thread_count()), own)

    return [Search(*found) for found in split_over_hosts(search_share, countries)]


def fit_var(
    data: Mapping[str, VarData],
    scheme: Scheme,
    sampling: Sampling,
    *,
    lags: int,
    foreign: int = 0,
    progress: bool = False,
    label: str = "Admissible draws",
    later: Sequence[Callable[[], object]] = (),
) -> VarFit:
    """Admissible draws for every country. All must have the same variables, in the same order.

    `later` are trial calls of kernels that the caller needs next, to compile beside the search's.
    """
    first = next(iter(data.values()))
    layout = Layout(len(scheme.variables), lags, first.exogenous.shape[1], foreign)
    shrinks = sampling.sampler == "exact" and sampling.prior is not None
    samples = {c: checked_sample(c, own, lags, shrinks=shrinks) for c, own in data.items()}
    with progress_bar(label, len(data) * sampling.draws, show=progress) as advance:
        searches = _search(samples, layout, scheme, sampling, advance, later)
    return VarFit(
        layout=layout,
        scheme=scheme,
        sampling=sampling,
        regressors=first.regressor_names(lags),
        searches=dict(zip(data, searches, strict=True)),
    )
