"""Large VARs loop where small ones unroll."""

from functools import partial

import jax
import numpy as np

import jaxmacro as jm
from jaxmacro.numerics import small


def identified(size, restrictions):
    names = [f"v{number}" for number in range(size)]
    scheme, layout = jm.var.parse_restrictions(restrictions, names), jm.var.Layout(size, 1, 1)
    noise = np.random.default_rng(0).standard_normal((4 * size, size))
    root = np.linalg.cholesky(np.cov(noise.T))
    draw = jm.var.ReducedForm(0.1 * noise[: size + 1], root)
    return root, partial(jm.var.identify, jax.random.key(0), draw, layout, scheme)


def recursive(size):
    return {f"s{j}": {f"v{i}": 0 for i in range(j)} | {f"v{j}": "+"} for j in range(size)}


def test_a_large_recursive_scheme_gives_the_cholesky_factor():
    root, identify = identified(12, recursive(12))
    np.testing.assert_allclose(jax.jit(identify)().impact, root, atol=1e-12)


def test_the_loop_draws_the_unrolled_rotation(monkeypatch):
    zeros = {"a": {"v0": 0, "v1": {"long_run": 0}, "v2": "+"}, "b": {"v3": 0, "v1": "+"}}
    unrolled = jax.jit(identified(5, zeros)[1])().impact
    monkeypatch.setattr(small, "NESTED_UNROLL_LIMIT", 4)
    np.testing.assert_allclose(jax.jit(identified(5, zeros)[1])().impact, unrolled, atol=1e-12)
