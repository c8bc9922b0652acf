"""Write a function once, and run it traced by JAX or at once by NumPy.

Such a function takes its arithmetic from `xp`, and from `ops` its loops, updates and derivatives.
Both are JAX's, except within `in_numpy`. A one-off solve then compiles nothing, nor loads JAX.
"""

from collections.abc import Callable
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from importlib import import_module
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar

import numpy as np

__all__ = ["Array", "custom_jvp", "in_numpy", "ops", "xp"]

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")

_in_numpy = ContextVar("in_numpy", default=False)


def in_numpy(
    function: Callable[Arguments, Returned], *arguments: Arguments.args, **named: Arguments.kwargs
) -> Returned:
    """Call a function with NumPy behind `xp` and `ops`. As in JAX, what fails is NaN."""
    token = _in_numpy.set(True)
    try:
        with np.errstate(all="ignore"):
            return function(*arguments, **named)
    finally:
        _in_numpy.reset(token)


class _Either:
    """Stands for one of two modules, which loads on first use."""

    def __init__(self, traced: str, eager: str) -> None:
        self._modules = traced, eager

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module(self._modules[_in_numpy.get()]), name)


if TYPE_CHECKING:
    import jax.numpy as xp
    from jax import Array

    from jaxmacro.numerics import traced as ops
else:
    Array = Any
    xp = _Either("jax.numpy", "numpy")
    ops = _Either("jaxmacro.numerics.traced", "jaxmacro.numerics.eager")


class custom_jvp(Generic[Returned]):
    """`jax.custom_jvp`, applied when the function is first traced. Its first `static` are so."""

    def __init__(self, function: Callable[..., Returned], static: int = 0) -> None:
        update_wrapper(self, function)
        self._function, self._static = function, tuple(range(static))

    def defjvp(self, rule: Callable[..., tuple]) -> None:
        self._rule = rule

    @cached_property
    def _traced(self) -> Callable[..., Returned]:
        import jax

        function = jax.custom_jvp(self._function, nondiff_argnums=self._static)
        function.defjvp(self._rule)
        return function

    def __call__(self, *arguments: Any) -> Returned:
        return (self._function if _in_numpy.get() else self._traced)(*arguments)
