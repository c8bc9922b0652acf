"""What a checkpoint was made from, so that a run with other settings or inputs is refused."""

import json
import re
from collections.abc import Mapping
from hashlib import sha256
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from jaxmacro._version import __version__
from jaxmacro.data.digests import path_digest
from jaxmacro.errors import InputError, listing
from jaxmacro.results import Record
from jaxmacro.sampling.snapshots import writing_whole
from jaxmacro.studies.common.options import described
from jaxmacro.studies.common.registry import STUDIES

_PATTERN = "host-*.json"


def takes_a_path(study: str, option: str) -> bool:
    typed = {own.name: about.kind.typed for own, about in described(STUDIES[study].options)}
    return typed.get(option) is Path


def _described(value: Any, is_path: bool = False) -> Any:
    if isinstance(value, PathLike) or (is_path and isinstance(value, str)):
        return str(Path(value).expanduser().resolve())
    if isinstance(value, Mapping):
        return [[str(key), _described(item, is_path)] for key, item in value.items()]
    if isinstance(value, list | tuple):
        return [_described(item) for item in value]
    if isinstance(value, Record):
        return _described(value.tables)
    if isinstance(value, pd.DataFrame | pd.Series):
        return sha256(value.to_csv().encode()).hexdigest()
    if isinstance(value, np.ndarray | xr.DataArray):
        return sha256(np.asarray(value).tobytes()).hexdigest()
    return re.sub(r" at 0x\w+", "", repr(value))


def described_call(study: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """A study's call in a form that JSON holds, and that changes whenever the call does."""
    values = {name: _described(x, takes_a_path(study, name)) for name, x in options.items()}
    return {"study": study} | values


def _change(name: str, was: Any, now: Any) -> str:
    is_short = all(isinstance(value, str) and len(value) < 40 for value in (was, now))
    return f"{name} (was {was}, is {now})" if is_short else name


class Ledger:
    """The calls made and the files read, as one host keeps them in a checkpoint's folder."""

    def __init__(self, folder: Path, host: int) -> None:
        self._folder, self._file = folder, folder / _PATTERN.replace("*", str(host))
        self._earlier_calls: list[dict[str, Any]] = []
        self.calls: list[dict[str, Any]] = []
        self.files: dict[str, str] = {}
        self.finished = False  # whether any call has

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(
            f"The run in {self._folder} cannot be resumed: {cause}. {remedy}, or delete that "
            "folder to start again."
        )

    def resume(self) -> None:
        """Take over what the earlier run's hosts noted, and check that its files are unchanged."""
        for file in sorted(self._folder.glob(_PATTERN)):
            try:
                earlier = json.loads(file.read_bytes())
                version, files = earlier["version"], dict(earlier["files"])
                self._earlier_calls = max(self._earlier_calls, earlier["calls"], key=len)
            except (OSError, ValueError, KeyError, TypeError):
                raise self._refusal(f"{file.name} is damaged", "Restore it") from None
            if version != __version__:
                raise self._refusal(f"jaxmacro {version} began it", "Use that version")
            self.files |= files
        if changed := [x for x, digest in self.files.items() if path_digest(Path(x)) != digest]:
            raise self._refusal(f"its inputs have changed: {listing(changed)}", "Restore them")

    def note_call(self, call: dict[str, Any]) -> None:
        for was in self._earlier_calls[len(self.calls) :][:1]:
            names = ["study"] if was["study"] != call["study"] else was | call
            changes = [
                _change(name, was.get(name), call.get(name))
                for name in names
                if was.get(name) != call.get(name)
            ]
            if changes:
                cause = f"its settings have changed: {listing(changes)}"
                raise self._refusal(cause, "Give the earlier ones")
        self.calls.append(call)
        self._write()

    def note_file(self, path: Path, digest: str) -> None:
        name = str(path.resolve())
        if name not in self.files:
            self.files[name] = digest
            self._write()
        elif self.files[name] != digest:
            raise InputError(f"{name} changed during the run. Start again, and leave it as it is.")

    def _write(self) -> None:
        calls = max(self.calls, self._earlier_calls, key=len)
        with writing_whole(self._file) as stream:
            content = {"version": __version__, "calls": calls, "files": self.files}
            stream.write(json.dumps(content, indent=2).encode())
