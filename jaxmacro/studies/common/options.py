"""Describe each option once: for the function's signature, the command, the check and the record.

A study's options are a frozen dataclass of `option(...)` fields. Importing one loads no library.
"""

import math
from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field, fields
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from jaxmacro.studies.common import validate

REQUIRED: Any = MISSING


class Kind(NamedTuple):
    """What an option's values are."""

    typed: Any = None
    """Their type on the command line. None keeps the option off it."""
    metavar: str | None = None
    check: Callable[[Any, str], Any] = lambda value, flag: value
    """Returns the value to use, or raises `InputError`. A default of None is not checked."""
    limit: str = ""
    """A sentence for the help."""
    parse: Callable[[Any, str], Any] = lambda typed, flag: typed
    """From the command line's value to Python's."""


def whole(most: int, *, least: int = 1) -> Kind:
    """A size. Every size states its limit."""
    check = partial(validate.whole_number, least=least, most=most)
    return Kind(int, "N", check, f"At most {most:,}.")


def real(least: float = 0, most: float = math.inf, *, strict: bool = False) -> Kind:
    return Kind(float, "X", partial(validate.number, least=least, most=most, strict=strict))


def one_of(*names: str) -> Kind:
    return Kind(str, "NAME", partial(validate.choice, valid=names))


def text(metavar: str) -> Kind:
    """Text on the command line, which the study reads."""
    return Kind(str, metavar)


def path(metavar: str) -> Kind:
    """In a batch's file it is relative to that file."""
    return Kind(Path, metavar)


PYTHON_ONLY = Kind()
SWITCH = Kind(bool, check=lambda value, flag: bool(value))
PERIOD = text("PERIOD")
COUNTRIES = Kind(str, "DE,FR", validate.country_list)


class Option(NamedTuple):
    kind: Kind
    help: str
    saved: bool = True
    """Whether it is among a result's settings."""
    panel: str | None = None
    """Its heading in the help."""
    flags: tuple[str, ...] = ()
    """In place of the one that is made from its name."""
    command_default: Any = MISSING
    """Where the command's differs. None there stands for the function's default."""
    argument: bool = False
    """Whether the command takes it by position."""


def option(default: Any, kind: Kind, help: str, **more: Any) -> Any:
    """A field of an options class. `more` are the further fields of `Option`."""
    return field(default=default, metadata={"option": Option(kind, help, **more)})


def described(options: Any) -> list[tuple[Field[Any], Option]]:
    return [(own, own.metadata["option"]) for own in fields(options)]


def flag_of(name: str, described: Option) -> str:
    if described.flags:
        return described.flags[0]
    return f"--{name.replace('_', '-')}" if described.kind.typed else name


@dataclass(frozen=True)
class Options:
    """Checks its fields when it is made. The docstring of a subclass is its study's help."""

    command_only: ClassVar[dict[str, Option]] = {}
    """Further options of the command, which `route` must take out."""

    def __post_init__(self) -> None:
        for own, about in described(self):
            if (value := getattr(self, own.name)) is not None or own.default is not None:
                checked = about.kind.check(value, flag_of(own.name, about))
                object.__setattr__(self, own.name, checked)

    def settings(self, **resolved: Any) -> dict[str, Any]:
        """What a result records: the saved options, with what the run made of them."""
        saved = {own.name: getattr(self, own.name) for own, about in described(self) if about.saved}
        return saved | resolved

    @classmethod
    def route(cls, study: str, given: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        """The study that a command runs, and its arguments."""
        return study, given


# Options that several studies share.


def data(without: str) -> Any:
    help = f"A data folder, one series a file; or latest, to download what is needed. {without}"
    return option(None, path("DIR"), help, saved=False)


def start() -> Any:
    return option(None, PERIOD, "First period of the input levels.")


def end() -> Any:
    return option(None, PERIOD, "Last period of the input levels.")


def draws(default: int | None, help: str = "Draws to keep.", *, most: int = 1_000_000) -> Any:
    return option(default, whole(most), help)


def chains() -> Any:
    return option(None, whole(1000), "Chains that share the draws; usually 4.")


def budget() -> Any:
    return option(None, whole(10**9), "Proposals allowed for each admissible draw.")


def prior() -> Any:
    return option(None, text("overall=0.2"), "Minnesota hyperparameters, or diffuse.")


def pandemic(usual: str) -> Any:
    help = (
        "stop estimating in 2019Q4, drop 2020Q1 to 2021Q2, scale as Lenza and Primiceri, or keep "
        f"all as it is. By default {usual}."
    )
    return option(None, one_of("stop", "drop", "scale", "keep"), help)


def robustness() -> Any:
    help = "Rerun the choices that matter most, and mark each finding as holding or not."
    return option(False, SWITCH, help)


def simulated() -> Any:
    return option(False, SWITCH, "Mark every output as simulated.", saved=False)


def seed(default: int | None = 0) -> Any:
    kind = Kind(int, "N", partial(validate.whole_number, least=0))
    return option(default, kind, "Seed of the random numbers.")


def progress() -> Any:
    return option(False, PYTHON_ONLY, "Show progress bars.", saved=False)
