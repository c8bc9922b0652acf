"""Fit work into memory: the budget for chunks, and a refusal of what no chunking can hold."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from pathlib import Path

from jaxmacro.errors import InputError
from jaxmacro.sampling.threads import thread_count

memory_budget: ContextVar[int | None] = ContextVar("memory_budget", default=None)
"""Bytes for all the chunks that this process works on at once."""

_USABLE = 0.75  # of a device's memory
_ASSUMED = 64e9  # where the system does not tell


def _budget() -> float | None:
    import jax

    if chosen := memory_budget.get():
        return chosen
    limit = (jax.local_devices()[0].memory_stats() or {}).get("bytes_limit")
    return _USABLE * limit * jax.local_device_count() if limit else None


def fitting_size(preferred: int, bytes_needed: Callable[[int], int]) -> int:
    """The preferred size of a chunk, halved until one on each device or thread fits the budget."""
    import jax

    if not (budget := _budget()):
        return preferred
    size, devices = preferred, jax.local_device_count()
    at_once = devices if devices > 1 or jax.default_backend() != "cpu" else thread_count()
    while (needed := at_once * bytes_needed(size)) > budget:
        if size == 1:
            raise InputError(
                f"--memory is {budget / 1e6:.3g} MB, but even the smallest chunks of this work "
                f"need {needed / 1e6:.3g} MB. Raise it."
            )
        size = max(size >> math.ceil(math.log2(needed / budget)), 1)
    return size


def machine_bytes() -> float:
    """The machine's memory, or less if a container or a scheduler allows less."""
    sizes = []
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ValueError, OSError):
        sizes.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(sizes, default=_ASSUMED)


def refuse_if_too_large(values: float, options: str) -> None:
    """Before any work, refuse a run that would hold this many float64 `values` at once.

    `options` names those that set the size, as in "--draws or --horizon".
    """
    if (needed := 8 * values) > (available := machine_bytes()):
        raise InputError(
            f"This run would need about {needed / 1e9:,.0f} GB of memory, and the machine has "
            f"{available / 1e9:,.0f} GB. Lower {options}."
        )
