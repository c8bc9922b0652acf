"""The macro processor: directives that start with @#, and substitutions in @{...}."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from jaxmacro.dsge.modfile.macro_expressions import Macros, parse
from jaxmacro.dsge.modfile.macro_values import MacroError, shown, truth
from jaxmacro.dsge.modfile.source import MAX_CHARACTERS, Line, read_lines
from jaxmacro.errors import InputError, suggest

MAX_INCLUDE_DEPTH, MAX_INCLUDES = 16, 1000
_DIRECTIVE = re.compile(r"\s*@#\s*([A-Za-z]*)(.*)")
_SUBSTITUTION = re.compile(r"@\{([^{}]*)\}")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SIMPLE = ("define", "include", "includepath", "echo", "error", "echomacrovars")


@dataclass
class _Node:
    """A line of text (with no word) or a directive, with what it encloses."""

    word: str
    line: Line
    body: list["_Node"] = field(default_factory=list)
    alternatives: list["_Node"] = field(default_factory=list)  # @#elseif and @#else


def _directives(lines: list[Line]) -> Iterator[_Node]:
    remaining = iter(lines)
    for line in remaining:
        if not (match := _DIRECTIVE.fullmatch(line.text)):
            yield _Node("", line)
            continue
        text = match[2].rstrip()
        while text.endswith("\\\\"):
            text = text[:-2] + next(remaining, Line("", line.place)).text.rstrip()
        yield (
            _Node(match[1].lower(), Line(text.strip(), line.place)) if match[1] else _Node("", line)
        )


def _nested(lines: list[Line]) -> list[_Node]:
    top = _Node("", lines[0])
    opened = [top]
    for node in _directives(lines):
        inner, place = opened[-1], node.line.place
        if node.word in ("elseif", "else", "endif", "endfor"):
            ended = node.word.startswith("else") and "else" in (a.word for a in inner.alternatives)
            if ended or _CLOSERS.get(inner.word) != ("endfor" if "for" in node.word else "endif"):
                raise place.error(
                    f"@#{node.word} has no matching @#if or @#for. Add or remove one."
                )
            if node.word == "else" and node.line.text and not node.line.text.startswith(("/", "%")):
                raise place.error("@#else takes no condition. Write @#elseif.")
            if node.word.startswith("end"):
                opened.pop()
            else:
                inner.alternatives.append(node)
            continue
        if node.word and node.word not in (known := [*_CLOSERS, *_SIMPLE]):
            raise place.error(f"unknown directive @#{node.word}. {suggest(node.word, known)}")
        [inner, *inner.alternatives][-1].body.append(node)
        if node.word in _CLOSERS:
            opened.append(node)
    if (last := opened[-1]) is not top:
        raise last.line.place.error(f"@#{last.word} is not closed. Add @#{_CLOSERS[last.word]}.")
    return top.body


@contextmanager
def _located(where: object) -> Iterator[None]:
    try:
        yield
    except MacroError as error:
        raise InputError(f"{where}: {error}.") from None
    except RecursionError:
        raise InputError(f"{where}: the macros nest too deeply. Simplify them.") from None


def _given(value: Any) -> Any:
    """A value from Python, or text as after -D, where a bare word stands for itself."""
    if isinstance(value, list | tuple):
        return type(value)(item if isinstance(item, str) else _given(item) for item in value)
    if isinstance(value, Real):
        return value if isinstance(value, bool) else float(value)
    text = str(value).strip()
    if text.isidentifier() and text.lower() not in ("true", "false"):
        return text
    return Macros().value(parse(text))


class Expansion:
    """A model file after its macros: `lines`, the `files` that were read, and `warnings`."""

    def __init__(self, path: Path, defines: Mapping[str, Any]) -> None:
        self.lines: list[Line] = []
        self.files: list[Path] = []
        self.warnings: list[str] = []
        self._macros, self._defines = Macros(), defines
        self._folders, self._size = [path.parent], 0
        self._open: list[Path] = []
        self._mentioned: set[str] = set()
        for name, value in defines.items():
            with _located(f"-D {name}={value}"):
                self._macros.names[name] = _given(value)
        self._include(path)
        for name in defines:
            if name not in self._mentioned:
                hint = f" {suggest(name, sorted(self._mentioned))}" if self._mentioned else ""
                raise InputError(
                    f"-D {name}: no macro in {path.name} uses that name.{hint} To change a "
                    f"parameter, use --set {name}=VALUE."
                )

    def _include(self, path: Path) -> None:
        lines = read_lines(path)
        for node in _directives(lines):
            texts = [node.line.text] if node.word else _SUBSTITUTION.findall(node.line.text)
            self._mentioned.update(re.findall(r"[A-Za-z_]\w*", " ".join(texts)))
        self.files.append(path)
        self._open.append(path.resolve())
        self._run(_nested(lines))
        self._open.pop()

    def _value(self, text: str) -> Any:
        return self._macros.value(parse(text))

    def _run(self, nodes: list[_Node]) -> None:
        for node in nodes:
            with _located(node.line.place):
                self._macros.spend()
                self._execute(node)

    def _execute(self, node: _Node) -> None:
        text, place = node.line
        match node.word:
            case "":
                text = _SUBSTITUTION.sub(lambda match: self._counted(self._value(match[1])), text)
                self._counted(node.line.text)
                self.lines.append(Line(text, place))
            case "if" | "ifdef" | "ifndef":
                self._run(next((b.body for b in [node, *node.alternatives] if self._holds(b)), []))
            case "for":
                for _ in self._macros.iterate(*parse(text, "loop").children):
                    self._run(node.body)
            case "define":
                if (name := self._macros.define(text)) in self._defines:
                    self.warnings.append(
                        f"{place} defines {name} again, which overrides -D {name}. Put the "
                        f"definition inside @#ifndef {name}."
                    )
            case "include":
                self._include(self._found(shown(self._value(text))))
            case "includepath":
                self._folders.append(self._folders[0] / shown(self._value(text)))
            case "error":
                raise place.error(f"the file stops with: {shown(self._value(text))}")
            case "echo":
                self.warnings.append(f"{place} says: {shown(self._value(text))}")

    def _counted(self, value: Any) -> str:
        self._size += len(text := shown(value)) + 1
        if self._size > MAX_CHARACTERS:
            raise MacroError(f"the macros write more than {MAX_CHARACTERS:,} characters")
        return text

    def _holds(self, branch: _Node) -> bool:
        text = branch.line.text
        with _located(branch.line.place):
            if branch.word in ("ifdef", "ifndef"):
                name = parse(text, "definition").children[0]
                return (name in self._macros.names) == (branch.word == "ifdef")
            return branch.word == "else" or truth(self._value(text))

    def _found(self, name: str) -> Path:
        candidates = (folder / name.replace("\\", "/") for folder in self._folders)
        path = next((candidate for candidate in candidates if candidate.is_file()), None)
        if path is None:
            raise MacroError(f"there is no file '{name}' to include. Put it beside the model file")
        if path.resolve() in self._open:
            raise MacroError(f"{name} includes itself. Remove the loop")
        if len(self._open) > MAX_INCLUDE_DEPTH or len(self.files) > MAX_INCLUDES:
            raise MacroError(
                f"includes may nest {MAX_INCLUDE_DEPTH} deep and number {MAX_INCLUDES}. Use fewer"
            )
        self._macros.spend(path.stat().st_size // 20)
        return path
