"""Which file holds each series of a data folder, and how to read it."""

import re
from dataclasses import dataclass, field, fields
from pathlib import Path

from jaxmacro.data.catalogue import CATALOGUE
from jaxmacro.data.digests import LESSER_SUFFIXES, note_input
from jaxmacro.data.reader import Source
from jaxmacro.data.reading.options import Options
from jaxmacro.data.reading.publishers import KRIPPNER_FILE, WU_XIA_FILE
from jaxmacro.data.toml_file import read_toml
from jaxmacro.errors import InputError, suggest

SETTINGS_FILE = "data.toml"
_DATA_FILE = re.compile(
    rf"(?i)([^.~].*?)(?:\.(?:csv|tsv|txt)(?:\.gz|\.zip)?|\.xlsx|\.gz|\.zip|"
    rf"{'|'.join(map(re.escape, LESSER_SUFFIXES))})"
)
_KEYS = ("file", *(option.name for option in fields(Options)), "rename")


@dataclass(frozen=True)
class Entry:
    """One series. Several sources, or none, is a mistake that is reported when it is read."""

    sources: tuple[Source, ...]
    options: Options = field(default_factory=Options)
    rename: dict[str, str] = field(default_factory=dict)
    is_configured: bool = False
    has_parts: bool = False  # then each source holds some of its columns


def folder_entries(folder: Path) -> dict[str, Entry]:
    """The series that are named by a file, and those that data.toml describes."""
    if not folder.is_dir():
        problem = "is a file, not a folder" if folder.exists() else "does not exist"
        raise InputError(f"{folder} {problem}. Give the folder that holds the data files.")
    files = _data_files(folder)
    note_input(folder)
    settings = folder / SETTINGS_FILE
    configured = {
        name.lower(): _configured_entry(name, section, folder, files.get(name.lower(), ()))
        for name, section in (read_toml(settings) if settings.exists() else {}).items()
    }
    # A download that data.toml points to is not a series of its own as well.
    taken = [source for entry in configured.values() for source in entry.sources]
    unclaimed = {
        name: Entry(paths)
        for name, paths in files.items()
        if name in CATALOGUE or not all(path in taken for path in paths)
    }
    return _with_shadow_rate(unclaimed) | configured


def _data_files(folder: Path) -> dict[str, tuple[Path, ...]]:
    """By their names in lower case. Text and xlsx take precedence over the other formats."""
    files: dict[str, list[Path]] = {}
    for path in sorted(folder.iterdir()):
        if (match := _DATA_FILE.fullmatch(path.name)) and not path.is_dir():
            files.setdefault(match[1].lower(), []).append(path)
    return {
        name: tuple([x for x in paths if x.suffix.lower() not in LESSER_SUFFIXES] or paths)
        for name, paths in files.items()
    }


def _with_shadow_rate(entries: dict[str, Entry]) -> dict[str, Entry]:
    """Krippner's workbook, or else Wu and Xia's files, under the names that they publish."""
    for pattern in () if "shadow_rate" in entries else (KRIPPNER_FILE, WU_XIA_FILE):
        if names := list(filter(pattern.fullmatch, entries)):
            sources = tuple(source for name in names for source in entries[name].sources)
            return entries | {"shadow_rate": Entry(sources, has_parts=pattern is WU_XIA_FILE)}
    return entries


def _configured_entry(name: str, section: object, folder: Path, own: tuple[Path, ...]) -> Entry:
    place = f"{SETTINGS_FILE}, [{name}]"
    if not isinstance(section, dict):
        raise InputError(
            f"{SETTINGS_FILE}: '{name}' stands outside a section. Put it under the name of its "
            "series, such as [gdp]."
        )
    for key in section:
        if key not in _KEYS:
            raise InputError(
                f"{place}: '{key}' is not a setting. {suggest(key, _KEYS)} Filters go inside "
                'where, as in where = { unit = "CLV10_MEUR" }.'
            )
    settings = dict(section)
    file, rename = settings.pop("file", None), settings.pop("rename", {})
    if not isinstance(file, str | None):
        raise InputError(f"{place}: file takes one file name, in quotes.")
    if not isinstance(rename, dict) or not all(isinstance(new, str) for new in rename.values()):
        raise InputError(f'{place}: rename takes old and new names, as in {{ GDPC1 = "US" }}.')
    try:
        options = Options(**settings)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    sources = own if file is None else (folder / Path(file).expanduser(),)
    return Entry(sources, options, rename, is_configured=True)
