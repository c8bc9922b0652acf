import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from jaxmacro.numerics import random
from jaxmacro.sampling.gibbs import Sampler, Schedule, sample_chains
from jaxmacro.sampling.keys import item_key

KEYS = [item_key(0, chain) for chain in range(3)]
STEPS = [np.float64(step) for step in (1, 2, 3)]
WANDER = Sampler(
    lambda stream, step: random.normal(stream),
    lambda stream, step, state: state + step * random.uniform(stream),
)


@pytest.mark.parametrize("discarded", [0, 3, 9])
def test_the_burn_in_is_discarded_and_every_thin_th_sweep_kept(discarded):
    count = Sampler(lambda stream, step: 0 * step, lambda stream, step, state: state + step)
    schedule, made = Schedule(kept=6, thin=5, discarded=discarded), []
    draws = sample_chains(count, KEYS, STEPS, schedule, lanes=2, chunk=4, advance=made.append)
    assert_array_equal(draws, np.outer(STEPS, 5 * (discarded + np.arange(1, 7))))
    assert draws[0, -1] == schedule.sweeps
    assert sum(made) == 3 * (6 + discarded)


def test_draws_follow_the_key_and_not_the_batch():
    schedule = Schedule(kept=5, thin=3, discarded=2)
    together = sample_chains(WANDER, KEYS, STEPS, schedule, lanes=3, chunk=4)
    alone = sample_chains(WANDER, KEYS[::-1], STEPS[::-1], schedule, lanes=1, chunk=2)
    assert_allclose(together, alone[::-1], rtol=1e-12)
    assert len(np.unique(np.diff(together).round(9))) == 12
