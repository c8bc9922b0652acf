"""`--data latest`: a dataset that downloads a series when a study first asks for it."""

import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import Context, ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from jaxmacro.data.dataset import Dataset, spelled_as
from jaxmacro.data.download.cache import Copy, cache_folder, copies, fresh_copy, renewed
from jaxmacro.data.download.sources import BY_HAND, SOURCES
from jaxmacro.data.folder import Entry
from jaxmacro.errors import InputError, listing, suggest

if TYPE_CHECKING:
    from jaxmacro.data.download.downloader import Downloader

_OWN_FOLDER = "fill a folder with 'jaxmacro data pull DIR', add it there, and give --data DIR"


@dataclass
class Vintage:
    """The copy of each series that one run uses throughout, with all its variants."""

    progress: bool = False
    begun_with: Collection[str] = ()
    """The files that a run which is now resumed has read."""
    mirror: str | None = field(default_factory=lambda: os.environ.get("JAXMACRO_MIRROR") or None)
    problems: dict[str, str] = field(default_factory=dict)
    _copies: dict[str, Copy | None] = field(default_factory=dict)
    _downloader: "Downloader | None" = None

    def copy_of(self, name: str) -> Copy | None:
        """A fresh copy; failing that an older one; failing that None. `problems` says why."""
        if name not in self._copies:
            home = cache_folder(self.mirror) / name
            begun = (copy for copy in copies(home) if str(copy.file) in self.begun_with)
            self._copies[name] = next(begun, None) or self._fresh(home) or self._download(home)
        return self._copies[name]

    def missing(self) -> list[str]:
        return [name for name in self.problems if self._copies[name] is None]

    def _notify(self, text: str) -> None:
        if self.progress:
            print(text, file=sys.stderr)

    def _fresh(self, home: Path) -> Copy | None:
        if copy := fresh_copy(home):
            self._notify(f"Reusing {home.name}, downloaded {copy.when}")
        return copy

    def _download(self, home: Path) -> Copy | None:
        from jaxmacro.data.download.client import DownloadError
        from jaxmacro.data.download.downloader import Downloader, Earlier

        self._downloader = self._downloader or Downloader(mirror=self.mirror, notify=self._notify)
        download, name, older = self._downloader.download, home.name, next(iter(copies(home)), None)
        earlier = older and Earlier(older.file, older.record, f"delete {home} to take it")
        # Nobody should wait through retries for each series when the network is down.
        retry = older is None and not self.problems
        self._notify(f"Downloading {name}")
        try:
            # In a context of its own, so that no checkpoint takes the draft for an input.
            return Context().run(
                renewed, home, lambda draft: download(name, draft, earlier, retry=retry).record
            )
        except DownloadError as error:
            self.problems[name] = str(error)
        except OSError as error:
            self.problems[name] = f"{home.parent} cannot be written to: {error.strerror}"
        return older


_vintage: ContextVar[Vintage | None] = ContextVar("vintage", default=None)


@contextmanager
def one_vintage(*, progress: bool, begun_with: Collection[str]) -> Iterator[None]:
    """Let all studies in the block share their copies, and add failed downloads to an error."""
    vintage = _vintage.get() or Vintage(progress, begun_with)
    token = _vintage.set(vintage)
    try:
        yield
    except InputError as error:
        missing = vintage.missing()
        if type(error) is not InputError or not missing or "not be downloaded" in str(error):
            raise
        cause = f"{listing(missing)} could not be downloaded ({vintage.problems[missing[0]]})."
        raise InputError(f"{cause} {error}") from None
    finally:
        _vintage.reset(token)


class LatestDataset(Dataset):
    def __init__(self) -> None:
        entries = dict.fromkeys(SOURCES, Entry(()))
        super().__init__(entries, label="the latest data", simulated=False, caller="folder")
        self._vintage = _vintage.get() or Vintage()
        self._used: dict[str, Copy] = {}

    def origin(self, name: str) -> str:
        return name

    def has(self, name: str) -> bool:
        if (name := spelled_as(name, SOURCES)) not in SOURCES:
            return False
        if copy := self._vintage.copy_of(name):
            self._entries[name] = Entry((copy.file,))
        else:
            self.log.warn(f"The study does without {name}, as it could not be downloaded.")
        if problem := self._vintage.problems.get(name):
            self.log.step(f"{name} could not be downloaded ({problem}).")
        return copy is not None

    def _absent(self, name: str) -> InputError:
        if name in SOURCES:
            return InputError(
                f"{name} could not be downloaded ({self._vintage.problems[name]}), and the cache "
                f"has no copy. Try again later; or {_OWN_FOLDER}."
            )
        hint = f"It is {BY_HAND[name]}." if name in BY_HAND else suggest(name, SOURCES)
        return InputError(f"--data latest has no series {name}. {hint} To use it, {_OWN_FOLDER}.")

    def _record(self, name: str, origin: str, digest: str) -> None:
        if name in self._used or not (copy := self._vintage.copy_of(name)):
            return
        self._used[name], record = copy, copy.record
        source = f"{record['publisher']}, retrieved {copy.when}"
        entry = {"series": name, "source": source, "sha256": digest}
        self.inputs.append(entry | {"retrieved": record["retrieved"]})
        days = sorted({f"{own.retrieved:%Y-%m-%d}" for own in self._used.values()})
        self.label = f"the publishers' data of {' to '.join(dict.fromkeys([days[0], days[-1]]))}"
        if failure := record.get("first_source"):
            self.log.step(f"{name} is from its second source (the first: {failure}).")
        if name in self._vintage.problems:
            self.log.warn(
                f"Not all series could be brought up to date, so copies of "
                f"{copy.retrieved:%Y-%m-%d} are used. The notes on the data say which, and why."
            )
