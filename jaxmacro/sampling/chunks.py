"""Cut work into chunks that fit the memory budget."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import jax
import numpy as np

from jaxmacro.errors import InputError
from jaxmacro.sampling.devices import device_count, device_groups, on_devices
from jaxmacro.sampling.kernels import Kernel, on_cpu
from jaxmacro.sampling.memory import memory_budget
from jaxmacro.sampling.threads import stop_if_cancelled, thread_count

_USABLE = 0.75  # of an accelerator's memory, where no budget is set


def _budget() -> float | None:
    if (chosen := memory_budget.get()) or on_cpu():
        return chosen
    limit = (jax.local_devices()[0].memory_stats() or {}).get("bytes_limit")
    return _USABLE * limit * device_count() if limit else None


def bytes_needed(call: "partial[Any]") -> int:
    """What a call of a kernel holds at most, by the compiler's own account."""
    assert isinstance(call.func, Kernel)
    use = call.func.jitted.lower(*call.args, **call.keywords).compile().memory_analysis()
    return use.argument_size_in_bytes + use.temp_size_in_bytes + use.output_size_in_bytes


def chunk_size(preferred: int, trial: Callable[[int], "partial[Any]"]) -> int:
    """The preferred size, halved until it fits. `trial` gives the kernel's call for a size."""
    if not (budget := _budget()):
        return preferred
    size, at_once = preferred, device_count() if device_count() > 1 else thread_count()
    while (needed := at_once * bytes_needed(trial(size))) > budget:
        if size == 1:
            raise InputError(
                f"--memory is {budget / 1e6:.3g} MB, but even the smallest chunks of this work "
                f"need {needed / 1e6:.3g} MB. Raise it."
            )
        size = max(size >> math.ceil(math.log2(needed / budget)), 1)
    return size


def draw_chunks(call: "partial[Any]", *draws: np.ndarray, size: int = 0) -> Iterator[Any]:
    """A kernel's results on chunks of draws. Draws go in on the first axis, and reach it last.

    The last chunk is filled up with copies of each array's last row.
    """

    def chunk(first: int, size: int) -> tuple[np.ndarray, ...]:
        rows = np.arange(first, first + size)
        return tuple(np.moveaxis(array[np.minimum(rows, len(array) - 1)], 0, -1) for array in draws)

    size = chunk_size(size or (168 if on_cpu() else 4096), lambda n: partial(call, *chunk(0, n)))
    for group in device_groups(range(0, len(draws[0]), size)):
        stop_if_cancelled()
        yield from on_devices(call, [chunk(first, size) for first in group])


def over_draws(call: "partial[Any]", *draws: np.ndarray, size: int = 0) -> Any:
    """The results of `draw_chunks` joined, with the draws on their last axis."""
    count, first, results = len(draws[0]), 0, None
    for part in draw_chunks(call, *draws, size=size):
        if results is None:
            results = jax.tree.map(lambda x: np.empty((*x.shape[:-1], count), x.dtype), part)
        for whole, piece in zip(jax.tree.leaves(results), jax.tree.leaves(part), strict=True):
            whole[..., first : first + piece.shape[-1]] = piece[..., : count - first]
        first += piece.shape[-1]
    return results
