"""Numbers that carry their derivatives through NumPy's functions. Kinks are treated as in JAX."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin


def _larger(x: float, y: float) -> float:
    return (x > y) + 0.5 * (x == y)


def _bell(x: float) -> float:
    return 2 / math.sqrt(math.pi) * np.exp(-(x**2))


_SLOPES: dict[str, Callable[..., tuple[float, ...]]] = {
    "add": lambda f, x, y: (1, 1),
    "subtract": lambda f, x, y: (1, -1),
    "multiply": lambda f, x, y: (y, x),
    "divide": lambda f, x, y: (1 / y, -f / y),
    "power": lambda f, x, y: (y * x ** (y - 1) if y else 0, f * np.log(x or 1)),
    "maximum": lambda f, x, y: (_larger(x, y), _larger(y, x)),
    "minimum": lambda f, x, y: (_larger(y, x), _larger(x, y)),
    "negative": lambda f, x: (-1,),
    "absolute": lambda f, x: (1 if x >= 0 else -1,),
    "exp": lambda f, x: (f,),
    "log": lambda f, x: (1 / x,),
    "log10": lambda f, x: (1 / (x * math.log(10)),),
    "sqrt": lambda f, x: (0.5 / f,),
    "cbrt": lambda f, x: (1 / (3 * f**2),),
    "sin": lambda f, x: (np.cos(x),),
    "cos": lambda f, x: (-np.sin(x),),
    "tan": lambda f, x: (1 + f**2,),
    "arcsin": lambda f, x: (1 / np.sqrt(1 - x**2),),
    "arccos": lambda f, x: (-1 / np.sqrt(1 - x**2),),
    "arctan": lambda f, x: (1 / (1 + x**2),),
    "sinh": lambda f, x: (np.cosh(x),),
    "cosh": lambda f, x: (np.sinh(x),),
    "tanh": lambda f, x: (1 - f**2,),
    "arcsinh": lambda f, x: (1 / np.sqrt(x**2 + 1),),
    "arccosh": lambda f, x: (1 / np.sqrt(x**2 - 1),),
    "arctanh": lambda f, x: (1 / (1 - x**2),),
    "erf": lambda f, x: (_bell(x),),
    "erfc": lambda f, x: (-_bell(x),),
    "ndtr": lambda f, x: (_bell(x / math.sqrt(2)) / math.sqrt(8),),
}
"""The derivative in each argument, from the function's value and the arguments."""
_FLAT = {"sign", "less", "less_equal", "greater", "greater_equal", "equal", "not_equal"}


class Dual(NDArrayOperatorsMixin):
    """A scalar, and its derivative in each unknown."""

    __slots__ = ("slopes", "value")

    def __init__(self, value: float, slopes: np.ndarray) -> None:
        self.value, self.slopes = value, slopes

    def __array_ufunc__(self, function: np.ufunc, method: str, *given: Any, **_: Any) -> Any:
        values = [x.value if isinstance(x, Dual) else np.float64(x) for x in given]
        value = function(*values)
        if function.__name__ in _FLAT:
            return value
        pairs = zip(given, _SLOPES[function.__name__](value, *values), strict=True)
        first, *others = (slope * x.slopes for x, slope in pairs if isinstance(x, Dual))
        return Dual(value, sum(others, first))
