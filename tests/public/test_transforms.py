"""Every public model function works under jit, vmap and grad, or the manual says why not."""

from importlib import import_module
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

MODULES = [
    import_module(f"tests.public.transforms.{file.stem}")
    for file in sorted(Path(__file__).with_name("transforms").glob("*.py"))
    if file.stem != "case"
]
CASES = {name: case for module in MODULES for name, case in module.CASES.items()}
EXCEPTIONS = {name: why for module in MODULES for name, why in module.EXCEPTIONS.items()}


def assert_close(found, expected, tolerance):
    for left, right in zip(jax.tree.leaves(found), jax.tree.leaves(expected), strict=True):
        np.testing.assert_allclose(np.asarray(left, float), right, rtol=tolerance, atol=tolerance)


def one_number(result):
    """A sum of all finite floats, with unequal weights so that nothing cancels."""
    floats = [
        x for x in jax.tree.leaves(result) if jnp.issubdtype(jnp.result_type(x), jnp.floating)
    ]
    values = jnp.concatenate([jnp.ravel(x) for x in floats])
    return jnp.where(jnp.isfinite(values), values, 0) @ np.cos(np.arange(len(values)))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_jit_vmap_and_grad(name):
    case = CASES[name]()
    value, compiled = np.asarray(case.value, float), jax.jit(case.function)
    direction = value * np.random.default_rng(0).uniform(-1, 1, value.shape)
    batch = np.stack([value, value + 0.01 * direction])
    looped = jax.tree.map(lambda *parts: np.stack(parts), *map(compiled, batch))
    assert np.isfinite(one_number(looped))
    assert_close(jax.jit(jax.vmap(case.function))(batch), looped, case.tolerance)
    if not case.no_gradient:
        gradient = jax.jit(jax.grad(lambda x: one_number(case.function(x))))(value)
        up, down = (one_number(compiled(value + h * direction)) for h in (case.step, -case.step))
        slope = (up - down) / (2 * case.step)
        assert slope != 0
        np.testing.assert_allclose(np.sum(gradient * direction), slope, rtol=1e-4)
