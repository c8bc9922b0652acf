import jax
import jax.numpy as jnp
import numpy as np
import pytest

from jaxmacro.numerics import small


def batch_last(matrices):
    return jnp.moveaxis(jnp.asarray(matrices), 0, -1)


@pytest.mark.parametrize("size", [1, 4, small.NESTED_UNROLL_LIMIT + 1, small.UNROLL_LIMIT + 1])
def test_product_and_solve_match_numpy(size):
    left, right = np.random.default_rng(0).standard_normal((2, 5, size, size))
    product = jax.jit(small.product)(batch_last(left), batch_last(right))
    solution = jax.jit(small.solve)(batch_last(left), batch_last(right))
    np.testing.assert_allclose(product, batch_last(left @ right), atol=1e-12)
    np.testing.assert_allclose(solution, batch_last(np.linalg.solve(left, right)), atol=1e-10)


@pytest.mark.parametrize("size", [3, small.NESTED_UNROLL_LIMIT + 1])
def test_solve_pivots_round_a_zero_on_the_diagonal(size):
    matrix = np.roll(np.diag(np.arange(2.0, size + 2)), 1, axis=1)
    np.testing.assert_allclose(jax.jit(small.solve)(matrix, np.eye(size)), np.linalg.inv(matrix))


def test_unit_residual_is_zero_for_a_redundant_direction():
    basis = [jnp.array([0.6, 0.8, 0.0])]
    np.testing.assert_allclose(
        small.unit_residual(jnp.array([3.0, 4.0, -2.0]), basis), [0, 0, -1], atol=1e-15
    )
    np.testing.assert_array_equal(small.unit_residual(jnp.array([3.0, 4.0, 0.0]), basis), 0)
