"""The extended OCA model beside its floor: the time to draw the random numbers that it needs.

JAXMACRO_REFERENCE=... python benchmarks/oca_floor.py
"""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import jax
import numpy as np
from measure import median_seconds, print_machine, print_table
from oca import paper_run

from jaxmacro.numerics import random, small
from jaxmacro.numerics.random import Stream
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run, run_each
from jaxmacro.var.exact import exact_posterior, propose
from jaxmacro.var.identification import orientations, rotate

# Normal and chi-squared numbers, for two home and four foreign variables with two lags. The screen
# needs the home covariance and its own lag sums. The full test adds the other lag sums, the slopes
# on foreign values and the foreign covariance. A kept draw adds the remaining coefficients.
SCREEN, TEST, KEPT = np.array([1 + 4, 2]), np.array([16 + 16 + 6, 4]), np.array([14 + 20, 0])
BATCH, TILE, CALLS, DOF = 32 * 1032, 1032, 40, 60.0


def ours(numbers: jax.Array, kind: str) -> jax.Array:
    def tile(numbers: jax.Array) -> jax.Array:
        stream = Stream.from_key(item_key(0), numbers)
        if kind == "normal":
            return small.total(random.normal(stream, (8,)))
        return small.total(random.chi_squared(stream, np.full((8, 1), DOF)))

    return jax.lax.map(tile, numbers.reshape(-1, TILE))


def stock(numbers: jax.Array, kind: str) -> jax.Array:
    key, shape = jax.random.key(numbers[0]), (8, len(numbers))
    if kind == "normal":
        return jax.random.normal(key, shape).sum(0)
    return jax.random.chisquare(key, DOF, shape).sum(0)


def unit_costs(generator: Callable, calls: int) -> np.ndarray:
    """Seconds for one number of each kind, with all cores busy."""
    costs = []
    for kind in ("normal", "chi_squared"):
        work = partial(run_each, partial(generator, kind=kind), [(np.arange(BATCH),)] * calls)
        work()
        costs.append(median_seconds(work, 3) / (8 * BATCH * calls))
    return np.array(costs)


def passing_the_screen(sample: Any, layout: Any, scheme: Any) -> jax.Array:
    stream = Stream.from_key(item_key(0), np.arange(BATCH))
    blocks = propose(stream, exact_posterior(sample, layout), layout)
    local = [item for item in scheme.signs if item.shock in scheme.groups[0]]
    fits = orientations(rotate(stream, blocks, scheme, lags=layout.lags, groups=1), local)
    return (fits[0] * fits[1] != 0).mean()


def main() -> None:
    print_machine()
    work = paper_run("extended")[0].separate
    fit = work()[0]
    tried = np.array([search.proposals for search in fit.searches.values()])
    passing = [run(passing_the_screen, x, fit.layout, fit.scheme) for x in fit.samples.values()]
    proposals, share = tried.sum(), np.average(passing, weights=tried)
    staged = proposals * (SCREEN + share * TEST) + len(tried) * fit.sampling.draws * KEPT
    rounds = [(median_seconds(work, 1), unit_costs(ours, CALLS)) for _ in range(3)]
    compute, costs = median(x for x, _ in rounds), np.median([x for _, x in rounds], axis=0)
    print(f"{proposals:,} proposals, of which {share:.0%} pass the screen; compute {compute:.3g} s")
    whole = proposals * (SCREEN + TEST + KEPT)
    rows = [
        ("Those that the staged search needs, our generator", staged, costs),
        ("Whole proposals, our generator", whole, costs),
        ("Whole proposals, jax.random", whole, unit_costs(stock, 2)),
    ]
    print_table(
        ["Random numbers", "Millions", "Seconds", "Compute over that"],
        [(name, n.sum() / 1e6, n @ cost, compute / (n @ cost)) for name, n, cost in rows],
    )


if __name__ == "__main__":
    main()
