"""The public interface, one fact a line. As a script, it adds new lines to interface.txt."""

import dataclasses
import inspect
from enum import Enum
from pathlib import Path
from types import ModuleType

import typer

import jaxmacro as jm
from jaxmacro.cli import app

PINNED = Path(__file__).with_name("interface.txt")
# What these return is only for passing on to other functions.
OPAQUE = {
    "build_model",
    "drifting_var",
    "exact_posterior",
    "factor_model",
    "parse_restrictions",
    "stack",
    "summarise_sample",
    "unit_posteriors",
}
METHODS = {
    "jm.Result": ("figures", "plot", "save", "to_arviz"),
    "jm.dsge.Solution": ("determinate",),
    "jm.gvar.Origin": ("of",),
    "jm.var.ReducedForm": ("covariance",),
}
# Defaults that were wrong. A corrected result is no break, and their lines stay pinned.
CORRECTED = {
    "'bfy_N': 35.6, 'bfy_S': -16.0": "'bfy_N': 0.356, 'bfy_S': -0.16",
    "'x_NS': 0.06, 'x_NW': 0.22, 'x_SN': 0.09, 'x_SW': 0.34": (
        "'x_NS': 0.09, 'x_NW': 0.34, 'x_SN': 0.06, 'x_SW': 0.22"
    ),
}


def _arguments(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for position, parameter in enumerate(parameters):
        place = position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else "keyword"
        default = parameter.default
        text = (
            "required"
            if default is parameter.empty
            else getattr(default, "__name__", repr(default))
        )
        yield f"{name}({parameter.name}): {place}, {text}"


def _members(name, kind):
    fields = [x.name for x in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields += [*getattr(kind, "_fields", ()), *getattr(kind, "__members__", ())]
    for member in (*fields, *METHODS.get(name, ())):
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if member not in fields and callable(method := getattr(kind, member)):
                yield from _arguments(f"{name}.{member}", method)


def _python(name, value):
    yield name
    if isinstance(value, ModuleType):
        for member in value.__all__:
            yield from _python(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        yield from _members(name, value)
        if not issubclass(value, Exception | Enum) and value is not jm.Result:
            yield from _arguments(name, value)
    elif callable(value):
        yield from _arguments(name, value)
        returned = inspect.signature(value).return_annotation
        if inspect.isclass(returned) and returned is not jm.Result and value.__name__ not in OPAQUE:
            yield from _members(f"{name}()", returned)


def _command_line(name, command):
    yield name
    for parameter in command.params:
        flags = [x for x in (*parameter.opts, *parameter.secondary_opts) if x.startswith("-")]
        default = "required" if parameter.required else parameter.default
        yield from (f"{name} {flag}: {default}" for flag in flags or [parameter.metavar])
    for word, inner in getattr(command, "commands", {}).items():
        yield from _command_line(f"{name} {word}", inner)


def interface():
    return {*_python("jm", jm), *_command_line("jaxmacro", typer.main.get_command(app))}


def pinned():
    text = PINNED.read_text()
    for wrong, right in CORRECTED.items():
        text = text.replace(wrong, right)
    return set(text.splitlines())


if __name__ == "__main__":
    lines = {*PINNED.read_text().splitlines(), *interface()}
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)))
