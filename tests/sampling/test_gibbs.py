import jax
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import jaxmacro as jm
from jaxmacro.numerics import random
from jaxmacro.sampling.gibbs import Sampler, Schedule, draw_chain, sample_chains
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
    draws = sample_chains(
        count._replace(bundle=2), KEYS, STEPS, schedule, chunk=4, advance=made.append
    )
    assert_array_equal(draws, np.outer(STEPS, 5 * (discarded + np.arange(1, 7))))
    assert draws[0, -1] == schedule.sweeps
    assert sum(made) == 3 * (6 + discarded)


def test_draws_follow_the_key_and_not_the_batch():
    schedule = Schedule(kept=5, thin=3, discarded=2)
    together = sample_chains(WANDER._replace(bundle=3), KEYS, STEPS, schedule, chunk=4)
    alone = sample_chains(WANDER, KEYS[::-1], STEPS[::-1], schedule, chunk=2)
    assert_allclose(together, alone[::-1], rtol=1e-12)
    assert len(np.unique(np.diff(together).round(9))) == 12
    assert_allclose(together[1], draw_chain(WANDER, KEYS[1], STEPS[1], 7, 3)[2:], rtol=1e-12)


@pytest.fixture
def trips(monkeypatch):
    made, download = [], jax.device_get
    monkeypatch.setattr(jax, "device_get", lambda results: made.append(1) or download(results))
    return made


def test_an_accelerator_takes_all_chains_in_one_call(trips):
    arguments = WANDER, KEYS, STEPS, Schedule(kept=5, thin=3, discarded=2)
    expected = sample_chains(*arguments, chunk=4)
    trips.clear()
    with jm.running(vmap=True):
        assert_allclose(sample_chains(*arguments, chunk=4), expected, rtol=1e-12)
    assert len(trips) == 1 + 2  # the start, and two chunks


def test_interrupted_chains_go_on_and_others_are_not_taken_for_them(trips, tmp_path):
    sampler, schedule, made = WANDER._replace(bundle=3), Schedule(10, 3, 2), []

    def stop_at_the_third(count):
        made.append(count)
        if len(made) == 3:
            raise KeyboardInterrupt

    def sample(schedule, **more):
        return sample_chains(sampler, KEYS, STEPS, schedule, chunk=4, **more)

    expected, other = sample(schedule), sample(schedule._replace(thin=2))
    with pytest.raises(KeyboardInterrupt), jm.running(checkpoint=tmp_path / "saved"):
        sample(schedule, advance=stop_at_the_third)
    trips.clear()
    with jm.running(checkpoint=tmp_path / "saved", resume=True):
        assert_array_equal(sample(schedule, advance=made.append), expected)
        assert (len(trips), made[3:]) == (len(KEYS) + 1, [24, 12])
        assert_array_equal(sample(schedule._replace(thin=2)), other)
