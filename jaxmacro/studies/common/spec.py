"""Read a TOML specification, with errors that name the file and the key."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jaxmacro.data.dataset import LATEST
from jaxmacro.data.toml_file import read_toml
from jaxmacro.errors import InputError, suggest

_KINDS: dict[type, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    list: "a list in square brackets",
    dict: "a table",
}
_ALSO: dict[type, Any] = {float: int | float, list: list | tuple, dict: Mapping}
_REQUIRED: Any = object()


def _is(value: object, kind: type) -> bool:
    if isinstance(value, bool):
        return kind is bool
    return isinstance(value, _ALSO.get(kind, kind))


@dataclass(frozen=True)
class Spec:
    """A table of settings, from a file or from Python, that knows where it stands."""

    values: Mapping[str, Any]
    file: Path | None = None
    prefix: str = ""

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def name(self, key: str) -> str:
        """A key as messages name it."""
        return f"{f'{self.file}: ' if self.file else ''}{self.prefix}{key}"

    def error(self, key: str, problem: str) -> InputError:
        return InputError(f"{self.name(key)} {problem}")

    def allow(self, keys: Collection[str]) -> "Spec":
        """Refuse any other key."""
        for key in self.values:
            if key not in keys:
                raise self.error(key, f"is not a known key. {suggest(str(key), keys)}")
        return self

    def get(self, key: str, *kinds: type, default: Any = _REQUIRED) -> Any:
        """A value of one of the kinds. Without a default the key is required."""
        expected = " or ".join(_KINDS[kind] for kind in kinds)
        if key not in self.values:
            if default is _REQUIRED:
                raise self.error(key, f"is missing. Add it, as {expected}.")
            return default
        if not any(_is(self.values[key], kind) for kind in kinds):
            raise self.error(key, f"is {self.values[key]!r}. It must be {expected}.")
        return self.values[key]

    def choice(self, key: str, valid: Collection[str], default: Any = _REQUIRED) -> Any:
        value = self.get(key, str, default=default)
        if key in self.values and value not in valid:
            raise self.error(key, f"cannot be '{value}'. {suggest(value, valid)}")
        return value

    def list_of(self, key: str, kind: type, default: Any = _REQUIRED) -> Any:
        items = self.get(key, list, default=default)
        if key in self.values and not all(_is(item, kind) for item in items):
            raise self.error(key, f"is {items!r}. Each item must be {_KINDS[kind]}.")
        return items

    def table(self, key: str) -> "Spec":
        """A nested table, which is empty if the key is absent."""
        return Spec(self.get(key, dict, default={}), self.file, f"{self.prefix}{key}.")

    def path(self, text: str) -> Path:
        """A path as written in the file: relative to the file's own folder."""
        path = (self.file.parent if self.file else Path()) / Path(text).expanduser()
        return Path(LATEST) if text == LATEST and not path.exists() else path


def read_spec(path: str | Path) -> Spec:
    file = Path(path).expanduser()
    return Spec(read_toml(file), file)


def open_spec(given: str | Path | Mapping[str, Any]) -> Spec:
    if not isinstance(given, str | Path | Mapping):
        raise InputError(
            f"The specification cannot be a {type(given).__name__}. Give a TOML file or a mapping."
        )
    return Spec(given) if isinstance(given, Mapping) else read_spec(given)
