import threading
from functools import partial

import jax
import numpy as np
import pytest

from jaxmacro.numerics import random
from jaxmacro.sampling.chains import run_chains
from jaxmacro.sampling.clock import Clock
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.runner import run
from jaxmacro.sampling.threads import map_in_threads, stop_if_cancelled


@pytest.mark.parametrize("bundle", [1, 2])
def test_chains_keep_their_own_state_and_draws(bundle):
    def count(state):
        return state + 2, jax.numpy.stack([state, state + 1])

    starts, seen = 10 * np.arange(5), np.zeros((5, 4), int)
    assert run_chains(count, list(starts), seen, discarded=3, bundle=bundle) == list(starts + 8)
    np.testing.assert_array_equal(seen, starts[:, None] + np.arange(3, 7))


def test_threads_keep_the_order():
    assert map_in_threads(lambda x: x * x, range(20)) == [x * x for x in range(20)]


def test_a_failure_stops_an_endless_neighbour():
    def work(fails):
        while not fails:
            stop_if_cancelled()
            threading.Event().wait(0.001)
        raise KeyError("the first failure")

    with pytest.raises(KeyError, match="the first failure"):
        map_in_threads(work, [True, False, False])


def test_keys_differ_by_seed_and_label():
    keys = [item_key(0, "DE"), item_key(1, "DE"), item_key(0, "FR"), item_key(0, "DE", 0)]
    assert len({key.tobytes() for key in keys}) == 4


def test_the_clock_counts_compiling_only_when_it_happens():
    function, cold, warm = jax.jit(lambda x: x + 1), Clock(), Clock()
    for clock in (cold, warm):
        with clock.computing():
            function(1.0)
    assert cold.seconds["compile"] > warm.seconds["compile"] == 0


def test_a_kernel_with_a_tiny_loop_compiles():
    draw = partial(
        run, lambda key: random.chi_squared(random.Stream.from_key(key), np.full(2, 1e6))
    )
    np.testing.assert_allclose(draw(item_key(0)), 1e6, rtol=0.01)
