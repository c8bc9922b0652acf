"""Save the state of long tasks now and then, so that a later run can go on from there.

A snapshot is named by a digest of all that its task depends on, so it cannot be taken for that of
another task. Random numbers follow the work item, so going on gives the same result.
"""

import os
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from hashlib import sha256
from pathlib import Path
from typing import IO, Any
from uuid import uuid4
from zipfile import BadZipFile

import numpy as np

from jaxmacro.errors import StorageError
from jaxmacro.sampling.threads import holding
from jaxmacro.sampling.trees import read_tree, write_tree

INTERVAL = 2.0
"""The least seconds between two saves."""
_SAVING_SHARE = 0.02  # of the time at most, so large states are saved less often


@contextmanager
def writing_whole(file: Path) -> Iterator[IO[bytes]]:
    """A stream whose content replaces the file only once all of it is on the disk."""
    draft = file.with_name(f"{uuid4().hex}.part")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    except OSError as error:
        raise StorageError(
            f"The checkpoint could not be saved in {file.parent}: {error.strerror or error}.",
            "Free some space there, and resume from the last one.",
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


class _Saver:
    """Holds each task's latest state, and writes them all when it is time."""

    def __init__(self) -> None:
        self._unsaved: dict[Path, Callable[[], Any]] = {}
        self._due = time.monotonic() + INTERVAL
        self._lock = threading.RLock()

    def offer(self, task: Path, state: Callable[[], Any]) -> None:
        with self._lock:
            for part in [other for other in self._unsaved if other.parent == task]:
                del self._unsaved[part]
            self._unsaved[task] = state
            if time.monotonic() >= self._due:
                self.save()

    def save(self) -> None:
        with self._lock:
            started = time.monotonic()
            for task, state in list(self._unsaved.items()):
                with writing_whole(task.with_suffix(".npz")) as stream:
                    write_tree(stream, state())
                del self._unsaved[task]
                shutil.rmtree(task, ignore_errors=True)  # the snapshots of its parts
            now = time.monotonic()
            self._due = now + max(INTERVAL, (now - started) / _SAVING_SHARE)


_place: ContextVar[tuple[_Saver, Path] | None] = ContextVar("place", default=None)


@contextmanager
def saving_snapshots(folder: Path) -> Iterator[None]:
    """Keep the block's snapshots in a folder, and save the latest ones if it is cut short."""
    saver = _Saver()
    try:
        with holding(_place, (saver, folder)):
            yield
    except BaseException:
        with suppress(StorageError):  # the first failure is the one to report
            saver.save()
        raise


def identity_of(*identity: Any) -> str:
    """A digest of arrays and settings. Outside `saving_snapshots` none is needed."""
    if _place.get() is None:
        return ""
    import jax

    leaves, structure = jax.tree.flatten(identity)
    digest = sha256(str(structure).encode())
    for leaf in leaves:
        if isinstance(leaf, jax.Array) and jax.dtypes.issubdtype(leaf.dtype, jax.dtypes.prng_key):
            leaf = jax.random.key_data(leaf)
        is_array = isinstance(leaf, np.ndarray | jax.Array)
        digest.update(f"{leaf.shape}{leaf.dtype}".encode() if is_array else repr(leaf).encode())
        digest.update(np.asarray(leaf).tobytes() if is_array else b"\0")
    return digest.hexdigest()[:32]


class Snapshot:
    """The saved state of one task. Outside `saving_snapshots` it keeps nothing."""

    def __init__(self, *identity: Any) -> None:
        place = _place.get()
        self.place = place and (place[0], place[1] / identity_of(*identity))

    def load(self) -> Any:
        """The state as `read_tree` gives it. None if it is absent or damaged: start afresh."""
        if self.place:
            damage = OSError, ValueError, KeyError, EOFError, BadZipFile
            with suppress(*damage), self.place[1].with_suffix(".npz").open("rb") as stream:
                return read_tree(stream)
        return None

    def offer(self, state: Callable[[], Any]) -> None:
        """`state` may be called later and from any thread, and must then still hold."""
        if self.place:
            saver, task = self.place
            saver.offer(task, state)


def remembered(identity: Any, compute: Callable[[], Any]) -> Any:
    """A task's result, computed once. It replaces the snapshots that were made on the way."""
    snapshot = Snapshot(identity)
    if (saved := snapshot.load()) is not None:
        return saved
    with holding(_place, snapshot.place):
        result = compute()
    snapshot.offer(lambda: result)
    return result
