"""Tell a file's format by its first bytes, and explain what its library raises."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import BadGzipFile
from pathlib import Path

from jaxmacro.data.reading import limits
from jaxmacro.data.reading.options import Reading
from jaxmacro.errors import InputError

WORKBOOKS = ("xlsx", "xls", "ods")
_STARTS = {
    "xls": rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00",
    "dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "parquet": rb"PAR1",
    "mat": rb"MATLAB \d\.\d MAT-file",
}


def format_of(path: Path) -> str:
    """The usual suffix of the file's format, or "text"."""
    with path.open("rb") as stream:
        start = stream.read(32)
    if start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
        return (
            "xlsx"
            if "xl/workbook.xml" in members
            else "ods"
            if "content.xml" in members
            else "text"
        )
    if path.suffix.lower() == ".mat" and b"\0" in start:  # version 4 has no mark
        return "mat"
    return next((name for name, mark in _STARTS.items() if re.match(mark, start)), "text")


@contextmanager
def opening(path: Path, reading: Reading) -> Iterator[None]:
    """Explain why a file cannot be opened or unpacked."""
    try:
        if not path.is_file():
            problem = "is not a regular file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}. Give the path of a table, such as a CSV file.")
        yield
    except (BadGzipFile, EOFError, NotImplementedError, zipfile.BadZipFile, zlib.error) as error:
        raise reading.error(
            f"the compressed file is damaged or cut off ({error}). Download it again."
        ) from None
    except OSError as error:
        raise reading.error(
            f"the file cannot be opened ({error.strerror}). Close it in other programs, and check "
            "your permission to read it."
        ) from None


@contextmanager
def explaining_damage(what: str, reading: Reading) -> Iterator[None]:
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:  # the libraries pass on whatever their parsers raise
        cause = " ".join(str(error).split())[:200]
        raise reading.error(
            f"the {what} is damaged ({cause}). Download or save it again."
        ) from error


def check_size(reading: Reading, *, size: int = 0, cells: int = 0) -> None:
    """The limits of every format but text. `size` is in bytes, after unpacking."""
    if size > limits.BINARY_BYTES:
        raise reading.error(
            f"it unpacks to more than the limit of {limits.BINARY_BYTES:,} bytes. "
            "Save the table as CSV."
        )
    if cells > limits.BINARY_CELLS:
        raise reading.error(
            f"it has more than the limit of {limits.BINARY_CELLS:,} cells. Save the table as CSV."
        )
