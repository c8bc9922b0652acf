"""Download series into a folder. A file is replaced whole, and only by one that reads back."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import httpx
import pandas as pd

from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.digests import path_digest
from jaxmacro.data.download.client import Client, DownloadError, ServiceDownError
from jaxmacro.data.download.services import fetch, request_for
from jaxmacro.data.download.sources import BY_HAND, PUBLISHERS, SOURCES
from jaxmacro.data.download.tidy import tidy, tidy_projections
from jaxmacro.data.folder import SETTINGS_FILE, Entry, folder_entries
from jaxmacro.data.inventory import values_present
from jaxmacro.data.periods import span
from jaxmacro.data.writer import to_csv
from jaxmacro.errors import InputError, listing, suggest

RECORD_FILE = "pulled.json"
_TOLERATED_LOSS = 0.1  # of an earlier file's values; revisions withdraw a few


@dataclass(frozen=True)
class Outcome:
    series: str
    status: Literal["saved", "kept", "failed", "by hand"]
    detail: str


def pull(
    folder: Path,
    *,
    only: Sequence[str] = (),
    replace: bool = False,
    timeout: float = 120,
    mirror: str | None = None,
    notify: Callable[[str], None] = lambda text: None,
) -> Iterator[Outcome]:
    """Fetch each series in turn. One that fails leaves its file alone and stops no other."""
    known = [*SOURCES, *BY_HAND]
    for name in only:
        if name not in known:
            raise InputError(f"--only: there is no series '{name}'. {suggest(name, known)}")
    if mirror is not None and not _is_web_address(mirror):
        raise InputError(f"--mirror: '{mirror}' is not an address. Start it with https://.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = TemporaryDirectory(prefix=".pull-", dir=folder)
    except OSError as error:
        raise InputError(
            f"{folder} cannot be written to ({error.strerror}). Choose another folder."
        ) from None
    with scratch, closing(Client(timeout=timeout, notify=notify)) as client:
        job = _Job(folder, Path(scratch.name), client, mirror, replace)
        for name in dict.fromkeys(only or known):
            yield job.run(name)


def _is_web_address(text: str) -> bool:
    try:
        url = httpx.URL(text)
    except httpx.InvalidURL:
        return False
    return url.scheme in ("http", "https") and bool(url.host)


class _Job:
    def __init__(
        self, folder: Path, scratch: Path, client: Client, mirror: str | None, replace: bool
    ) -> None:
        self.folder, self.scratch, self.client = folder, scratch, client
        self.mirror, self.replace = mirror, replace
        self.entries = folder_entries(folder)
        self.record = _earlier_record(folder / RECORD_FILE)
        self.services_down: set[str] = set()

    def run(self, name: str) -> Outcome:
        entry = self.entries.get(name)
        if entry and (reason := self._reason_to_keep(name, entry)):
            return Outcome(name, "kept", reason)
        if name in BY_HAND:
            return Outcome(name, "by hand", BY_HAND[name])
        publisher = PUBLISHERS[SOURCES[name][0].publisher].name
        if publisher in self.services_down:
            return Outcome(name, "failed", f"not tried, as {publisher} is not available")
        try:
            return Outcome(name, "saved", f"{self._download(name)}, from {publisher}")
        except (DownloadError, InputError, OSError) as error:
            if isinstance(error, ServiceDownError):
                self.services_down.add(publisher)
            untouched = " The earlier file is unchanged." if entry else ""
            cause = str(error).rstrip(".")
            return Outcome(name, "failed", f"from {publisher}: {cause}.{untouched}")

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
        tables = []
        for query in SOURCES[name]:
            reply = self.scratch / "reply"
            reply.write_bytes(fetch(query, self.client, self.mirror))
            tables.append((tidy_projections if name == "projections" else tidy)(reply, query))
        table = pd.concat(tables, axis=1, sort=True) if len(tables) > 1 else tables[0]
        draft, target = self.scratch / f"{name}.csv", self.folder / f"{name}.csv"
        draft.write_bytes(to_csv(table).encode())
        present = values_present(open_dataset({name: draft}), name)
        if target.exists() and not self.replace:
            _refuse_loss(values_present(open_dataset({name: target}), name), present)
        requests = (request_for(query, self.mirror) for query in SOURCES[name])
        addresses = [str(httpx.URL(url, params=query, userinfo=b"")) for url, query in requests]
        self.record[name] = {
            "addresses": addresses,
            "retrieved": datetime.now(UTC).isoformat(timespec="seconds"),
            "sha256": path_digest(draft),
        }
        (self.scratch / RECORD_FILE).write_text(json.dumps(self.record, indent=2) + "\n")
        draft.replace(target)
        (self.scratch / RECORD_FILE).replace(self.folder / RECORD_FILE)
        count = present.shape[1]
        return f"{span(present.index[present.any(axis=1)])}, {count} column{'s' * (count > 1)}"


def _earlier_record(path: Path) -> dict[str, Any]:
    """What earlier runs wrote. Without a usable record, every file counts as the user's own."""
    try:
        record = json.loads(path.read_bytes())
        return {name: entry for name, entry in record.items() if isinstance(entry, dict)}
    except (OSError, ValueError, AttributeError):
        return {}


def _refuse_loss(earlier: pd.DataFrame, new: pd.DataFrame) -> None:
    """A reply that was cut short, or a table that was discontinued, must not erase data."""
    still_there = new.reindex(index=earlier.index, columns=earlier.columns, fill_value=False)
    lost = (earlier & ~still_there).sum() / earlier.sum()
    if shrunk := list(lost.index[lost > _TOLERATED_LOSS]):
        raise DownloadError(
            f"the reply lacks values of {listing(shrunk)} that the folder has; "
            "--replace takes it all the same"
        )
