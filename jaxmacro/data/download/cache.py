"""Downloads kept in the user's cache.

Each copy of a series is a folder that appears in one step and never changes, so a run can go on
reading its copy while another run gets a newer one.
"""

import hashlib
import json
import shutil
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

from platformdirs import user_cache_path

from jaxmacro.data.digests import path_digest

FRESH_FOR = timedelta(hours=24)
_KEPT_FOR = timedelta(days=7)  # after a newer copy came, for the runs that began with the older
_RECORD_FILE = "pulled.json"


class Copy(NamedTuple):
    file: Path
    record: dict[str, Any]
    retrieved: datetime

    @property
    def age(self) -> timedelta:
        return abs(datetime.now(UTC) - self.retrieved)

    @property
    def when(self) -> str:
        return f"{self.retrieved:%Y-%m-%d %H:%M} UTC"


def cache_folder(mirror: str | None) -> Path:
    """A mirror's data are kept apart from the publishers' own."""
    suffix = f"-{hashlib.sha256(mirror.encode()).hexdigest()[:12]}" if mirror else ""
    return user_cache_path("jaxmacro").resolve() / f"data{suffix}"


def copies(home: Path) -> list[Copy]:
    """The intact copies of the series that has this folder, newest first."""
    found = []
    for file in home.glob(f"[!.]*/{home.name}.csv"):
        try:
            record = json.loads(file.with_name(_RECORD_FILE).read_bytes())
            retrieved = datetime.fromisoformat(record["retrieved"]).astimezone(UTC)
            if record["publisher"] and record["sha256"] == path_digest(file):
                found.append(Copy(file, record, retrieved))
        except (OSError, ValueError, KeyError, TypeError):
            continue
    return sorted(found, key=lambda copy: copy.retrieved, reverse=True)


def fresh_copy(home: Path) -> Copy | None:
    return next((copy for copy in copies(home)[:1] if copy.age < FRESH_FOR), None)


def renewed(home: Path, write: Callable[[Path], dict[str, Any]]) -> Copy:
    """A new copy from `write`, which gives its record, or one that another run has just made."""
    from filelock import FileLock

    home.mkdir(parents=True, exist_ok=True)
    with FileLock(home / ".lock"):
        if copy := fresh_copy(home):
            return copy
        draft, folder = home / ".draft", home / f"{datetime.now(UTC):%Y-%m-%d}-{uuid4().hex[:8]}"
        draft.mkdir(exist_ok=True)
        record = write(draft / f"{home.name}.csv")
        (draft / _RECORD_FILE).write_text(json.dumps(record, indent=2) + "\n")
        draft.rename(folder)
        for newer, older in pairwise(copies(home)):
            if newer.age > _KEPT_FOR:
                shutil.rmtree(older.file.parent, ignore_errors=True)
    return Copy(folder / f"{home.name}.csv", record, datetime.fromisoformat(record["retrieved"]))
