"""The macro language's values and operations: numbers, booleans, text, tuples and arrays."""

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

MAX_LENGTH = 100_000  # of an array or a text


class MacroError(Exception):
    """A mistake in a macro expression; the caller adds its place."""


def shown(value: Any) -> str:
    """A value as `@{...}` writes it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, str):
        return value
    brackets = "[]" if isinstance(value, list) else "()"
    return brackets[0] + ", ".join(map(shown, value)) + brackets[1]


def truth(value: Any) -> bool:
    if not isinstance(value, bool | float):
        raise MacroError("a condition must be a boolean or a number")
    return bool(value)


def within_limit(length: float) -> None:
    if length > MAX_LENGTH:
        raise MacroError(f"a value grows beyond {MAX_LENGTH:,} elements")


def limited(value: Any) -> Any:
    """The value, unless it is too large with all that is nested in it."""
    pending, size = [value], 0
    while pending:
        item = pending.pop()
        if isinstance(item, str | list | tuple):
            within_limit(size := size + len(item))
            pending += [] if isinstance(item, str) else item
    return value


def span(first: float, *rest: float) -> list[float]:
    step, last = rest if len(rest) == 2 else (1.0, rest[0])
    count = math.floor((last - first) / step + 1e-10) + 1
    within_limit(count)
    return [first + step * number for number in range(count)]


def element(whole: Any, *indices: Any) -> Any:
    """Indexing from one, by a number or by an array of them."""
    wanted = [i for index in indices for i in (index if isinstance(index, list) else [index])]
    for index in wanted:
        if index != int(index) or not 1 <= index <= len(whole):
            raise MacroError(f"the index {shown(index)} is not between 1 and {len(whole)}")
    items = [whole[int(index) - 1] for index in wanted]
    if isinstance(whole, str):
        return "".join(items)
    return items[0] if len(items) == 1 and not isinstance(indices[0], list) else items


def _minus(left: Any, right: Any) -> Any:
    if isinstance(left, list):
        within_limit(len(left) * len(right) / 100)
        return [item for item in left if item not in right]
    return left - right


def _times(left: Any, right: Any) -> Any:
    if not isinstance(left, list):
        return float(left * right)
    within_limit(len(left) * len(right))
    pairs = itertools.product(left, right)
    return [sum((x if isinstance(x, tuple) else (x,) for x in pair), ()) for pair in pairs]


def _power(base: Any, exponent: float) -> Any:
    if not isinstance(base, list):
        return math.pow(base, exponent)
    within_limit(exponent * 1000)
    result = base
    for _ in range(int(exponent) - 1):
        result = _times(result, base)
    return result


OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": _minus,
    "*": _times,
    "/": operator.truediv,
    "^": _power,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "in": lambda item, whole: item in whole,
    "|": lambda left, right: left + _minus(right, left),
    "&": lambda left, right: _minus(left, _minus(left, right)),
}


def _only(value: Any) -> Any:
    (value,) = value if isinstance(value, list | tuple) else (value,)
    return value


def _boolean(value: Any) -> bool:
    value = _only(value)
    words = {"true": True, "false": False}
    return words[value.lower()] if str(value).lower() in words else bool(float(value))


CASTS: dict[str, Callable[[Any], Any]] = {
    "bool": _boolean,
    "real": lambda value: float(_only(value)),
    "string": shown,
    "tuple": lambda value: tuple(value) if isinstance(value, list | tuple) else (value,),
    "array": lambda value: list(value) if isinstance(value, list | tuple) else [value],
}

_FROM_MATH = "exp log log10 sin cos tan asin acos atan sqrt cbrt floor ceil trunc erf erfc gamma"
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in [*_FROM_MATH.split(), "lgamma"]},
    "ln": math.log,
    "abs": abs,
    "min": min,
    "max": max,
    "sum": sum,
    "mod": math.fmod,
    "sign": lambda x: (x > 0) - (x < 0),
    "round": lambda x: math.copysign(math.floor(abs(x) + 0.5), x),
    "normpdf": lambda x, m=0, s=1: math.exp(-(((x - m) / s) ** 2) / 2) / s / math.sqrt(math.tau),
    "normcdf": lambda x, m=0, s=1: math.erfc((m - x) / s / math.sqrt(2)) / 2,
    "length": len,
    "isempty": lambda value: len(value) == 0,
    "isboolean": lambda value: isinstance(value, bool),
    "isreal": lambda value: isinstance(value, float),
    "isstring": lambda value: isinstance(value, str),
    "istuple": lambda value: isinstance(value, tuple),
    "isarray": lambda value: isinstance(value, list),
}
