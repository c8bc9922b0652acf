"""What a file declares, and the numbers that it has assigned so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from jaxmacro.dsge.modfile.expressions import Call, Expression, Name, evaluate, function_names
from jaxmacro.dsge.modfile.source import Place, did_you_mean
from jaxmacro.errors import InputError

_CONSTANTS = {"inf": np.inf, "nan": np.nan, "pi": np.pi}


class Symbol(NamedTuple):
    kind: str  # variable, shock, parameter, trend or local
    place: Place
    description: str = ""
    trend: Expression | None = None  # a variable's deflator, or a trend's growth factor
    additive: bool = False  # whether that trend is in logarithms


@dataclass
class Symbols:
    declared: dict[str, Symbol] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)  # also of MATLAB's plain numbers
    computed_by_matlab: dict[str, Place] = field(default_factory=dict)
    read: set[str] = field(default_factory=set)

    def declare(self, name: Name, symbol: Symbol) -> None:
        earlier = self.declared.setdefault(name.name, symbol)
        if earlier.kind != symbol.kind:
            raise name.place.error(
                f"{name.name} is already a {earlier.kind} ({earlier.place}). Use another name."
            )
        if name.name.lower() in function_names():
            raise name.place.error(f"{name.name} is the name of a function. Use another name.")

    def names(self, kind: str) -> list[str]:
        return [name for name, symbol in self.declared.items() if symbol.kind == kind]

    def kind(self, name: Name, *allowed: str) -> str:
        """The kind of a declared name, which must be among those allowed, if any are given."""
        if name.name not in self.declared:
            raise self.unknown(name)
        kind = self.declared[name.name].kind
        if allowed and kind not in allowed:
            raise name.place.error(f"{name.name} is a {kind}. Name a {' or '.join(allowed)} here.")
        return kind

    def unknown(self, name: Name | Call) -> InputError:
        if isinstance(name, Call):
            hint = did_you_mean(name.name, [*self.declared, *function_names()])
            return name.place.error(
                f"unknown symbol or function '{name.name}'. Declare it; MATLAB's functions and "
                f"arrays are not supported.{hint}"
            )
        hint = did_you_mean(name.name, self.declared)
        return name.place.error(
            f"unknown symbol '{name.name}'. Declare it with var, varexo or parameters.{hint}"
        )

    def number(self, expression: Expression) -> float:
        return float(evaluate(expression, Numbers(self, self.values)))


class Numbers(NamedTuple):
    """The scope outside the model block, where names stand for `values`."""

    symbols: Symbols
    values: Mapping[str, Any]

    def value(self, name: Name) -> Any:
        self.symbols.read.add(name.name)
        if self.values.get(name.name) is not None:
            return self.values[name.name]
        if name.name in self.symbols.declared:
            raise name.place.error(
                f"the {self.symbols.kind(name)} {name.name} has no value yet. Assign it earlier."
            )
        if name.name in self.symbols.computed_by_matlab:
            raise name.place.error(
                f"{name.name} is computed by MATLAB code that is not run "
                f"({self.symbols.computed_by_matlab[name.name]}). Assign it a number."
            )
        if name.name.lower() in _CONSTANTS:
            return _CONSTANTS[name.name.lower()]
        raise self.symbols.unknown(name)

    def call(self, call: Call) -> Any:
        if call.name in self.symbols.declared:
            raise call.place.error(f"{call.name} can have a lead or lag only in the model block.")
        raise self.symbols.unknown(call)
