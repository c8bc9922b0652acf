"""The life of a checkpoint's folder: made as a run starts, and kept only if it is cut short."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from jaxmacro.data.digests import input_watcher
from jaxmacro.errors import InputError, StorageError
from jaxmacro.sampling.hosts import exchange, host_number, telling_failures
from jaxmacro.sampling.snapshots import saving_snapshots
from jaxmacro.sampling.threads import holding
from jaxmacro.studies.common.ledger import Ledger

_WORTH_KEEPING = 60  # seconds of work; a shorter run's checkpoint gives way to a new run
_STARTED = "jaxmacro-checkpoint"


def has_checkpoint(folder: Path) -> bool:
    return (folder / _STARTED).is_file()


def _refuse_to_replace(folder: Path) -> None:
    if has_checkpoint(folder):
        last = max((file.stat().st_mtime for file in folder.rglob("*.npz")), default=0)
        if last - (folder / _STARTED).stat().st_mtime > _WORTH_KEEPING:
            raise InputError(
                f"{folder} holds a long run that was cut short. Add --resume to go on with it, or "
                "delete that folder to start again."
            )
    elif folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} is in the way of the run's checkpoint. Move it elsewhere.")


def _start(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / _STARTED).touch()
    except OSError as error:
        raise StorageError(
            f"The checkpoint cannot be kept in {folder}: {error.strerror}.",
            "Free some space, or choose another folder with --out.",
        ) from None


def _remove(folder: Path, new_parents: list[Path]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with suppress(OSError):
        for parent in new_parents:
            parent.rmdir()


@contextmanager
def keeping_checkpoint(folder: Path, resume: bool) -> Iterator[Ledger]:
    """Hosts take each step together, as they may share the folder."""
    ledger, resuming = Ledger(folder, host_number()), resume and has_checkpoint(folder)
    new_parents = [parent for parent in folder.absolute().parents if not parent.exists()]
    with telling_failures():
        if resuming:
            ledger.resume()
        else:
            _refuse_to_replace(folder)
    exchange()
    if not resuming:
        _remove(folder, [])
    exchange()
    try:
        with telling_failures():
            if not resuming:
                _start(folder)
            with saving_snapshots(folder), holding(input_watcher, ledger.note_file):
                yield ledger
        exchange()
    except InputError as error:
        # Bad input calls for other settings, which could not use what was saved.
        if not (resuming or ledger.finished or isinstance(error, StorageError)):
            _remove(folder, new_parents)
        raise
    _remove(folder, new_parents)
