"""Compile the functions that do a study's work, and keep the result between runs."""

import threading
from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, partial, update_wrapper
from typing import Any, Generic, TypeVar

import jax
import jax.numpy as jnp
from jax import lax

from jaxmacro.sampling.threads import map_in_threads, thread_count

Returned = TypeVar("Returned")

# We spread work items over the cores ourselves, which beats splitting each small loop. Older XLA
# also drops the barriers of `small.stored` before fusing, and then recomputes random numbers.
_CPU_OPTIONS = {"xla_disable_hlo_passes": "cpu-parallel-task-assigner,cse_barrier_expander"}
# Options that XLA may drop are given only to the versions that we have tried.
_IS_TRIED = jax.__version_info__ < (0, 13)
if _IS_TRIED:  # this schedule stays in the calling thread, where the default hops between threads
    _CPU_OPTIONS["xla_cpu_scheduler_type"] = "CPU_SCHEDULER_TYPE_MEMORY_OPTIMIZED"
_MOST_PADDING = 8  # times the length needed
_compiled_problems: set[Hashable] = set()
_compiled_lengths: dict[Hashable, set[int]] = {}
_free_cores = threading.Semaphore(thread_count())  # bounds the memory of threads within threads


def on_cpu() -> bool:
    return jax.default_backend() == "cpu"


class Kernel(Generic[Returned]):
    """A compiled function that takes arrays from the host and returns them there."""

    def __init__(
        self, function: Callable[..., Returned], static: tuple[str, ...], options: dict[str, Any]
    ) -> None:
        update_wrapper(self, function, updated=())
        self.function, self.static, self._options = function, static, _CPU_OPTIONS | options

    def compiled(self, function: Callable[..., Any], static: tuple[str, ...]) -> Any:
        """`jax.jit` with the options that suit this kernel."""
        options = self._options if on_cpu() else None
        return jax.jit(function, static_argnames=static, compiler_options=options)

    @cached_property
    def jitted(self) -> Any:
        return self.compiled(self.function, self.static)

    def __call__(self, *arguments: Any, **keywords: Any) -> Returned:
        with _free_cores:
            return jax.device_get(self.jitted(*arguments, **keywords))


def kernel(
    *static: str, dense: bool = False, narrow: bool = False
) -> Callable[[Callable[..., Returned]], Kernel[Returned]]:
    """`jax.jit` for an outermost function that threads call, naming its static arguments.

    Mark it `dense` if its work is library matrix algebra, not long elementwise loops. JAX 0.10 then
    takes its older code generator, which compiles in half the time. Mark it `narrow` if it sums
    arrays so small that calling XLA's library for them costs more than the sums.
    """
    options: dict[str, Any] = {}
    if dense and jax.__version_info__ < (0, 11):
        options["xla_cpu_use_fusion_emitters"] = False
    if narrow and _IS_TRIED:
        options["xla_cpu_experimental_ynn_fusion_type"] = ""
    return lambda function: Kernel(function, static, options)


def in_tiles(function: Callable[[jax.Array], Returned], items: jax.Array, tile: int) -> Returned:
    """Inside a kernel, apply a batch-last function to a few items at a time.

    Its intermediate arrays then stay in a CPU's cache, while one call still covers many items.
    """
    if not on_cpu() or len(items) % tile:
        return function(items)
    function = jax.jit(function)

    def fill(number: jax.Array, results: Returned) -> Returned:
        place = partial(lax.dynamic_update_slice_in_dim, start_index=number * tile, axis=-1)
        return jax.tree.map(place, results, function(items.reshape(-1, tile)[number]))

    shapes = jax.eval_shape(function, items[:tile])
    blank = jax.tree.map(lambda x: jnp.zeros((*x.shape[:-1], len(items)), x.dtype), shapes)
    return lax.fori_loop(0, len(items) // tile, fill, blank)


def shared_length(problem: Hashable, needed: int) -> int:
    """A length to pad to: a longer one that this problem has compiled for, or the one needed."""
    known = _compiled_lengths.setdefault(problem, set())
    length = min((n for n in tuple(known) if needed <= n <= _MOST_PADDING * needed), default=needed)
    known.add(length)
    return length


def compile_together(
    problem: Hashable, calls: Callable[[], Iterable[Callable[[], object]]]
) -> None:
    """Make trial calls side by side, once for each shape of problem, to compile on all cores."""
    if problem not in _compiled_problems:
        map_in_threads(lambda call: call(), calls())
        _compiled_problems.add(problem)
