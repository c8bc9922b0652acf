"""Get one series from the first of its sources that gives a table which reads back."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import httpx
import pandas as pd

from jaxmacro.data.dataset import open_dataset
from jaxmacro.data.digests import path_digest
from jaxmacro.data.download.bilateral import BILATERAL, bilateral_weights
from jaxmacro.data.download.client import ATTEMPTS, Client, DownloadError, ServiceDownError
from jaxmacro.data.download.publishers import PUBLISHERS, Query
from jaxmacro.data.download.services import fetch, request_for
from jaxmacro.data.download.sources import SOURCES, Source
from jaxmacro.data.download.tidy import tidy, tidy_projections
from jaxmacro.data.inventory import values_present
from jaxmacro.data.periods import span
from jaxmacro.data.writer import to_csv
from jaxmacro.errors import InputError, listing

_TOLERATED_LOSS = 0.1  # of an earlier file's values; revisions withdraw a few


class Earlier(NamedTuple):
    """A file whose values a download must not lose, and how the user overrules that."""

    file: Path
    record: dict[str, Any]
    remedy: str


class Download(NamedTuple):
    record: dict[str, Any]
    """Its publisher, addresses, time and hash, and why a first source failed."""
    summary: str


@dataclass
class Downloader:
    """Remembers across series which services are down."""

    timeout: float = 120
    mirror: str | None = None
    notify: Callable[[str], None] = lambda text: None
    _down: set[str] = field(default_factory=set)
    _workbooks: dict[str, bytes] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.mirror is not None and not _is_web_address(self.mirror):
            raise InputError(
                f"The mirror '{self.mirror}' is not an address. Start it with https://."
            )

    def download(
        self, name: str, draft: Path, earlier: Earlier | None, *, retry: bool = True
    ) -> Download:
        """Write the series to `draft`, or raise `DownloadError` with each source's problem."""
        problems: list[str] = []
        for source in SOURCES[name]:
            publisher = PUBLISHERS[source[0].publisher].name
            if publisher in self._down:
                problems.append(f"not tried, as {publisher} is not available")
                continue
            try:
                draft.write_bytes(to_csv(self._table(name, source, retry)).encode())
                present = values_present(open_dataset({name: draft}), name)
                # The first source may always take over from the second, whose countries differ.
                if earlier and (problems or "first_source" not in earlier.record):
                    _refuse_loss(name, earlier, present)
            except (DownloadError, InputError) as error:
                if isinstance(error, ServiceDownError):
                    self._down.add(publisher)
                problems.append(f"from {publisher}: {str(error).rstrip('.')}")
                continue
            record = self._record(source, draft)
            count, covered = present.shape[1], span(present.index[present.any(axis=1)])
            summary = f"{covered}, {count} column{'s' * (count > 1)}, from {publisher}"
            if problems:
                record["first_source"] = problems[0]
                summary += f", the second source (the first: {problems[0]})"
            return Download(record, summary)
        raise DownloadError("; ".join(problems))

    def _table(self, name: str, source: Source, retry: bool) -> pd.DataFrame:
        client = Client(
            timeout=self.timeout,
            notify=self.notify,
            headers=PUBLISHERS[source[0].publisher].headers,
            attempts=ATTEMPTS if retry else 1,
            patient=source is SOURCES[name][-1],
        )
        with closing(client), TemporaryDirectory() as scratch:
            replies = [Path(scratch, f"reply{number}") for number in range(len(source))]
            for reply, query in zip(replies, source, strict=True):
                reply.write_bytes(self._reply(query, client))
            if name in BILATERAL:
                return bilateral_weights(replies, BILATERAL[name])
            tables = list(map(tidy_projections if name == "projections" else tidy, replies, source))
        return pd.concat(tables, axis=1, sort=True) if len(tables) > 1 else tables[0]

    def _reply(self, query: Query, client: Client) -> bytes:
        """A workbook serves several series, so it is fetched once."""
        if not query.sheet:
            return fetch(query, client, self.mirror)
        if query.key not in self._workbooks:
            self._workbooks[query.key] = fetch(query, client, self.mirror)
        return self._workbooks[query.key]

    def _record(self, source: Source, file: Path) -> dict[str, Any]:
        requests = (request_for(query, self.mirror) for query in source)
        return {
            "publisher": PUBLISHERS[source[0].publisher].name,
            "addresses": [str(httpx.URL(url, params=x, userinfo=b"")) for url, x in requests],
            "retrieved": datetime.now(UTC).isoformat(timespec="seconds"),
            "sha256": path_digest(file),
        }


def _is_web_address(text: str) -> bool:
    try:
        url = httpx.URL(text)
    except httpx.InvalidURL:
        return False
    return url.scheme in ("http", "https") and bool(url.host)


def _refuse_loss(name: str, earlier: Earlier, new: pd.DataFrame) -> None:
    """A reply that was cut short, or a table that was discontinued, must not erase data."""
    old = values_present(open_dataset({name: earlier.file}), name)
    still_there = new.reindex(index=old.index, columns=old.columns, fill_value=False)
    lost = (old & ~still_there).sum() / old.sum()
    if shrunk := list(lost.index[lost > _TOLERATED_LOSS]):
        raise DownloadError(
            f"the reply lacks values of {listing(shrunk)} that the earlier file has; "
            f"{earlier.remedy}"
        )
