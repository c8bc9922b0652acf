"""Text from model files, with the place of every line."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from jaxmacro.errors import InputError, suggest

MAX_CHARACTERS = 5_000_000  # of a file, and of the text that macros make of it
# What word processors and web pages put in place of spaces, minus signs and quotes.
_PLAIN = str.maketrans(
    "\u00a0\u202f\u2212\u2018\u2019\u201c\u201d", "  -''\"\"", "\ufeff\u200b\x1a"
)


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}"

    def error(self, text: str) -> InputError:
        return InputError(f"{self}: {text}")


class Line(NamedTuple):
    text: str
    place: Place


def read_lines(path: Path) -> list[Line]:
    try:
        if not path.is_file():
            problem = "is not a regular file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Give the path of a .mod file.")
        with path.open("rb") as stream:
            raw = stream.read(MAX_CHARACTERS + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be opened ({error.strerror}). Check its path.") from None
    if len(raw) > MAX_CHARACTERS:
        raise InputError(f"{path} has over {MAX_CHARACTERS:,} bytes. Give a smaller model file.")
    text = _decoded(raw).translate(_PLAIN)
    if "\0" in text:
        raise InputError(f"{path} is not plain text. Save it as UTF-8 text.")
    lines = re.split(r"\r*\n|\r", text)
    return [Line(line, Place(path.name, number)) for number, line in enumerate(lines, 1)]


def _decoded(raw: bytes) -> str:
    """Only comments and labels go beyond ASCII, so a wrong code page cannot change a number."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", errors="replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def did_you_mean(name: str, valid: Iterable[str]) -> str:
    """A sentence to append if a valid name is near. A model's names are too many to list."""
    hint = suggest(name, valid)
    return f" {hint}" if hint.startswith("Did you mean") else ""


def excerpt(text: str, most: int = 40) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 3] + "..."
