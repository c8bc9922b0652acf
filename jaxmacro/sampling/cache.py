"""Keep a study's compiled code between runs, and leave JAX as it was found."""

import json
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

MOST_BYTES = 500_000_000
_FOLDER, _THRESHOLD = "jax_compilation_cache_dir", "jax_persistent_cache_min_compile_time_secs"
_DEFAULTS = {_FOLDER: None, _THRESHOLD: 1.0}
_in_use = threading.Lock()
_process_is_ours = threading.Event()


def prune(folder: Path, most: int) -> None:
    """Delete the files that have gone unused the longest, until `most` bytes are left."""
    with suppress(OSError):  # another process may be pruning too
        files = [(entry.stat(), entry.path) for entry in os.scandir(folder) if entry.is_file()]
        for status, path in sorted(files, key=lambda x: -max(x[0].st_atime, x[0].st_mtime)):
            if (most := most - status.st_size) < 0:
                Path(path).unlink()


@cache
def _prepared(folder: Path) -> bool:
    """Whether the folder can be used. A read-only home costs time, not results."""
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    prune(folder, MOST_BYTES)
    return os.access(folder, os.W_OK)


def _setting(name: str) -> Any:
    """JAX reads its settings from the environment when it loads, which a study may not need."""
    if "jax" in sys.modules:
        return getattr(sys.modules["jax"].config, name)
    return os.environ.get(name.upper())


def _configure(folder: str | None, threshold: Any) -> None:
    for name, value in {_FOLDER: folder, _THRESHOLD: threshold}.items():
        if "jax" in sys.modules:
            sys.modules["jax"].config.update(name, _DEFAULTS[name] if value is None else value)
        elif value is not None:
            os.environ[name.upper()] = str(value)
    if "jax" in sys.modules:
        with suppress(ImportError):  # it is experimental
            from jax.experimental.compilation_cache.compilation_cache import reset_cache

            reset_cache()  # JAX notes once whether it has a cache, and where


@contextmanager
def caching_compilations() -> Iterator[None]:
    """Use the user's cache folder for a block, unless JAX already has a folder."""
    folder = user_cache_path("jaxmacro") / "compiled"
    if _setting(_FOLDER) or not _prepared(folder) or not _in_use.acquire(blocking=False):
        yield
        return
    threshold, unset = _setting(_THRESHOLD), [x.upper() for x in _DEFAULTS]
    environment = {name: os.environ.get(name) for name in unset}
    try:
        _configure(str(folder), 0.0)
        yield
    finally:
        _configure(None, None if threshold is None else float(threshold))
        for name in unset:
            os.environ.pop(name, None)
        os.environ.update({name: value for name, value in environment.items() if value is not None})
        _in_use.release()


def claim_process() -> None:
    """Say that this process runs one command, and nobody has changed our functions or JAX."""
    _process_is_ours.set()


def executables_folder() -> Path | None:
    """Where a command keeps whole executables: in the cache that is in use, if that is a folder."""
    folder = _setting(_FOLDER) if _process_is_ours.is_set() else None
    is_off = os.environ.get("JAX_ENABLE_COMPILATION_CACHE", "1").lower() in ("0", "false", "no")
    return Path(folder) if folder and "://" not in folder and not is_off else None


@contextmanager
def loading_early(kind: Any) -> Iterator[None]:
    """On a spare core, load the executables that the last command of this kind took.

    This starts JAX, so it is not for a process that has yet to join other hosts.
    """
    if not (folder := executables_folder()):
        yield
        return
    note, expected = folder / f"{sha256(repr(kind).encode()).hexdigest()}-recent", []
    pool = ThreadPoolExecutor(1)
    try:
        with suppress(OSError, ValueError, TypeError):
            if expected := json.loads(note.read_bytes()):
                from jaxmacro.sampling.executables import load_early

                load_early(pool, folder, *expected)
        yield
    finally:
        pool.shutdown(cancel_futures=True)
    module = sys.modules.get("jaxmacro.sampling.executables")
    with suppress(OSError):
        note.write_text(json.dumps(module.taken() if module else []))
