import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import rosen, rosen_der

from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.minimise import Box, minimise, scattered_starts

BOX = Box(np.full(3, -2.0), np.full(3, 2.0))


def test_finds_the_minimum_of_rosenbrocks_valley():
    (found,) = minimise(lambda x: (rosen(x), rosen_der(x)), [np.array([-1.2, 1.0, 0.5])], BOX)
    assert found.converged
    assert found.point == pytest.approx(1, abs=1e-4)
    assert (np.diff(found.history) <= 0).all()


@settings(max_examples=20)
@given(st.lists(st.floats(-4, 4), min_size=3, max_size=3))
def test_the_nearest_point_of_a_box_is_the_clipped_one(target):
    def distance(x):
        return ((x - target) ** 2).sum(), 2 * (x - target)

    (found,) = minimise(distance, [BOX.lower], BOX, tolerance=1e-12)
    assert found.point == pytest.approx(np.clip(target, -2, 2), abs=2e-3)


def test_several_starts_escape_a_local_minimum():
    def two_wells(x):
        return ((x**2 - 1) ** 2 + 0.3 * x).sum(), 4 * x * (x**2 - 1) + 0.3

    starts = scattered_starts(item_key(0), two_wells, np.full(3, 0.2), BOX, 30)
    found = minimise(two_wells, starts, BOX)
    assert (found[0].point > 0).all()
    assert (min(found, key=lambda own: own.value).point < 0).all()


def test_stays_where_the_objective_is_defined_and_admits_it():
    def walled(x):
        return (x @ x if x[0] > 1 else np.nan), 2 * x

    starts = scattered_starts(item_key(0), walled, np.array([1.5, 0, 0]), BOX, 4)
    found = minimise(walled, starts, BOX)
    assert all(own.point[0] > 1 and not own.converged for own in found)
    assert found[0].point[0] == pytest.approx(1, abs=1e-3)


def test_running_out_of_steps_is_not_convergence():
    (found,) = minimise(lambda x: (rosen(x), rosen_der(x)), [np.zeros(3)], BOX, steps=3)
    assert not found.converged
    assert len(found.history) == 4
