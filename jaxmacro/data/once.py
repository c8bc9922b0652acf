"""Read and check each input once, for many runs on the same data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from jaxmacro.data.log import DataLog

Content = TypeVar("Content")

_known: ContextVar[dict[str, tuple[Any, DataLog]] | None] = ContextVar("known", default=None)


@contextmanager
def reading_once() -> Iterator[None]:
    token = _known.set({})
    try:
        yield
    finally:
        _known.reset(token)


def read_once(identity: object, read: Callable[[DataLog], Content], log: DataLog) -> Content:
    """What `read` gives, or gave for an identity that prints alike. `log` gets its notes again."""
    if (known := _known.get()) is None:
        return read(log)
    if (key := repr(identity)) not in known:
        known[key] = read(notes := DataLog()), notes
    content, notes = known[key]
    for text in notes.steps:
        log.step(text)
    for text in notes.warnings:
        log.warn(text)
    return content
