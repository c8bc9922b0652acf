"""Every public model function works under jit, vmap and grad, or the manual says why not."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import jaxmacro as jm
from tests.small_runs import ROOT

MODULES = [
    import_module(f"tests.public.transforms.{file.stem}")
    for file in sorted(Path(__file__).with_name("transforms").glob("*.py"))
    if file.stem != "case"
]
CASES = {name: case for module in MODULES for name, case in module.CASES.items()}
EXCEPTIONS = {name: why for module in MODULES for name, why in module.EXCEPTIONS.items()}


def public_functions(name, module):
    for member in module.__all__:
        value = getattr(module, member)
        if inspect.ismodule(value):
            yield from public_functions(f"{name}.{member}", value)
        elif callable(value) and not inspect.isclass(value):
            yield f"{name}.{member}", value


MODELS = "dsge", "factor", "gvar", "lp", "oca", "opp", "shadow", "var"
FUNCTIONS = dict(x for name in MODELS for x in public_functions(f"jm.{name}", getattr(jm, name)))


def test_every_function_has_a_case_or_a_reason():
    assert sorted([*CASES, *EXCEPTIONS]) == sorted(FUNCTIONS)


@pytest.mark.slow
def test_the_manual_lists_the_exceptions():
    section = (ROOT / "docs/api.md").read_text().split("## Transformations")[1].split("\n## ")[0]
    rows = [
        set(re.findall(r"`(jm\.[\w.]+)`", row)) for row in section.splitlines() if row[:2] == "| "
    ]
    without_gradient = {name for name, case in CASES.items() if case().no_gradient}
    assert rows[1:] == [without_gradient, set(EXCEPTIONS)]


def test_every_function_documents_its_arguments():
    missing = [
        (name, argument)
        for name, function in FUNCTIONS.items()
        for argument in inspect.signature(function).parameters
        if not re.search(rf"\b{argument}\b", (function.__doc__ or "").partition("Args:")[2])
    ]
    assert missing == []


def jit(function):
    """The cases are tiny, so optimising their machine code would only cost time."""
    return jax.jit(function, compiler_options={"xla_backend_optimization_level": 0})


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
    value, compiled = np.asarray(case.value, float), jit(case.function)
    direction = value * np.random.default_rng(0).uniform(-1, 1, value.shape)
    batch = np.stack([value, value + 0.01 * direction])
    looped = jax.tree.map(lambda *parts: np.stack(parts), *map(compiled, batch))
    assert np.isfinite(one_number(looped))
    assert_close(jit(jax.vmap(case.function))(batch), looped, case.tolerance)
    if not case.no_gradient:
        gradient = jit(jax.grad(lambda x: one_number(case.function(x))))(value)
        up, down = (one_number(compiled(value + h * direction)) for h in (case.step, -case.step))
        slope = (up - down) / (2 * case.step)
        assert slope != 0
        np.testing.assert_allclose(np.sum(gradient * direction), slope, rtol=1e-4)
