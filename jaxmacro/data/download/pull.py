"""Download series into a folder. A file is replaced whole, and only by one that reads back."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from jaxmacro.data.digests import path_digest
from jaxmacro.data.download.client import DownloadError
from jaxmacro.data.download.downloader import Downloader, Earlier
from jaxmacro.data.download.sources import BY_HAND, SOURCES
from jaxmacro.data.folder import SETTINGS_FILE, Entry, folder_entries
from jaxmacro.errors import InputError, suggest

RECORD_FILE = "pulled.json"


@dataclass(frozen=True)
class Outcome:
    series: str
    status: Literal["saved", "kept", "failed", "by hand"]
    detail: str


def pull(
    folder: Path, downloader: Downloader, *, only: Sequence[str] = (), replace: bool = False
) -> Iterator[Outcome]:
    """Fetch each series in turn. One that fails leaves its file alone and stops no other."""
    known = [*SOURCES, *BY_HAND]
    for name in only:
        if name not in known:
            raise InputError(f"--only: there is no series '{name}'. {suggest(name, known)}")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(prefix=".pull-", dir=folder)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written to ({error.strerror}). Choose another folder."
        ) from None
    with scratch:
        job = _Job(folder, Path(scratch.name), downloader, replace)
        for name in dict.fromkeys(only or known):
            yield job.run(name)


class _Job:
    def __init__(self, folder: Path, scratch: Path, downloader: Downloader, replace: bool) -> None:
        self.folder, self.scratch, self.downloader = folder, scratch, downloader
        self.replace = replace
        self.entries = folder_entries(folder)
        self.record = _earlier_record(folder / RECORD_FILE)

    def run(self, name: str) -> Outcome:
        entry = self.entries.get(name)
        if entry and (reason := self._reason_to_keep(name, entry)):
            return Outcome(name, "kept", reason)
        if name in BY_HAND:
            return Outcome(name, "by hand", BY_HAND[name])
        try:
            return Outcome(name, "saved", self._download(name))
        except (DownloadError, OSError) as error:
            untouched = " The earlier file is unchanged." if entry else ""
            return Outcome(name, "failed", f"{error}.{untouched}")

    def _reason_to_keep(self, name: str, entry: Entry) -> str | None:
        """Why the folder's own series must not be overwritten, if so."""
        target = self.folder / f"{name}.csv"
        if entry.is_configured:
            return f"{SETTINGS_FILE} describes it"
        if name in BY_HAND:
            return "the folder has it"
        if entry.sources != (target,):
            return "the folder has it in another file; move that away to download it"
        if not self.replace and self.record.get(name, {}).get("sha256") != path_digest(target):
            return f"{target.name} is your own or edited; --replace overwrites it"
        return None

    def _download(self, name: str) -> str:
        draft, target = self.scratch / f"{name}.csv", self.folder / f"{name}.csv"
        earlier = None
        if target.exists() and not self.replace:
            earlier = Earlier(target, self.record.get(name, {}), "--replace takes it all the same")
        self.record[name], summary = self.downloader.download(name, draft, earlier)
        (self.scratch / RECORD_FILE).write_text(json.dumps(self.record, indent=2) + "\n")
        draft.replace(target)
        (self.scratch / RECORD_FILE).replace(self.folder / RECORD_FILE)
        return summary


def _earlier_record(path: Path) -> dict[str, Any]:
    """What earlier runs wrote. Without a usable record, every file counts as the user's own."""
    try:
        record = json.loads(path.read_bytes())
        return {name: entry for name, entry in record.items() if isinstance(entry, dict)}
    except (OSError, ValueError, AttributeError):
        return {}
