"""Keep whole executables between commands, so that a warm command does not even trace.

An executable is kept under a digest of its lowered program, as in JAX's own cache. A second file
leads to it from what tracing depends on: our source, the function's name, its static arguments and
the shapes. That holds only in a process that runs nothing but our code, so only commands use this.
A function without a name of its own, such as a closure, is traced each time.
"""

import dataclasses
import os
import pickle
import platform
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, Future
from contextlib import suppress
from enum import Enum
from functools import cache, partial
from hashlib import sha256
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import jax
import jaxlib
import numpy as np
from jax.experimental.compilation_cache.compilation_cache import reset_cache
from jax.experimental.serialize_executable import deserialize_and_load, serialize

from jaxmacro.errors import StorageError
from jaxmacro.numerics import target  # noqa: F401  its settings must precede the backend
from jaxmacro.sampling.snapshots import writing_whole

_PLAIN = str | bytes | int | float | bool | range | slice | Enum | np.dtype | None
_MOST_EARLY = 12
_early: dict[str, Future[tuple[Any, bool]]] = {}
_used: list[tuple[str, int, int]] = []
"""The file of each executable that this process has taken, with its numbers of arrays."""


class _UnnamedError(Exception):
    """The value cannot be told from others in another process."""


def _name(value: Any) -> str:
    module, name = getattr(value, "__module__", None), getattr(value, "__qualname__", "")
    found: Any = sys.modules.get(module or "")
    for part in name.split("."):
        found = getattr(found, part, None)
    if found is not value and value is not type(None):
        raise _UnnamedError
    return f"{module}.{name}"


def _described(value: Any) -> Any:
    """In plain values, which differ whenever tracing could."""
    if isinstance(value, _PLAIN):
        return repr(value)
    if isinstance(value, np.ndarray | np.generic):
        return str(value.dtype), value.shape, sha256(value.tobytes()).hexdigest()
    if isinstance(value, jax.tree_util.PyTreeDef):
        return _described((value.node_data(), value.children()))
    if isinstance(value, tuple | list):
        return _name(type(value)), [_described(item) for item in value]
    if isinstance(value, Mapping):
        return [_described(item) for item in value.items()]
    if isinstance(value, partial):
        return _described((value.func, value.args, value.keywords))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        own = [getattr(value, field.name) for field in dataclasses.fields(value)]
        return _name(type(value)), _described(own)
    return _name(value)


def _processor() -> list[str]:
    """Code is made for this processor's instructions, and hosts may share a home folder."""
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        first = takewhile(str.strip, lines)
        return [x for x in first if x.startswith(("model name", "flags", "Features", "CPU part"))]
    return [platform.machine(), platform.node()]


@cache
def _machine() -> str:
    switches = sorted(item for item in os.environ.items() if item[0].startswith(("JAX_", "XLA_")))
    device, versions = jax.local_devices()[0], (jax.__version__, jaxlib.__version__, sys.version)
    return repr(
        (switches, versions, device.client.platform_version, device.device_kind, _processor())
    )


@cache
def _source() -> str:
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    # A folder of packages changes whenever one is installed.
    files += sorted({Path(module.__path__[0]).parent for module in (jax, np)})
    return repr([(str(file), (own := file.stat()).st_mtime_ns, own.st_size) for file in files])


def _digest(*parts: Any) -> str:
    return sha256(repr((_machine(), parts)).encode()).hexdigest()


def _read(file: Path) -> bytes:
    content = file.read_bytes()
    if sha256(content[32:]).digest() != content[:32]:
        raise OSError(f"{file} is damaged")
    return content[32:]


def _write(file: Path, content: Callable[[], bytes]) -> None:
    unstorable = ValueError, TypeError, AttributeError, RuntimeError, pickle.PicklingError
    with suppress(StorageError, *unstorable):  # which costs time, not results
        own = content()
        with writing_whole(file) as stream:
            stream.write(sha256(own).digest() + own)


@cache
def _load_lapack() -> None:
    """JAX finds LAPACK's routines when it first lowers a call of one, which loading skips."""
    jax.jit(partial(jax.lax.linalg.cholesky, symmetrize_input=False)).lower(np.eye(2))


def _flat(count: int) -> Any:
    return jax.tree.structure((0,) * count)


def _deserialise(file: Path, inputs: int, outputs: int) -> tuple[Any, bool]:
    """It takes and gives flat tuples, so none of our classes is needed. Also whether LAPACK is."""
    content, in_tree = _read(file), jax.tree.structure(((0,) * inputs, {}))
    return deserialize_and_load(content, in_tree, _flat(outputs)), b"lapack_" in content


class _Loaded(NamedTuple):
    compiled: Any
    out_tree: Any

    def __call__(self, *arguments: Any) -> Any:
        return self.out_tree.unflatten(self.compiled(*jax.tree.leaves(arguments)))

    def memory_analysis(self) -> Any:
        return self.compiled.memory_analysis()


def _load(file: Path, inputs: int, out_tree: Any) -> _Loaded:
    started, early = time.time(), _early.pop(file.name, None)
    if early and not early.cancel() and not early.exception():
        compiled, needs_lapack = early.result()
    else:
        compiled, needs_lapack = _deserialise(file, inputs, out_tree.num_leaves)
    if needs_lapack:
        _load_lapack()
    jax.monitoring.record_event_time_span("/jax/core/compile/load", started, time.time())
    return _Loaded(compiled, out_tree)


def taken() -> list[Any]:
    """What this process has used, for `load_early` in the next."""
    return [_digest(), _used[:_MOST_EARLY]] if _used else []


def load_early(pool: Executor, folder: Path, machine: str, files: Iterable[Any]) -> None:
    """Begin loading, which XLA does outside Python's lock. Another machine's code is left alone."""
    for name, inputs, outputs in files if machine == _digest() else ():
        _early[name] = pool.submit(_deserialise, folder / Path(name).name, inputs, outputs)


@cache
def _replace_jaxs_cache() -> None:
    """An executable that JAX's cache has loaded is stored without its code, and fails later."""
    jax.config.update("jax_enable_compilation_cache", False)
    reset_cache()


def stored(folder: Path, identity: Any, options: Any, lower: Callable[[], Any]) -> Any:
    """`lower().compile()`, from the folder if it is there. What is damaged is made again.

    Args:
        identity: All that `lower` depends on.
        options: The compiler's.
    """
    _replace_jaxs_cache()
    shortcut = None
    with suppress(_UnnamedError):
        shortcut = folder / f"{_digest(_source(), _described(identity))}-call"
        with suppress(OSError):
            name, inputs, out_tree = pickle.loads(_read(shortcut))
            compiled = _load(folder / name, inputs, out_tree)
            _used.append((name, inputs, out_tree.num_leaves))
            return compiled
    lowered = lower()
    kinds = jax.tree.leaves((lowered.in_avals, lowered.out_info))
    name = f"{_digest(lowered.as_text(), kinds, options)}-executable"
    inputs, out_tree = lowered.in_tree.num_leaves, lowered.out_tree
    try:
        compiled = _load(folder / name, inputs, out_tree)
    except OSError:
        compiled = lowered.compile()
        _write(folder / name, lambda: serialize(compiled)[0])
    if shortcut:
        _write(shortcut, lambda: pickle.dumps([name, inputs, out_tree]))
    _used.append((name, inputs, out_tree.num_leaves))
    return compiled
