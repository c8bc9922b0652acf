"""Spread plain Python over the cores, from a process that has no threads and has not loaded JAX."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from jaxmacro.sampling.threads import Item, Returned, thread_count


def map_in_forks(
    function: Callable[[Item], Returned], items: Sequence[Item], *, most: int
) -> list[Returned]:
    """Like `map`. Forks start with all that is loaded; they are safe only on Linux."""
    count = min(thread_count(), most, len(items))
    if count < 2 or sys.platform != "linux":
        return list(map(function, items))
    with ProcessPoolExecutor(count, get_context("fork")) as pool:
        return list(pool.map(function, items))
