"""Expression trees, and their value in NumPy or JAX."""

import math
import operator
from collections.abc import Callable, Iterator
from functools import cache, partial, reduce
from importlib import import_module
from typing import Any, NamedTuple, Protocol

import numpy as np

from jaxmacro.dsge.modfile.source import Place
from jaxmacro.numerics.dual import Dual


class Name(NamedTuple):
    name: str
    place: Place


class Call(NamedTuple):
    """An operator, a function, or a name with a lead or lag."""

    name: str
    arguments: tuple["Expression", ...]
    place: Place


Expression = float | Name | Call


class Scope(Protocol):
    def value(self, name: Name) -> Any: ...

    def call(self, call: Call) -> Any:
        """The value of a call to anything but a built-in function."""


_UNTRACED = float, int, Dual, np.ndarray, np.generic
_ONE_ARGUMENT = "exp log log10 sqrt cbrt abs sign sin cos tan asin acos atan sinh cosh tanh asinh"


@cache
def _functions(traced: bool = False) -> dict[str, Callable[..., Any]]:
    xp = import_module("jax.numpy" if traced else "numpy")

    def special(name: str, x: Any) -> Any:
        """Few models have these, and their module is slow to load."""
        return getattr(import_module("jax.scipy.special" if traced else "scipy.special"), name)(x)

    def comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        return lambda left, right: xp.where(test(left, right), 1.0, 0.0)

    def power(base: Any, exponent: Any) -> Any:
        whole = isinstance(exponent, float) and exponent.is_integer() and abs(exponent) < 100
        return base ** (int(exponent) if whole else exponent)

    def normpdf(x: Any, mean: Any = 0.0, sd: Any = 1.0) -> Any:
        return xp.exp(-(((x - mean) / sd) ** 2) / 2) / (sd * math.sqrt(math.tau))

    tests = {"<": "lt", ">": "gt", "<=": "le", ">=": "ge", "==": "eq", "!=": "ne"}
    return {
        **{name: getattr(xp, name) for name in [*_ONE_ARGUMENT.split(), "acosh", "atanh"]},
        **{sign: comparison(getattr(operator, name)) for sign, name in tests.items()},
        "+": lambda *terms: reduce(operator.add, terms),
        "-": operator.neg,
        "*": operator.mul,
        "/": operator.truediv,
        "^": power,
        "ln": xp.log,
        "max": xp.maximum,
        "min": xp.minimum,
        "erf": partial(special, "erf"),
        "erfc": partial(special, "erfc"),
        "normcdf": lambda x, mean=0.0, sd=1.0: special("ndtr", (x - mean) / sd),
        "normpdf": normpdf,
    }


def function_names() -> list[str]:
    return [name for name in _functions() if name.isidentifier()]


def evaluate(expression: Expression, scope: Scope) -> Any:
    """Plain numbers stay in NumPy, so that constants fold and nothing compiles for them."""
    if isinstance(expression, float):
        return np.float64(expression)
    if isinstance(expression, Name):
        value = scope.value(expression)
        return np.float64(value) if isinstance(value, int | float) else value
    name = expression.name.lower()
    if name not in _functions():
        return scope.call(expression)
    allowed = {"max": (2,), "min": (2,), "normcdf": (1, 3), "normpdf": (1, 3)}.get(name, (1,))
    if name.isidentifier() and len(expression.arguments) not in allowed:
        counts = " or ".join(map(str, allowed))
        raise expression.place.error(f"{name} takes {counts} argument(s). Correct the call.")
    return apply(name, *(evaluate(argument, scope) for argument in expression.arguments))


def apply(function: str, *arguments: Any) -> Any:
    if not all(isinstance(argument, _UNTRACED) for argument in arguments):
        return _functions(traced=True)[function](*arguments)
    if any(isinstance(argument, Dual) for argument in arguments):
        return _functions()[function](*arguments)
    with np.errstate(all="ignore"):
        return np.float64(_functions()[function](*map(np.float64, arguments)))


def nodes(expression: Expression) -> Iterator[Name | Call]:
    """Every name and call in an expression, in reading order."""
    if not isinstance(expression, float):
        yield expression
        for argument in getattr(expression, "arguments", ()):
            yield from nodes(argument)
