"""What a user may say about a file, and how messages ask for it."""

import codecs
import json
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from jaxmacro.data.log import DataLog
from jaxmacro.errors import InputError

Where = Mapping[str, object]
Caller = Literal["python", "command", "folder", "spec"]

_CHOICES = {
    "countries": (True, False),
    "decimal": (".", ","),
    "dates": ("day-first", "month-first", "none"),
    "frequency": ("Y", "Q", "M", "D"),
    "duplicates": ("first", "last"),
}


@dataclass(frozen=True)
class Options:
    """The options of `read`. None leaves the matter to what the file shows."""

    where: Where | None = None
    sheet: str | None = None
    countries: bool | None = None
    decimal: str | None = None
    dates: str | None = None
    frequency: str | None = None
    duplicates: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = " or ".join(json.dumps(choice) for choice in choices)
                raise InputError(f"The option {name} cannot be {value!r}. Use {allowed}.")
        if not isinstance(self.where, Mapping | None):
            raise InputError("The option where takes names with values, such as unit and CP_MEUR.")
        if not isinstance(self.sheet, str | None):
            raise InputError("The option sheet takes the name of a sheet, in quotes.")
        try:
            codecs.decode(b"", self.encoding or "utf-8")
            "".encode(self.encoding or "utf-8")
        except (LookupError, TypeError, UnicodeError):
            raise InputError(
                f"{self.encoding!r} is not an encoding. Use a name such as utf-8 or cp1250."
            ) from None

    def filters(self) -> dict[str, list[str]]:
        """`where`, with a list of accepted values for each name."""
        return {
            str(name): [str(one) for one in value]
            if isinstance(value, Iterable) and not isinstance(value, str)
            else [str(value)]
            for name, value in (self.where or {}).items()
        }


@dataclass
class Reading:
    """One read in progress. `caller` decides how a remedy spells an option."""

    name: str
    options: Options = field(default_factory=Options)
    log: DataLog = field(default_factory=DataLog)
    caller: Caller = "python"
    series: str = ""  # its name in a dataset, if it is in one
    needs_dates: bool = True  # if not, a table that plainly has none gets numbered rows
    variables: Collection[str] = ()  # a model's names, which are never headings for time
    observed: Sequence[str] = ()  # those of them that the file should hold
    groups: Sequence[str] = ()  # the dimensions that split it into several tables

    def stem(self) -> str:
        return self.name.partition(".")[0]

    def error(self, text: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', row {line}' if line else ''}: {text}")

    def note(self, text: str) -> None:
        self.log.step(f"{self.name}: {text}")

    def warn(self, text: str) -> None:
        self.log.warn(f"{self.name}: {text}")

    def option(self, name: str, *values: str) -> str:
        """The option as this caller would write it, with each of the values in turn."""
        if self.caller == "command":
            return " or ".join(f"--{name} {shlex.quote(value)}" for value in values)
        equals = "=" if self.caller == "python" else " = "
        return self._placed(" or ".join(f"{name}{equals}{_quoted(value)}" for value in values))

    def where(self, chosen: Mapping[str, str]) -> str:
        """The filter as this caller would write it."""
        if self.caller == "command":
            return " ".join(f"--where {shlex.quote(f'{k}={v}')}" for k, v in chosen.items())
        if self.caller == "python":
            return f"where={_quoted(chosen)}"
        pairs = (
            f"{key if key.isascii() and key.isidentifier() else _quoted(key)} = {_quoted(value)}"
            for key, value in chosen.items()
        )
        return self._placed(f"where = {{ {', '.join(pairs)} }}")

    def _placed(self, text: str) -> str:
        if self.caller == "folder":
            return f"{text} under [{self.series}] in data.toml"
        if self.caller == "spec":
            return f"{text} under [read] in the specification"
        return f"{text} in jaxmacro.data.read" if self.series else text


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def shown(cell: object, most: int = 60) -> str:
    """A cell quoted for a message: on one line, short, and without control characters."""
    text = str(cell).strip()
    return repr(text if len(text) <= most else text[:most] + "...")
