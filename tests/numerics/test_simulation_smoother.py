from functools import partial

import jax
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import block_diag

from jaxmacro.numerics import small
from jaxmacro.numerics.simulation_smoother import draw_path, draw_random_walk, draw_wide_random_walk
from jaxmacro.numerics.target import as_accelerator, without_library
from jaxmacro.sampling.compiler import jit, narrow

PERIODS = 6
inverse_root = jax.jit(small.inverse_root)


@pytest.fixture(params=["sequential", "parallel"])
def form(request):
    with as_accelerator(request.param == "parallel"):
        yield


def covariance(rng, size):
    root = rng.standard_normal((size, size + 2))
    return root @ root.T / size


def moments(draw, shape):
    """The exact mean and covariance of a draw, which is linear in its noise."""
    size = np.prod(shape)
    noise = np.eye(size, size + 1).reshape(*shape, -1)
    paths = np.asarray(jax.jit(draw)(noise)).reshape(size, -1)
    deviations = paths[:, :-1] - paths[:, -1:]
    return paths[:, -1], deviations @ deviations.T


def batched(array, noise):
    return np.repeat(array[..., None], noise.shape[-1], axis=-1)


@pytest.mark.usefixtures("form")
@pytest.mark.parametrize("size", ["scalar", 2, 5, 17])
def test_a_random_walk_with_missing_values_matches_the_dense_gaussian(size):
    rng, k = np.random.default_rng(0), 1 if size == "scalar" else size
    start_mean, start, step = rng.standard_normal(k), covariance(rng, k), covariance(rng, k)
    z, y = rng.standard_normal((PERIODS, 2, k)), rng.standard_normal((PERIODS, 2))
    variance, seen = rng.uniform(0.2, 2, y.shape), np.ones(y.shape, bool)
    seen[0] = seen[3, 1] = False

    # Condition the joint normal of states and data, in covariance form.
    age = np.minimum.outer(np.arange(PERIODS), np.arange(PERIODS))
    prior, mean = (
        np.kron(np.ones_like(age), start) + np.kron(age, step),
        np.tile(start_mean, PERIODS),
    )
    design = block_diag(*z)[seen.ravel()]
    gain = prior @ design.T @ np.linalg.inv(design @ prior @ design.T + np.diag(variance[seen]))

    precision = np.einsum("toi,to,toj->tij", z, seen / variance, z)
    score = np.einsum("toi,to->ti", z, seen * y / variance)
    parts = [np.linalg.inv(step), np.linalg.inv(start), np.linalg.solve(start, start_mean)]
    if size == "scalar":
        precision, score, parts = precision.ravel(), score.ravel(), [p.squeeze() for p in parts]
    names = "step_precision", "start_precision", "start_score"
    walk = {name: part[..., None] for name, part in zip(names, parts, strict=True)}
    found = moments(
        lambda e: draw_random_walk(e, batched(precision, e), batched(score, e), **walk), score.shape
    )
    assert_allclose(found[0], mean + gain @ (y[seen] - design @ mean), atol=1e-9)
    assert_allclose(found[1], prior - gain @ design @ prior, atol=1e-9)

    if size != "scalar":
        scale = np.sqrt(seen / variance)
        walk = {"step_precision": parts[0], "start_precision": parts[1], "start_mean": start_mean}

        def wide(e):
            return draw_wide_random_walk(
                (e[:, :k], e[:, k:]), z * scale[..., None], y * scale, **walk
            )

        noise = np.eye(PERIODS * (k + 2) + 1)[:, 1:].reshape(-1, PERIODS, k + 2)
        paths = jax.jit(jax.vmap(wide))(noise)
        deviations = (paths[1:] - paths[0]).reshape(-1, PERIODS * k)
        assert_allclose(paths[0].ravel(), found[0], atol=1e-9)
        assert_allclose(deviations.T @ deviations, found[1], atol=1e-9)


