"""Spread independent work items over the cores. Compiled code releases the interpreter lock."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar, copy_context
from functools import cache
from importlib.metadata import version
from typing import Any, TypeVar

from jaxmacro._version import UNTRIED_JAX

Item = TypeVar("Item")
Returned = TypeVar("Returned")

MAX_THREADS = 8  # beyond this the Python between calls is the limit, and memory only grows
_cancelled: ContextVar[tuple[threading.Event, ...]] = ContextVar("cancelled", default=())
forced_accelerator_path: ContextVar[bool] = ContextVar("forced_accelerator_path", default=False)
"""Whether a CPU batches its items with `vmap` too, in place of threads."""


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    return min(_cores(), MAX_THREADS)


def reserve_spare_threads() -> None:
    """Enlarge XLA's thread pool. This takes effect only before JAX's first computation.

    In JAX 0.10 a batched LAPACK call blocks a thread of the pool until others have done its work,
    so calls side by side hang once they hold them all. The variable is no public interface, so it
    is set only for the versions that we have tried.
    """
    if tuple(map(int, version("jax").split(".")[:2])) >= UNTRIED_JAX:
        return
    devices = os.environ.get("JAX_NUM_CPU_DEVICES", "")
    side_by_side = max(thread_count(), int(devices) if devices.isdecimal() else 0)
    os.environ.setdefault("PJRT_NPROC", str(_cores() + 3 * side_by_side))


@cache
def blas_libraries() -> Any:
    import scipy.linalg  # noqa: F401  JAX calls its LAPACK, which must be loaded to be found
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def holding(variable: ContextVar[Item], value: Item) -> Iterator[None]:
    """Set a variable for a block, and for the threads that it starts here."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def in_worker_thread() -> bool:
    return bool(_cancelled.get())


def stop_if_cancelled() -> None:
    """Call this between the steps of a long item, so that Ctrl-C or a failure ends it soon."""
    if any(cancelled.is_set() for cancelled in _cancelled.get()):
        raise CancelledError


def map_in_threads(function: Callable[[Item], Returned], items: Iterable[Item]) -> list[Returned]:
    """Like `map`. The first exception cancels the other items and is raised."""
    cancelled, items = threading.Event(), list(items)
    if len(items) == 1 and in_worker_thread():
        return [function(items[0])]

    def run(item: Item) -> Returned:
        _cancelled.set((*_cancelled.get(), cancelled))
        stop_if_cancelled()
        return function(item)

    # The items occupy the cores already, so threads of the BLAS would only get in their way.
    with (
        nullcontext() if in_worker_thread() else blas_libraries().limit(limits=1),
        ThreadPoolExecutor(thread_count()) as pool,
    ):
        try:
            futures = [pool.submit(copy_context().run, run, item) for item in items]
            done, _ = wait(futures, return_when=FIRST_EXCEPTION)
            return [future.result() for future in futures if future in done]
        finally:
            cancelled.set()
