"""Rows from delimited text: plain, gzipped or alone in a zip archive."""

import codecs
import csv
import gzip
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, cast

from jaxmacro.data.reading import limits
from jaxmacro.data.reading.names import Row
from jaxmacro.data.reading.options import Reading
from jaxmacro.errors import listing

_SEPARATORS = "\t;|, "  # in order of preference: commas and spaces also occur within cells
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0|PAR1|<stata_dta>|MATLAB \d": "packed, which only text may be",
    rb"%PDF": "a PDF document",
    rb"BZh\d|\xfd7zXZ|7z\xbc|\x1f\x8b|PK\x03\x04": "packed in a way that is not supported",
    rb"(?i)\s*<(?:[?!]|html|\w+:)": "a web page or XML, perhaps an error page from a download",
    rb'\s*(?:\{\s*"|\[\s*[\[{])': "JSON",
}
_DESCRIPTION = re.compile(r"^Metadata_|^__MACOSX|(?:^|/)(?:caract|characteristics)\w*\.csv$")
_AS_WESTERN = "jaxmacro.western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Decode just the bytes that are not UTF-8, as a file edited on two systems has both."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


class TextFile:
    """A text file within the limits, with its encoding and likely separators worked out."""

    def __init__(self, path: Path, reading: Reading) -> None:
        self.path, self.reading = path, reading
        with self._bytes() as stream:
            start = stream.read(1 << 20)
        if not start.strip():
            raise reading.error("the file is empty. Download or export it again.")
        marked = reading.options.encoding or self._marked_encoding(start)
        sample = start.decode(marked or "utf-8", errors="replace").lstrip("\ufeff")
        self.separators = _likely_separators(sample)
        self.encoding = marked or "utf-8"
        self.errors = "strict" if marked else _AS_WESTERN
        if not self._scan() and not marked:
            reading.warn(
                "the text is not UTF-8 and is read as Western European. If names look wrong, "
                f"give its encoding, such as {reading.option('encoding', 'cp1250')}."
            )

    def rows(self, separator: str) -> Iterator[Row]:
        with (
            self._bytes() as stream,
            io.TextIOWrapper(stream, self.encoding, self.errors, newline="") as text,
        ):
            reader = csv.reader(text, delimiter=separator, skipinitialspace=True, strict=True)
            line = 1
            try:
                for cells in reader:
                    yield cast(Row, (line, cells))
                    line = reader.line_num + 1
            except csv.Error as error:
                raise self.reading.error(
                    f"a quotation mark is unmatched or a cell is too long ({error}). "
                    "Correct the row, or export the file again.",
                    line,
                ) from None
            except UnicodeError:
                raise self.reading.error(
                    f"the text is not valid {self.encoding}. Save it as UTF-8, or give its "
                    f"encoding, such as {self.reading.option('encoding', 'cp1250')}."
                ) from None

    @contextmanager
    def _bytes(self) -> Iterator[IO[bytes]]:
        with ExitStack() as stack:
            stream: IO[bytes] = stack.enter_context(self.path.open("rb"))
            magic = stream.read(4)
            stream.seek(0)
            if magic.startswith(b"\x1f\x8b"):
                stream = cast(IO[bytes], stack.enter_context(gzip.open(stream)))
            elif magic == b"PK\x03\x04":
                archive = stack.enter_context(zipfile.ZipFile(stream))
                stream = stack.enter_context(archive.open(self._only_member(archive)))
            yield stream

    def _only_member(self, archive: zipfile.ZipFile) -> zipfile.ZipInfo:
        members = [
            member
            for member in archive.infolist()
            if not member.is_dir() and not _DESCRIPTION.search(member.filename)
        ]
        if len(members) != 1 or members[0].flag_bits & 1:
            raise self.reading.error(
                f"the archive holds {listing(member.filename for member in members)}, not one "
                "unencrypted table. Unpack the table, or save it as CSV or xlsx."
            )
        self._check_size(members[0].file_size)
        return members[0]

    def _marked_encoding(self, start: bytes) -> str | None:
        for pattern, what in _OTHER_FORMATS.items():
            if re.match(pattern, start.removeprefix(codecs.BOM_UTF8)):
                raise self.reading.error(f"this is {what}. Save the table as CSV or xlsx.")
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if start.startswith(mark):
                return encoding
        if b"\0" not in start:
            return None
        for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
            if 0.9 * len(high_bytes) < high_bytes.count(0) and start.count(0) <= len(start) / 2:
                return encoding
        raise self.reading.error("it has null bytes, unlike text. Save the table as CSV or xlsx.")

    def _scan(self) -> bool:
        """Enforce the limits in one quick pass over the bytes; tell whether they are UTF-8."""
        self._check_size(self.path.stat().st_size)
        decoder, is_utf8 = codecs.getincrementaldecoder("utf-8")(), True
        size = cells = 0
        with self._bytes() as stream:
            while chunk := stream.read(limits.LINE_BYTES):
                self._check_size(size := size + len(chunk))
                line_ends = chunk.count(b"\n") or chunk.count(b"\r")
                if not line_ends and len(chunk) == limits.LINE_BYTES:
                    raise self.reading.error(
                        f"a line is longer than the limit of {limits.LINE_BYTES:,} bytes. "
                        "Check that this is a table."
                    )
                cells += line_ends + chunk.count(self.separators[0].encode())
                if cells > limits.FILE_CELLS:
                    raise self.reading.error(
                        f"it has more than the limit of {limits.FILE_CELLS:,} cells. "
                        + limits.REMEDY
                    )
                try:
                    is_utf8 = is_utf8 and decoder.decode(chunk) is not None
                except UnicodeDecodeError:
                    is_utf8 = False
        return is_utf8

    def _check_size(self, size: int) -> None:
        if size > limits.FILE_BYTES:
            raise self.reading.error(
                f"it holds more than the limit of {limits.FILE_BYTES:,} bytes. {limits.REMEDY}"
            )


def _likely_separators(sample: str) -> list[str]:
    """Those that occur outside quotes, starting with the ones that most lines have."""
    if declared := re.match(r'"?sep=([^\r\n"])"?[\r\n]', sample):
        return [declared[1]]
    lines = [line for line in re.sub(r'"[^"]*"', "q", sample).splitlines()[:300] if line.strip()]
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    found = [mark for mark in _SEPARATORS if counts[mark] and (mark != " " or not counts[","])]
    return sorted(found, key=lambda mark: mark == " " or counts[mark] < len(lines) / 2) or [","]