@pytest.mark.usefixtures("form")
@pytest.mark.parametrize("size", ["scalar", 3])
def test_any_block_tridiagonal_precision_matches_its_dense_inverse(size):
    rng, k = np.random.default_rng(1), 1 if size == "scalar" else size
    diagonal = np.stack([covariance(rng, k) + 6 * np.eye(k) for _ in range(PERIODS)])
    below, score = rng.standard_normal(diagonal.shape), rng.standard_normal((PERIODS, k))
    lower = np.pad(block_diag(*below[:-1]), ((k, 0), (0, k)))
    expected = np.linalg.inv(block_diag(*diagonal) + lower + lower.T)
    parts = [part.squeeze() for part in (diagonal, below, score)]
    found = moments(lambda e: draw_path(e, *(batched(p, e) for p in parts)), parts[2].shape)
    assert_allclose(found[0], expected @ score.ravel(), atol=1e-12)
    assert_allclose(found[1], expected, atol=1e-12)


def in_both_forms(draw, *arrays):
    """The sequential result and the parallel one, whose program has no loop."""
    results = []
    for parallel in (False, True):
        with as_accelerator(parallel):
            traced = jax.jit(draw).trace(*arrays)
            assert ("scan[" in str(traced.jaxpr)) != parallel
            results.append(traced.lower().compile()(*arrays))
    return results


@pytest.mark.parametrize(("periods", "size"), [(1, 2), (2, 1), (11, 2), (200, 1)])
def test_both_forms_turn_the_same_noise_into_the_path_of_a_dense_cholesky_solve(periods, size):
    rng = np.random.default_rng(2)
    step = 1e4 * covariance(rng, size)  # a walk that hardly moves is the worst for rounding
    diagonal = np.stack([covariance(rng, size) + 2 * step for _ in range(periods)])
    noise, score = rng.standard_normal((2, periods, size))
    lower = np.kron(np.eye(periods, k=-1), -step)
    root = np.linalg.cholesky(block_diag(*diagonal) + lower + lower.T)
    expected = np.linalg.solve(root.T, np.linalg.solve(root, score.ravel()) + noise.ravel())
    parts = [x.ravel() if size == 1 else x for x in (noise, diagonal, -step[None], score)]
    for path in in_both_forms(draw_path, *parts):
        assert_allclose(np.ravel(path), expected, atol=1e-11)


def test_both_forms_of_a_wide_walk_give_the_same_draw():
    rng, periods, size = np.random.default_rng(3), 21, 20
    walk = {"step_precision": 1e4 * covariance(rng, size), "start_precision": covariance(rng, size)}
    draw = partial(draw_wide_random_walk, start_mean=rng.standard_normal(size), **walk)
    noise = rng.standard_normal((periods, size)), rng.standard_normal((periods, 3))
    data = rng.standard_normal((periods, 3, size)), rng.standard_normal((periods, 3))
    assert_allclose(*in_both_forms(draw, noise, *data), atol=1e-12)


def test_a_very_wide_walk_gives_the_same_draw_in_one_piece():
    rng, periods, size = np.random.default_rng(4), 6, 200
    walk = {"step_precision": np.eye(size), "start_precision": covariance(rng, size)}
    draw = partial(draw_wide_random_walk, start_mean=np.zeros(size), **walk)
    noise = rng.standard_normal((periods, size)), rng.standard_normal((periods, 3))
    data = rng.standard_normal((periods, 3, size)), rng.standard_normal((periods, 3))
    expected = jax.jit(draw)(noise, *data)
    with without_library(True):
        assert_allclose(jit(narrow(draw))(noise, *data), expected, atol=1e-10)


@given(st.integers(0, 2**32), st.sampled_from([1, 3, 6]), st.floats(-8, 8))
def test_the_inverse_root_is_the_inverse_cholesky_factor_in_any_units(seed, size, magnitude):
    matrix = covariance(np.random.default_rng(seed), size) * 10**magnitude
    product = np.linalg.cholesky(matrix).T @ inverse_root(matrix)
    assert_allclose(product, np.eye(size), atol=1e-9)
