import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import stats

from jaxmacro.numerics import elementary, random
from jaxmacro.numerics.random import Stream

COUNT = 200_000
normal = jax.jit(random.normal, static_argnums=1)


def stream(seed=0, draws=None):
    return Stream.from_key(jax.random.key(seed), jnp.arange(COUNT) if draws is None else draws)


def test_split_mix_gives_the_published_sequence():
    expected = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert random.split_mix(np.uint64(1234567), np.arange(3)).tolist() == expected


def test_polynomials_match_the_c_library():
    x = np.concatenate([np.geomspace(2.0**-53, 1e3, 10_000), np.linspace(0.5, 2, 10_000)])
    np.testing.assert_allclose(jax.jit(elementary.log)(x), np.log(x), rtol=2e-15)
    x = np.linspace(-0.5, 0.5, 10_001)
    np.testing.assert_allclose(jax.jit(elementary.sin_pi)(x), np.sin(np.pi * x), rtol=2e-15)


def test_normals_are_normal_and_independent_across_elements_draws_and_streams():
    own = np.asarray(normal(stream(), (5,)))
    assert stats.kstest(own.ravel(), "norm").pvalue > 1e-3
    assert stats.binomtest(int((abs(own) > 4).sum()), own.size, 2 * stats.norm.sf(4)).pvalue > 1e-3
    others = [np.roll(own, 1, axis=1), normal(stream(1), (5,)), normal(stream().child(7), (5,))]
    values = np.vstack([own, *others])
    correlations = np.corrcoef(np.vstack([values, values**2]))
    different = (
        np.tile(np.eye(len(values)), (2, 2)) == 0
    )  # a value is not independent of its square
    assert np.abs(correlations[different]).max() < 4.5 / np.sqrt(COUNT)


def test_a_draw_is_the_same_in_any_batch_and_with_more_rows():
    whole = normal(stream(draws=jnp.arange(100)), (5, 3))
    part = normal(stream(draws=jnp.array([97, 3])), (3, 3))
    np.testing.assert_allclose(part, whole[:3, :, np.array([97, 3])], rtol=1e-14)


@pytest.mark.parametrize("dof", [2.0, 3.5, 70.0, 5000.0])
def test_chi_squared(dof):
    draws = jax.jit(random.chi_squared)(stream(), jnp.array([dof]))
    assert stats.kstest(draws, "chi2", args=(dof,)).pvalue > 1e-3


@pytest.mark.parametrize("dof", [1.0, np.nan, np.inf])
def test_chi_squared_ends_with_nan_where_it_is_undefined(dof):
    assert np.isnan(jax.jit(random.chi_squared)(stream(), jnp.array([dof]))).all()


def test_a_large_inverse_wishart_is_the_unrolled_one(monkeypatch):
    def draw():
        own = random.Stream.from_key(jax.random.key(0), np.arange(3))
        return jax.jit(lambda: random.inverse_wishart_root.__wrapped__(own, 4, 9.0))()

    unrolled = draw()
    monkeypatch.setattr(random.small, "NESTED_UNROLL_LIMIT", 3)
    np.testing.assert_allclose(draw(), unrolled, atol=1e-14)


def test_inverse_wishart_matches_scipy():
    root = np.moveaxis(
        jax.jit(random.inverse_wishart_root, static_argnums=1)(stream(), 3, 6.0), -1, 0
    )
    ours, theirs = root @ root.mT, stats.invwishart.rvs(6, np.eye(3), 50_000, random_state=0)
    assert not np.tril(root, -1).any()
    for i, j in zip(*np.tril_indices(3), strict=True):
        assert stats.ks_2samp(ours[:, i, j], theirs[:, i, j]).pvalue > 1e-3
