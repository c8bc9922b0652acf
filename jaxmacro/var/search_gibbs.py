"""Admissible draws from Gibbs chains, vmapped over countries and chains.

A chain explores the unrestricted posterior, and keeps the sweeps whose rotation meets the signs.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.chains import ChainRunner
from jaxmacro.sampling.kernels import kernel, on_cpu
from jaxmacro.sampling.progress import Advance, no_progress
from jaxmacro.var.admission import Search, Tally, Verdict, admit, judge
from jaxmacro.var.gibbs import draw_gibbs, gibbs_start
from jaxmacro.var.identification import Rotated, rotate, violations
from jaxmacro.var.layout import Layout, Sample
from jaxmacro.var.priors import IndependentPrior
from jaxmacro.var.reduced_form import ReducedForm, dynamics_of
from jaxmacro.var.restrictions import Scheme

BURN_IN = 256
"""Sweeps that each chain discards, and the sweeps in a chunk."""


class _Chain(NamedTuple):
    key: Array
    sample: Sample
    prior: IndependentPrior
    root: Array
    sweeps_made: Array


def _sweep(chain: _Chain, layout: Layout, scheme: Scheme) -> tuple[ReducedForm, list[Rotated]]:
    start_key, sweep_key, rotation_key = jax.random.split(chain.key, 3)
    made = chain.sweeps_made
    root = jnp.where(made == 0, gibbs_start(start_key, chain.sample, layout), chain.root)
    path = draw_gibbs(
        sweep_key, root, chain.sample, chain.prior, layout, sweeps=BURN_IN, first_sweep=made
    )
    models = dynamics_of(jnp.moveaxis(path.coefs, 0, -1), jnp.moveaxis(path.root, 0, -1), layout)
    stream = Stream.from_key(rotation_key, made + jnp.arange(BURN_IN))
    return path, rotate(stream, *models, scheme, lags=layout.lags)


class _Chunk(NamedTuple):
    sweeps_made: Array
    coefs: Array
    verdict: Verdict
    failure_rates: Array


class _Kept(NamedTuple):
    """By chain."""

    coefs: np.ndarray
    impact: np.ndarray
    found: np.ndarray
    proposals: np.ndarray
    failed: np.ndarray
    failure_rates: np.ndarray


@kernel("layout", "scheme")
def _advance(chains: _Chain, layout: Layout, scheme: Scheme) -> tuple[_Chain, _Chunk]:
    def advance(chain: _Chain) -> tuple[_Chain, _Chunk]:
        path, groups = _sweep(chain, layout, scheme)
        chain = chain._replace(root=path.root[-1], sweeps_made=chain.sweeps_made + BURN_IN)
        rates = violations(groups, scheme).mean(axis=1) if scheme.signs else jnp.zeros(0)
        return chain, _Chunk(chain.sweeps_made, path.coefs, judge(groups, scheme), rates)

    return jax.vmap(advance)(chains)


def search_gibbs(
    keys: Sequence[Sequence[np.ndarray]],
    samples: Sequence[Sample],
    priors: Sequence[IndependentPrior],
    layout: Layout,
    scheme: Scheme,
    *,
    draws: int,
    budget: int,
    advance: Advance = no_progress,
) -> list[Search]:
    """Find `draws` admissible draws for each country, split evenly over its keys, one a chain.

    A country's draws are in order of chain. If one chain runs out of budget, all stop.
    """
    chains = len(keys[0])
    unset = np.eye(layout.variables), np.int64(0)
    states = [
        _Chain(key, sample, prior, *unset)  # type: ignore[arg-type]
        for country_keys, sample, prior in zip(keys, samples, priors, strict=True)
        for key in country_keys
    ]
    wanted, size, n = draws // chains, len(states), layout.variables
    kept = _Kept(
        coefs=np.zeros((size, wanted, layout.regressors, n)),
        impact=np.zeros((size, wanted, n, n)),
        found=np.zeros(size, int),
        proposals=np.zeros(size, int),
        failed=np.zeros(size, bool),
        failure_rates=np.zeros((size, len(scheme.signs))),
    )

    def consume(chain: int, found: int, chunk: _Chunk) -> int:
        tally = Tally(wanted, budget, found)
        if examined := int(chunk.sweeps_made) - BURN_IN:
            rows, impact = admit(chunk.verdict, scheme)
            keep = tally.record(rows + examined - BURN_IN, examined)
            kept.coefs[chain, found : tally.found] = np.asarray(chunk.coefs)[rows[:keep]]
            kept.impact[chain, found : tally.found] = impact[:keep]
        kept.found[chain], kept.proposals[chain] = tally.found, tally.proposals
        if tally.exhausted:
            kept.failed[chain], kept.failure_rates[chain] = True, chunk.failure_rates
        return wanted if kept.failed.any() else tally.found

    ChainRunner(
        chunk=partial(_advance, layout=layout, scheme=scheme),
        consume=consume,
        stored=kept,
        steps=wanted,
        lanes=2 if on_cpu() else 1024,
        identity=(layout, scheme, budget),
        advance=advance,
    ).run(states)

    def search(own: _Kept) -> Search:
        filled = np.arange(wanted) < own.found[:, None]
        rates = own.failure_rates[own.failed.argmax()] if own.failed.any() else None
        return Search(own.coefs[filled], own.impact[filled], int(own.proposals.sum()), rates)

    by_country = zip(*(np.split(array, len(samples)) for array in kept), strict=True)
    return [search(_Kept(*own)) for own in by_country]
