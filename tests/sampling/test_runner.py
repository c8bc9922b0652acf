from functools import partial
from typing import NamedTuple

import jax
import numpy as np
import pytest

import jaxmacro as jm
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.sampling import runner
from jaxmacro.sampling.threads import thread_count


class Powers(NamedTuple):
    values: jax.Array
    note: None = None


def powers(x, *, count, scale):
    return Powers(scale * x[..., None] ** np.arange(count))


def summed(result, *, shift):
    return {"sum": result.values.sum() + shift}


CALL = partial(powers, count=3, scale=2.0)
ITEMS = [(np.float64(x),) for x in range(5)]
SUMS = [2 * (1 + x + x * x) for x in range(5)]


@pytest.fixture(params=[False, True], ids=["threads", "vmap"])
def vmap(request):
    return request.param


@pytest.fixture
def trips(monkeypatch):
    made, download = [], jax.device_get
    monkeypatch.setattr(jax, "device_get", lambda x: made.append(x) or download(x))
    return made


@pytest.mark.parametrize("lanes", [None, 2])
def test_each_item_gets_its_own_result(vmap, lanes, trips):
    told = {}
    with jm.running(vmap=vmap):
        then = partial(summed, shift=0.5)
        results = runner.run_each(CALL, ITEMS, then=then, done=told.__setitem__, lanes=lanes)
    assert [x["sum"] - 0.5 for x in results] == SUMS
    assert told == dict(enumerate(results))
    assert len(trips) == ({None: 1, 2: 3}[lanes] if vmap else 5)


def test_blocks_are_joined_before_the_summary(vmap):
    with jm.running(vmap=vmap):
        found = runner.run_in_blocks(CALL, [ITEMS[:2], ITEMS[3:]], then=partial(summed, shift=0.0))
    assert [x["sum"] for x in found] == [sum(SUMS[:2]), sum(SUMS[3:])]


def test_a_failed_block_ends_its_item_early(trips):
    runner.run_in_blocks(CALL, [ITEMS * 100], then=lambda x: x, failed=lambda x: True)
    assert len(trips) < 100


def test_floats_and_arrays_are_traced_and_the_rest_is_static():
    traced = []

    def function(x, *, scale, name):
        traced.append(name)
        return scale * x

    for scale, name in [(1.0, "a"), (2.0, "a"), (3.0, "b")]:
        assert runner.run(function, np.float64(2), scale=scale, name=name) == 2 * scale
    assert traced == ["a", "b"]


def test_the_path_reaches_functions_that_were_traced_before():
    inner = jax.jit(lambda: np.array(for_accelerator()))
    for vmap in (False, True, False):
        with jm.running(vmap=vmap):
            assert runner.run_each(lambda x: inner(), ITEMS[:2]) == [vmap, vmap]


def test_long_work_is_not_repeated_on_either_path(vmap, trips, tmp_path):
    with pytest.raises(KeyboardInterrupt), jm.running(checkpoint=tmp_path / "saved"):  # noqa: PT012
        runner.run_each(CALL, ITEMS[:4], long=True)
        raise KeyboardInterrupt
    trips.clear()
    with jm.running(checkpoint=tmp_path / "saved", resume=True, vmap=vmap):
        results = runner.run_each(CALL, ITEMS, long=True)
        assert len(trips) == 1
        other = runner.run_each(partial(CALL, scale=4.0), ITEMS, long=True)
    assert [x.values.sum() for x in results] == SUMS == [x.values.sum() / 2 for x in other]


def test_lanes_shrink_to_the_memory_budget(trips):
    with jm.running(vmap=True, memory=f"{20 * thread_count()}kB"):
        results = runner.run_each(partial(CALL, count=1000), ITEMS[:2] * 4)
    assert len(trips) == 4
    assert [x.values.sum() for x in results] == [2, 2000] * 4


def test_chunks_of_draws_are_joined_in_order(vmap):
    draws = np.arange(22.0).reshape(11, 2)
    with jm.running(vmap=vmap):
        np.testing.assert_array_equal(runner.over_draws(abs, draws, size=4), draws.T)
