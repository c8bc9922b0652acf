import jax
import numpy as np
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from jaxmacro.numerics import matrix_equations as equations

lyapunov = jax.jit(equations.solve_lyapunov)
projector = jax.jit(
    lambda matrix, change: jax.jvp(equations.stable_projector, (matrix,), (change,))
)


@given(st.integers(0, 10_000), st.floats(0, 0.9999))
def test_lyapunov_matches_scipy(seed, radius):
    transition, root = np.random.default_rng(seed).normal(size=(2, 4, 4))
    transition *= radius / np.abs(np.linalg.eigvals(transition)).max()
    expected = scipy.linalg.solve_discrete_lyapunov(transition, root @ root.T)
    assert_allclose(lyapunov(transition, root @ root.T), expected, atol=1e-8 * expected.max())


def test_a_unit_root_has_no_covariance():
    assert np.isnan(lyapunov(np.diag([1.0, 0.5, 0, 0]), np.eye(4))).all()


def test_accumulated_covariance_is_the_sum_of_its_terms():
    transition = np.array([[1.0, 0.3], [0, 0.5]])
    powers = [np.linalg.matrix_power(transition, k) for k in range(11)]
    found = jax.jit(equations.accumulated_covariance, static_argnums=2)(transition, np.eye(2), 11)
    assert_allclose(found, sum(power @ power.T for power in powers))


def test_projector_and_its_derivative_follow_the_eigenvectors():
    basis, turn = np.random.default_rng(0).normal(size=(2, 6, 6))
    seasonal = [[0.0, 1], [-1, 0]]
    roots = scipy.linalg.block_diag(1, seasonal, 0.9999, -0.5, 0)

    def similar(core, step=0.0):
        return (basis + step * turn) @ core @ np.linalg.inv(basis + step * turn)

    def slope(core):
        return (similar(core, 1e-6) - similar(core, -1e-6)) / 2e-6

    stable = np.diag([0.0, 0, 0, 1, 1, 1])
    value, change = projector(similar(roots), slope(roots))
    assert_allclose(value, similar(stable), atol=1e-7)
    assert_allclose(change, slope(stable), atol=1e-3 * np.abs(slope(stable)).max())
