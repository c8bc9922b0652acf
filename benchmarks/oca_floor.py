"""The extended OCA model beside its floor: the time to draw the random numbers that it needs.

JAXMACRO_REFERENCE=... python benchmarks/oca_floor.py
"""

from functools import partial
from statistics import median

import jax
import numpy as np
from measure import median_seconds, print_machine, print_table, reference_folder
from oca import SAMPLE

import jaxmacro as jm
from jaxmacro.numerics import random, small
from jaxmacro.sampling.kernels import in_tiles, kernel
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.threads import map_in_threads
from jaxmacro.var import search_exact

# Normal and chi-squared numbers, for two home and four foreign variables with two lags. The screen
# needs the home covariance and its own lag sums. The full test adds the other lag sums, the slopes
# on foreign values and the foreign covariance. A kept draw adds the remaining coefficients.
SCREEN, TEST, KEPT = np.array([1 + 4, 2]), np.array([16 + 16 + 6, 4]), np.array([14 + 20, 0])
BATCH, TILE, CALLS, DOF = 32 * 1032, 1032, 40, 60.0


def ours(kind: str, numbers: jax.Array) -> jax.Array:
    def tile(numbers: jax.Array) -> jax.Array:
        stream = random.Stream.from_key(item_key(0), numbers)
        if kind == "normal":
            return small.total(random.normal(stream, (8,)))
        return small.total(random.chi_squared(stream, np.full((8, 1), DOF)))

    return in_tiles(tile, numbers, TILE)


def stock(kind: str, numbers: jax.Array) -> jax.Array:
    key, shape = jax.random.key(numbers[0]), (8, len(numbers))
    if kind == "normal":
        return jax.random.normal(key, shape).sum(0)
    return jax.random.chisquare(key, DOF, shape).sum(0)


def unit_costs(generator: object, calls: int) -> np.ndarray:
    """Seconds for one number of each kind, with all cores busy."""
    costs, draw = [], kernel("kind")(generator)
    for kind in ("normal", "chi_squared"):
        run = partial(map_in_threads, partial(draw, kind), [np.arange(BATCH)] * calls)
        run()
        costs.append(median_seconds(run, 3) / (8 * BATCH * calls))
    return np.array(costs)


def main() -> None:
    print_machine()
    run = partial(jm.studies.oca, reference_folder() / "data/euro", model="extended", **SAMPLE)
    run()
    passed, screen = [], search_exact.on_devices

    def counting(call: partial, group: list) -> list:
        results = screen(call, group)
        if call.func is search_exact._screen:
            passed.extend(results)
        return results

    search_exact.on_devices = counting
    proposals, kept = run().tables["acceptance"][["proposals", "draws"]].sum()
    search_exact.on_devices = screen
    share = np.concatenate(passed).mean()
    staged = proposals * (SCREEN + share * TEST) + kept * KEPT
    rounds = [(run().seconds["compute"], unit_costs(ours, CALLS)) for _ in range(5)]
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
