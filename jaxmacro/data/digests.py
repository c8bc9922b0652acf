"""Digests of the files that a run reads, and a way to learn of each as it is read."""

import hashlib
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

LESSER_SUFFIXES = (".xls", ".ods", ".dta", ".parquet", ".mat")  # a CSV of the name comes first
_INPUT_SUFFIXES = (".csv", ".tsv", ".txt", ".gz", ".zip", ".xlsx", ".toml", *LESSER_SUFFIXES)

input_watcher: ContextVar[Callable[[Path, str], None] | None] = ContextVar("watcher", default=None)


def path_digest(path: Path) -> str:
    """The SHA-256 of a file, or of the names of a folder's data files. Empty if it is absent."""
    try:
        if path.is_dir():
            names = (x.name for x in path.iterdir() if x.suffix.lower() in _INPUT_SUFFIXES)
            visible = sorted(name for name in names if name[0] not in ".~")
            return hashlib.sha256(repr(visible).encode()).hexdigest()
        if not path.is_file():
            return ""
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return ""  # whoever reads it says why it cannot be read


def note_input(path: Path) -> str:
    """The digest of an input, which a checkpoint keeps to notice changes."""
    digest = path_digest(path)
    if watcher := input_watcher.get():
        watcher(path, digest)
    return digest
