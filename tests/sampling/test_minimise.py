from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jaxmacro as jm
from jaxmacro.sampling.keys import item_key
from jaxmacro.sampling.minimise import Box, minimise, scattered_starts

BOX = Box(np.full(3, -2.0), np.full(3, 2.0))
CURVATURE = np.array([[2.0, 0.5, 0.3], [0.5, 1.0, 0.4], [0.3, 0.4, 1.5]])


@jax.value_and_grad
def valley(x):
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2).sum()


@jax.value_and_grad
def two_wells(x):
    return ((x**2 - 1) ** 2 + 0.3 * x).sum()


def bowl(curvature, target, x):
    return (x - target) @ curvature @ (x - target) / 2, curvature @ (x - target)


def test_finds_the_minimum_of_rosenbrocks_valley():
    found, *_ = minimise(valley, np.array([[-1.2, 1.0, 0.5]]), BOX)
    assert found.converged
    assert found.point == pytest.approx(1, abs=1e-4)
    assert (np.diff(found.history) <= 0).all()


@settings(max_examples=20)
@given(st.lists(st.floats(-4, 4), min_size=3, max_size=3))
def test_the_nearest_point_of_a_box_is_the_clipped_one(target):
    distance = partial(bowl, 2 * np.eye(3), np.array(target))
    found, *_ = minimise(distance, BOX.lower[None], BOX, tolerance=1e-12)
    assert found.point == pytest.approx(np.clip(target, -2, 2), abs=2e-3)


def test_several_starts_escape_a_local_minimum_on_every_path():
    starts = scattered_starts(item_key(0), np.full(3, 0.2), BOX, 80)
    best, _, found = minimise(two_wells, starts, BOX)
    assert (found[0].point > 0).all()
    assert (best.point < 0).all()
    with jm.running(vmap=True):
        batched = minimise(two_wells, starts, BOX)[2]
    for others in (batched, jax.jit(partial(minimise, two_wells))(starts, BOX)[2]):
        np.testing.assert_allclose([x.point for x in others], [x.point for x in found], atol=1e-8)


def test_stays_where_the_objective_is_defined_and_admits_it():
    def walled(x):
        return jnp.where(x[0] > 1, x @ x, np.nan), 2 * x

    *_, found = minimise(walled, np.array([[1.5, 0, 0], [-1, 1, 1], [1.9, -1, 0]]), BOX)
    assert all(own.point[0] > 1 and not own.converged for own in found)
    assert found[0].point[0] == pytest.approx(1, abs=1e-3)
    nowhere, *_ = minimise(walled, np.zeros((1, 3)), BOX)
    assert (nowhere.value, nowhere.converged, nowhere.evaluations) == (np.inf, False, 1)


def test_running_out_of_steps_is_not_convergence():
    found, *_ = minimise(valley, np.zeros((1, 3)), BOX, steps=3)
    assert not found.converged
    assert len(found.history) == 4


def test_a_program_holds_the_objective_once():
    def marked(x):
        return jnp.sort(x**2).sum(), 2 * x

    program = jax.jit(partial(minimise, marked)).lower(np.ones((5, 3)), BOX).compile()
    assert program.as_text().count(" sort(") == 1


@pytest.mark.parametrize("first", [0.5, 1.998, 3.0], ids=["inside", "near a bound", "held"])
def test_the_minimum_moves_as_the_first_order_conditions_say(first):
    def point(target, upper):
        objective, box = partial(bowl, CURVATURE, target), Box(BOX.lower, upper)
        return minimise(objective, np.zeros((1, 3)), box, tolerance=1e-14)[0].point

    in_target, in_bound = jax.jit(jax.jacrev(point, (0, 1)))(np.array([first, 0, 0]), BOX.upper)
    follows = np.zeros((3, 3))
    if first > 2:
        follows[:, 0] = [1, *-np.linalg.solve(CURVATURE[1:, 1:], CURVATURE[1:, 0])]
    np.testing.assert_allclose(in_bound, follows, atol=1e-9)
    np.testing.assert_allclose(in_target, np.eye(3) - follows, atol=1e-9)
