"""The error that users can fix, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad data or settings. The message says where, the cause and the remedy."""


class StorageError(InputError):
    """A disk refused a file. Nothing is wrong with the data or the settings.

    The remedy stands apart, so that a caller that knows a better one can replace it.
    """

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.cause, self.remedy = cause, remedy

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".rstrip()


class EstimationError(InputError):
    """These data cannot estimate this model. A study may go on without an optional one."""


def suggest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or lists them if none is near."""
    by_lower_case = {option.lower(): option for option in valid}
    if nearest := get_close_matches(name.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {listing(by_lower_case.values(), most=20)}."


def listing(names: Iterable[object], most: int = 8) -> str:
    """Names joined by commas, with the tail of a long list counted instead."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
