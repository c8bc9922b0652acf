"""Compile a call of a pure function: for one work item, or for lanes of them on every device.

Arrays and floats among its arguments are traced. All else is static, and must be hashable.
"""

import threading
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import jax
import numpy as np
from jax.sharding import Mesh, PartitionSpec

from jaxmacro.numerics.target import as_accelerator, is_tried
from jaxmacro.sampling.cache import executables_folder
from jaxmacro.sampling.compiler import compiler_options
from jaxmacro.sampling.threads import stop_if_cancelled, thread_count

_TRACED = np.ndarray | np.generic | jax.Array | float
_free_cores = threading.Semaphore(thread_count())  # bounds the memory of threads within threads
_all_devices = threading.Lock()
_lowering = threading.RLock()  # all Python: in turn, one program compiles while the next traces
_MOST_PADDING = 8  # times the length needed
_compiled_lengths: dict[Hashable, set[int]] = {}
_executables: dict[Hashable, Any] = {}
_locks: dict[Hashable, threading.Lock] = {}


@dataclass(frozen=True)
class Call:
    """The static part of a `functools.partial`."""

    function: Callable[..., Any]
    outline: Any
    constants: tuple[Any, ...]
    """Its leaves, with None for those that are traced."""

    @classmethod
    def split(cls, call: Callable[..., Any]) -> tuple["Call", list[Any]]:
        call = call if isinstance(call, partial) else partial(call)
        leaves, outline = jax.tree.flatten((call.args, call.keywords))
        constants = tuple(None if isinstance(leaf, _TRACED) else leaf for leaf in leaves)
        return cls(call.func, outline, constants), [x for x in leaves if isinstance(x, _TRACED)]

    def joined(self, arrays: Sequence[Any]) -> Callable[..., Any]:
        traced = iter(arrays)
        leaves = [next(traced) if leaf is None else leaf for leaf in self.constants]
        arguments, keywords = jax.tree.unflatten(self.outline, leaves)
        return partial(self.function, *arguments, **keywords)


@dataclass(frozen=True)
class Program:
    """All that a compilation depends on, besides shapes.

    An item's arrays have the leading axes device, lane and block, as far as these are in use.
    """

    call: Call
    wide: bool
    """Whether to trace an accelerator's methods."""
    then: Call | None = None
    blocks: bool = False
    lanes: bool = False
    devices: bool = False

    def _apply(self, shared: tuple[list[Any], list[Any]], item: tuple) -> Any:
        if self.devices:
            mesh, split = Mesh(np.array(jax.local_devices()), ("device",)), PartitionSpec("device")

            def on_one(shared: Any, own: tuple) -> Any:
                own = jax.tree.map(lambda leaf: leaf[0], own)
                result = replace(self, devices=False)._apply(shared, own)
                return jax.tree.map(lambda leaf: leaf[None], result)

            specs: dict[str, Any] = {"in_specs": (PartitionSpec(), split), "out_specs": split}
            return jax.shard_map(on_one, mesh=mesh, check_vma=False, **specs)(shared, item)
        if self.lanes:
            return jax.vmap(partial(replace(self, lanes=False)._apply, shared))(item)
        function = self.call.joined(shared[0])
        result = (jax.vmap(function, out_axes=-2) if self.blocks else function)(*item)
        if self.blocks:
            result = jax.tree.map(lambda leaf: leaf.reshape(*leaf.shape[:-2], -1), result)
        return self.then.joined(shared[1])(result) if self.then else result

    @property
    def _jitted(self) -> Any:
        return _jitted(tuple(compiler_options(self.call.function).items()))

    def __call__(self, shared: tuple[list[Any], list[Any]], item: tuple) -> Any:
        """One round trip: upload, compute, download."""
        stop_if_cancelled()
        with _all_devices if self.devices else _free_cores, as_accelerator(self.wide):
            if _stored_in():
                return jax.device_get(self.compile(shared, item)(shared, item))
            return jax.device_get(self._jitted(self, shared, item))

    def trace(self, shared: tuple[list[Any], list[Any]], item: tuple) -> Any:
        with as_accelerator(self.wide):
            return self._jitted.trace(self, shared, item)

    def compile(self, shared: tuple[list[Any], list[Any]], item: tuple) -> Any:
        def lower() -> Any:
            with _lowering, as_accelerator(self.wide):
                return self.trace(shared, item).lower()

        if not (folder := _stored_in()):
            return lower().compile()
        from jaxmacro.sampling.executables import stored

        leaves, outline = jax.tree.flatten((shared, item))
        identity = self, outline, tuple(map(_kind, leaves))
        with _locks.setdefault(identity, threading.Lock()):
            if identity not in _executables:
                options = compiler_options(self.call.function)
                _executables[identity] = stored(folder, identity, options, lower)
            return _executables[identity]

    def bytes_needed(self, shared: tuple[list[Any], list[Any]], item: tuple) -> int:
        """What one device holds at most, by the compiler's own account."""
        use = self.compile(shared, item).memory_analysis()
        return use.argument_size_in_bytes + use.temp_size_in_bytes + use.output_size_in_bytes


def _stored_in() -> Path | None:
    """Storing is experimental in JAX, so it serves only the versions that we have tried."""
    return executables_folder() if is_tried() and jax.device_count() == 1 else None


def _kind(leaf: Any) -> tuple:
    """What tracing knows of an argument."""
    if isinstance(leaf, np.ndarray | np.generic):
        return leaf.shape, leaf.dtype, False
    own = jax.typeof(leaf)
    return own.shape, own.dtype, own.weak_type


@cache
def _jitted(options: tuple[tuple[str, Any], ...]) -> Any:
    """With its unused arguments kept, a lowered program says all about how it is called."""
    chosen = dict(options) or None
    return jax.jit(Program._apply, static_argnums=0, keep_unused=True, compiler_options=chosen)


def shared_length(problem: Hashable, needed: int) -> int:
    """A length to pad to: a longer one that this problem has compiled for, or the one needed."""
    known = _compiled_lengths.setdefault(problem, set())
    length = min((n for n in tuple(known) if needed <= n <= _MOST_PADDING * needed), default=needed)
    known.add(length)
    return length
