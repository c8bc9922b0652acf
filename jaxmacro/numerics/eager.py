"""What `backend.ops` is under NumPy. Each function does as its namesake in `traced`."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from jaxmacro.numerics.dual import Dual


def while_loop(unfinished: Callable[[Any], Any], step: Callable[[Any], Any], carry: Any) -> Any:
    while unfinished(carry):
        carry = step(carry)
    return carry


def scan(step: Callable[[Any, Any], tuple], carry: Any, inputs: np.ndarray) -> tuple[Any, Any]:
    """Each step takes one array, and gives one or None."""
    if not len(inputs):
        return carry, np.zeros((0, *np.shape(step(carry, np.zeros(inputs.shape[1:]))[1])))
    outputs = []
    for now in inputs:
        carry, output = step(carry, now)
        outputs.append(output)
    return carry, None if outputs[0] is None else np.stack(outputs)


def cond(test: Any, if_true: Callable[[], Any], if_false: Callable[[], Any]) -> Any:
    return if_true() if test else if_false()


def stop_gradient(value: Any) -> Any:
    return value


def custom_root(function: Callable, guess: Any, solve: Callable, **_: Any) -> Any:
    return solve(function, guess)


def custom_linear_solve(product: Callable, right: Any, solve: Callable, **_: Any) -> Any:
    return solve(product, right)


def solve(matrix: np.ndarray, right: np.ndarray) -> np.ndarray:
    try:
        return np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        return np.full_like(right, np.nan)


def cholesky(matrix: np.ndarray) -> np.ndarray:
    try:
        return np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return np.full_like(matrix, np.nan)


def added(array: np.ndarray, index: Any, values: Any) -> np.ndarray:
    array = array.copy()
    array[index] += values
    return array


def vector(entries: Sequence[Any]) -> np.ndarray:
    if any(isinstance(entry, Dual) for entry in entries):
        return np.array(entries, dtype=object)
    return np.array(np.broadcast_arrays(*entries), dtype=float)


def at_each(function: Callable[[np.ndarray], np.ndarray], points: np.ndarray) -> np.ndarray:
    """In one call, where each entry is an array."""
    return function(points.T).T


def linearised(function: Callable[..., np.ndarray], *point: np.ndarray) -> tuple[np.ndarray, tuple]:
    values, ends = np.concatenate(point), np.cumsum([len(part) for part in point])[:-1]
    seeds = np.array(list(map(Dual, values, np.eye(len(values)))), dtype=object)
    found = function(*np.split(seeds, ends))
    entries = [x if isinstance(x, Dual) else Dual(x, np.zeros(len(values))) for x in found]
    slopes = np.array([entry.slopes for entry in entries])
    return np.array([entry.value for entry in entries]), tuple(np.split(slopes, ends, axis=1))
