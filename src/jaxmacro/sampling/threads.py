"""Spread independent work items over the cores. Compiled code releases the interpreter lock."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import nullcontext
from functools import cache
from typing import Any, TypeVar

Item = TypeVar("Item")
Returned = TypeVar("Returned")

MAX_THREADS = 8  # beyond this the Python between kernels is the limit, and memory only grows
_worker = threading.local()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    return min(_cores(), MAX_THREADS)


def reserve_spare_threads() -> None:
    """Enlarge XLA's thread pool. This takes effect only before JAX's first computation.

    In JAX 0.10 a batched LAPACK call blocks a thread of the pool until others have done its work,
    so calls side by side hang once they hold them all.
    """
    os.environ.setdefault("PJRT_NPROC", str(_cores() + 3 * thread_count()))


@cache
def blas_libraries() -> Any:
    import scipy.linalg  # noqa: F401  JAX calls its LAPACK, which must be loaded to be found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def stop_if_cancelled() -> None:
    """Call this between the steps of a long item, so that Ctrl-C or a failure ends it soon."""
    if hasattr(_worker, "cancelled") and _worker.cancelled.is_set():
        raise CancelledError


def map_in_threads(function: Callable[[Item], Returned], items: Iterable[Item]) -> list[Returned]:
    """Like `map`. The first exception cancels the other items and is raised."""
    cancelled = threading.Event()

    def run(item: Item) -> Returned:
        _worker.cancelled = cancelled
        stop_if_cancelled()
        return function(item)

    # The items occupy the cores already, so threads of the BLAS would only get in their way.
    is_nested = hasattr(_worker, "cancelled")
    with (
        nullcontext() if is_nested else blas_libraries().limit(limits=1),
        ThreadPoolExecutor(thread_count()) as pool,
    ):
        try:
            futures = [pool.submit(run, item) for item in items]
            done, _ = wait(futures, return_when=FIRST_EXCEPTION)
            return [future.result() for future in futures if future in done]
        finally:
            cancelled.set()
