"""For public functions that use the runner on numbers, and trace within a user's own transforms."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import jax
import jax.numpy as jnp
import numpy as np
from jax.core import Tracer

from jaxmacro.sampling.programs import Call
from jaxmacro.sampling.runner import run

Returned = TypeVar("Returned")


def are_known(*trees: Any) -> bool:
    """Whether all are numbers, which can be checked, and none is a tracer."""
    return not any(isinstance(leaf, Tracer) for leaf in jax.tree.leaves(trees))


def is_tracing(*trees: Any) -> bool:
    """Whether work on these is traced. Within `jit` it is, even if they are known."""
    return not are_known(trees, jax.device_put(0))


def library_for(*trees: Any) -> Any:
    """NumPy for known numbers, which spares compiling each operation, and otherwise JAX's."""
    return np if are_known(trees) else jnp


@partial(jax.jit, static_argnums=0)
def _apply(call: Call, arrays: list[Any]) -> Any:
    return call.joined(arrays)()


def staged(function: Callable[..., Returned], /, *arguments: Any) -> Returned:
    """Call a pure function under `jit`, with its arrays and floats traced and all else static."""
    return _apply(*Call.split(partial(function, *arguments)))


def run_or_trace(function: Callable[..., Returned], /, *arguments: Any) -> Returned:
    """Like `run`, but within a transform the call becomes part of it."""
    return (staged if is_tracing(arguments) else run)(function, *arguments)
