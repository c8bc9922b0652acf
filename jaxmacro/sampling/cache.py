"""Keep a study's compiled code between runs, and leave JAX as it was found."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import jax
from platformdirs import user_cache_path

MOST_BYTES = 500_000_000
_FOLDER, _THRESHOLD = "jax_compilation_cache_dir", "jax_persistent_cache_min_compile_time_secs"
_in_use = threading.Lock()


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


def _configure(folder: str | None, threshold: float) -> None:
    jax.config.update(_FOLDER, folder)
    jax.config.update(_THRESHOLD, threshold)
    with suppress(ImportError):  # it is experimental
        from jax.experimental.compilation_cache.compilation_cache import reset_cache

        reset_cache()  # JAX notes once whether it has a cache, and where


@contextmanager
def caching_compilations() -> Iterator[None]:
    """Use the user's cache folder for a block, unless JAX already has a folder."""
    folder = user_cache_path("jaxmacro") / "compiled"
    if getattr(jax.config, _FOLDER) or not _prepared(folder) or not _in_use.acquire(blocking=False):
        yield
        return
    threshold = getattr(jax.config, _THRESHOLD)
    try:
        _configure(str(folder), 0.0)
        yield
    finally:
        _configure(None, threshold)
        _in_use.release()
