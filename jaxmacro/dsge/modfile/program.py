"""Go through a file's statements in order, and collect what they say.

A file may go on to change its calibration and solve again. We keep the calibration that holds at
its first solver command, or at its first estimation, and list later changes as not run.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from jaxmacro.dsge.modfile import keywords
from jaxmacro.dsge.modfile.estimated import Estimated, read_estimated
from jaxmacro.dsge.modfile.expressions import Expression, Name, evaluate, nodes
from jaxmacro.dsge.modfile.grammar import Assignment, Entry, Equation, parse
from jaxmacro.dsge.modfile.matlab import Matlab
from jaxmacro.dsge.modfile.scanner import Scanner, Statement
from jaxmacro.dsge.modfile.shocks import Shocks
from jaxmacro.dsge.modfile.source import Line, Place, excerpt
from jaxmacro.dsge.modfile.symbols import Numbers, Symbol, Symbols
from jaxmacro.errors import InputError

_KINDS = {"var": "variable", "varexo": "shock", "parameters": "parameter"}
_TRENDS = ("deflator", "log_deflator", "growth_factor", "log_growth_factor")
_CALIBRATING = {"=", "initval", "shocks", "steady", "check", "perfect_foresight_setup"}


class Command(NamedTuple):
    options: dict[str, str]
    names: list[str]
    place: Place


class Program:
    def __init__(self, lines: list[Line], fixed: Mapping[str, float], *, estimate: bool) -> None:
        self.symbols, self.shocks = Symbols(), Shocks()
        self.equations: list[tuple[Equation, Place]] = []
        self.locals: dict[str, Expression] = {}
        self.steady_formulas: list[Assignment] | None = None
        self.estimated: dict[str, Estimated] = {}
        self.commands: dict[str, Command] = {}  # the first of each that counts
        self.predetermined: set[str] = set()
        self.sources: dict[str, set[str]] = {}  # the names behind each parameter's value
        self.limits: list[Statement] = []  # unsupported in some uses only
        self._skipped: list[tuple[str, Place, list[str]]] = []
        self._fixed, self._matlab = fixed, Matlab(self.symbols)
        self._last, self._ended = {"estimation"} if estimate else keywords.SOLVERS, False
        for statement in Scanner(lines).statements(self.symbols.declared):
            self._dispatch(statement)

    def skipped(self) -> list[tuple[str, Place]]:
        """What was not run. A MATLAB assignment has run if its value was read."""
        read = self.symbols.read
        return [(text, at) for text, at, names in self._skipped if not read.intersection(names)]

    def run_steady_formulas(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The values after the steady_state_model block."""
        known = dict.fromkeys(self.symbols.names("shock"), 0.0) | self.symbols.values | dict(values)
        for target, formula in self.steady_formulas or []:
            known[target.name] = evaluate(formula, Numbers(self.symbols, known))
        return known

    def _skip(self, statement: Statement, assigned: list[str] | None = None) -> None:
        text = excerpt(statement.text, 24) if statement.word in ("matlab", "=") else statement.word
        self._skipped.append((text, statement.place, assigned or []))

    def _dispatch(self, statement: Statement) -> None:
        word = statement.word
        if word in keywords.UNSUPPORTED or (
            word in keywords.UNSUPPORTED_BEFORE and not self._ended
        ):
            raise unsupported(statement)
        if word == "matlab":
            self._skip(statement, None if self._ended else self._matlab.follow(statement))
        elif word in keywords.DECLARATIONS:
            self._declare(statement)
        elif word not in keywords.COMMANDS | keywords.BLOCKS | {"="}:
            self._skip(statement)
            self.limits += [] if self._ended else [statement]
        elif self._is_later_work(word):
            self._skip(statement)
        else:
            if not self._ended:
                self._matlab.refuse_inside_control_flow(statement)
            if word == "=":
                self._assign(statement, "parameter")
            else:
                self._command(statement)
            self._ended |= word in self._last

    def _is_later_work(self, word: str) -> bool:
        if word.startswith(("estimat", "varobs")):
            return "estimation" in self.commands and word != "varobs"
        solves_again = word in keywords.SOLVERS and bool(keywords.SOLVERS & set(self.commands))
        return solves_again or (self._ended and word in _CALIBRATING)

    def _declare(self, statement: Statement) -> None:
        options, entries = parse(statement, "listing")
        trend, additive = None, False
        for option, text in options.items():
            if option not in _TRENDS:
                raise unsupported(statement, f"the option {option} of {statement.word}")
            trend = parse(statement._replace(text=text), "formula")[0]
            additive = option.startswith("log")
        kind = _KINDS.get(statement.word, "trend" if "trend" in statement.word else "local")
        if kind == "trend" and trend is None:
            raise statement.place.error("a trend needs its growth_factor. Add that option.")
        for name, labels in entries:
            if name.name in keywords.DECLARATIONS | keywords.BLOCKS:
                raise name.place.error(f"the list before '{name.name}' does not end. Add a ';'.")
            described = labels.get("long_name", "")
            self.symbols.declare(name, Symbol(kind, name.place, described, trend, additive))
            if kind == "parameter" and name.name in self._fixed:
                self.symbols.values[name.name] = self._fixed[name.name]

    def _assign(self, statement: Statement, *kinds: str) -> None:
        target, formula = parse(statement, "assignment")
        self.symbols.kind(target, *kinds)
        if target.name in self._fixed:
            return
        value = self.symbols.number(formula)
        if not math.isfinite(value) and "variable" in kinds:
            raise target.place.error(f"{target.name} is {value}. Check its formula.")
        self.symbols.values[target.name] = value
        names = {node.name for node in nodes(formula) if isinstance(node, Name)}
        self.sources[target.name] = names.union(*(self.sources.get(name, ()) for name in names))

    def _command(self, statement: Statement) -> None:
        word, symbols = statement.word, self.symbols
        entries: tuple[Entry, ...]
        options, entries = parse(statement, "listing")
        if entries and word in keywords.BLOCKS:
            raise statement.place.error(f"{word} must be followed by a semicolon. Add one.")
        for entry in entries:
            symbols.kind(entry.name, "variable")
        names = [entry.name.name for entry in entries]
        self.commands.setdefault(word, Command(options, names, statement.place))
        if word in ("shocks", "model") and options:
            self.commands[word].options.update(options)
        match word:
            case "model":
                for line in statement.body:
                    self._equation(line)
            case "steady_state_model":
                self.steady_formulas = [parse(line, "assignment") for line in statement.body]
            case "initval":
                for name in symbols.names("variable") + symbols.names("shock"):
                    symbols.values[name] = 0.0
                for line in statement.body:
                    self._assign(line, "variable", "shock")
            case "shocks":
                self.shocks = Shocks() if "overwrite" in options else self.shocks
                self.shocks.read(statement, symbols)
            case "predetermined_variables":
                self.predetermined.update(names)
            case "steady" | "check":
                self._update_parameters()
            case "estimated_params" | "estimated_params_init" | "estimated_params_bounds":
                if "overwrite" in options:
                    self.estimated.clear()
                read_estimated(statement, symbols, self.estimated)

    def _equation(self, line: Statement) -> None:
        parsed = parse(line, "equation")
        if isinstance(parsed, Equation):
            self.equations.append((parsed, line.place))
            return
        target, formula = parsed
        if target.name in self.locals:
            raise target.place.error(f"{target.name} is defined twice. Remove one definition.")
        for node in nodes(formula):
            is_local = isinstance(node, Name) and self.symbols.kind(node) == "local"
            if is_local and node.name not in self.locals:
                raise node.place.error(f"{node.name} is not defined yet. Define it earlier.")
        self.symbols.declare(target, Symbol("local", target.place))
        self.locals[target.name] = formula

    def _update_parameters(self) -> None:
        """steady_state_model may set parameters, which later statements can then use."""
        try:
            values = self.run_steady_formulas({})
        except InputError:  # it is reported when the model is built, if a value is still missing
            return
        for name in set(self.symbols.names("parameter")).intersection(values):
            self.symbols.values[name] = float(values[name])


def unsupported(statement: Statement, what: str = "") -> InputError:
    return statement.place.error(
        f"{what or statement.word} is not supported, and leaving it out would change the results. "
        "Remove it, or run this file in Dynare."
    )
