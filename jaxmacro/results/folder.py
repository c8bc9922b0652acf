"""Put a run into its folder whole or not at all, replacing only an earlier run's files."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from jaxmacro.errors import InputError, StorageError, listing

MANIFEST = "run.json"
_WORK_PREFIX = ".jaxmacro-"


def _files_in(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


def _earlier_files(folder: Path) -> set[str]:
    """What earlier runs wrote, including one that was killed while moving its files in."""
    names: set[str] = set()
    interrupted = [old.parent for old in folder.glob(f"{_WORK_PREFIX}*/old")]
    for manifest in [folder / MANIFEST, *(m for w in interrupted for m in w.glob(f"*/{MANIFEST}"))]:
        with suppress(OSError, ValueError, KeyError, TypeError):
            content = json.loads(manifest.read_bytes())
            if content["format_version"]:
                names |= {MANIFEST, *map(str, content["files"])}
    inside = folder.resolve()
    return {name for name in names if (folder / name).parent.resolve().is_relative_to(inside)}


def _refuse_to_overwrite(folder: Path, names: set[str]) -> None:
    others = sorted(n for n in names - _earlier_files(folder) if os.path.lexists(folder / n))
    if others:
        raise InputError(
            f"{folder} holds {listing(others)}, which no earlier run wrote. "
            "Choose another folder with --out, or move that away."
        )


def _nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))


def check_destination(folder: Path) -> None:
    """Fail before a long run, not after it, if the run could not be saved."""
    existing = _nearest_existing(folder)
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{existing} is not a folder that you can write to. Choose another --out.")
    _refuse_to_overwrite(folder, {MANIFEST, "report.html", "draws.nc"})


def _swap(folder: Path, incoming: Path, outgoing: Path) -> None:
    """Move the earlier run out and the new one in. Without its manifest a folder is no run."""
    new = _files_in(incoming)
    _refuse_to_overwrite(folder, new)
    old = [name for name in _earlier_files(folder) if (folder / name).is_file()]
    moves = [(folder / n, outgoing / n) for n in sorted(old, key=lambda n: n != MANIFEST)]
    moves += [(incoming / n, folder / n) for n in sorted(new, key=lambda n: n == MANIFEST)]
    outgoing.mkdir()  # from here on, both manifests speak for the folder's files
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise


@contextmanager
def replacing_run(folder: Path) -> Iterator[Path]:
    """Give an empty folder to fill, and move its files to `folder` if the block succeeds."""
    check_destination(folder)
    work = _nearest_existing(folder) / f"{_WORK_PREFIX}{uuid4().hex}"
    try:
        (work / "new").mkdir(parents=True)
        yield work / "new"
        if folder.exists():
            _swap(folder, work / "new", work / "old")
        else:
            folder.parent.mkdir(parents=True, exist_ok=True)
            (work / "new").rename(folder)
    except OSError as error:
        raise StorageError(
            f"The run could not be saved in {folder}: {error.strerror or error}. What was there is "
            "unchanged.",
            "Free some space, or choose another folder with --out.",
        ) from error
    finally:
        shutil.rmtree(work, ignore_errors=True)
