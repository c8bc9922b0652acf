"""The scope of the model block, where names have dates."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from jaxmacro.dsge.modfile.expressions import Call, Expression, Name, apply, evaluate
from jaxmacro.dsge.modfile.program import Program

MAX_SHIFT = 400


@dataclass(frozen=True)
class Dated:
    """Evaluates expressions `shift` periods ahead, or in the steady state if that is None."""

    program: Program
    parameter: Callable[[Name], Any]
    read: Callable[[str, int | None], Any]  # a variable, shock or expectation, at a date
    expectations: dict[Call, str]  # the name of each EXPECTATION(k)(...) met so far
    in_logs: bool
    shift: int | None = 0
    _locals: dict[tuple[str, int | None], Any] = field(default_factory=dict)

    def at(self, expression: Expression, periods: int) -> Any:
        shift = None if self.shift is None else self.shift + periods
        return evaluate(expression, replace(self, shift=shift))

    def value(self, name: Name) -> Any:
        symbols, shift = self.program.symbols, self.shift
        kind = symbols.kind(name)
        if kind == "parameter":
            return self.parameter(name)
        if kind == "local":
            if name.name not in self.program.locals:
                raise name.place.error(f"{name.name} has no formula. Add '#{name.name} = ...;'.")
            if (name.name, shift) not in self._locals:
                self._locals[name.name, shift] = evaluate(self.program.locals[name.name], self)
            return self._locals[name.name, shift]
        if abs(shift or 0) > MAX_SHIFT:
            raise name.place.error(f"leads and lags may reach {MAX_SHIFT} periods. Shorten it.")
        if kind == "shock":
            level = symbols.values.get(name.name, 0.0)
            if shift is None:
                return level
            return self.read(name.name, shift) + level if level else self.read(name.name, shift)
        return self._trend(name) if kind == "trend" else self._variable(name)

    def _variable(self, name: Name) -> Any:
        symbol = self.program.symbols.declared[name.name]
        earlier = name.name in self.program.predetermined
        value = self.read(name.name, None if self.shift is None else self.shift - earlier)
        value = apply("exp", value) if self.in_logs else value
        if symbol.trend is None:
            return value
        return apply("+" if symbol.additive else "*", value, self.at(symbol.trend, -earlier))

    def _trend(self, name: Name) -> Any:
        """The trend relative to its present level, which cancels on a balanced growth path."""
        symbol, shift = self.program.symbols.declared[name.name], self.shift or 0
        assert symbol.trend is not None
        level: Any = 0.0 if symbol.additive else 1.0
        for date in range(min(shift, 0) + 1, max(shift, 0) + 1):
            growth = self.at(symbol.trend, date - shift)
            if symbol.additive:
                level = level + growth if shift > 0 else level - growth
            else:
                level = apply("*" if shift > 0 else "/", level, growth)
        return level

    def call(self, call: Call) -> Any:
        function, arguments = call.name.lower(), call.arguments
        if call.name in self.program.symbols.declared:
            return self.at(Name(call.name, call.place), periods(call))
        if function == "steady_state" and len(arguments) == 1:
            return evaluate(arguments[0], replace(self, shift=None))
        if function == "diff" and len(arguments) == 1:
            return self.at(arguments[0], 0) - self.at(arguments[0], -1)
        if function != "expectation":
            raise self.program.symbols.unknown(call)
        if self.shift is None:
            return evaluate(arguments[1], self)
        name = self.expectations.setdefault(call, f"expectation {len(self.expectations) + 1}")
        return self.read(name, self.shift + periods(call))


def periods(call: Call) -> int:
    """The whole number in x(-1), or in EXPECTATION(-1)(...)."""
    first, *others = call.arguments
    expected = call.name.lower() == "expectation"
    if len(others) != expected or not isinstance(first, float) or not first.is_integer():
        raise call.place.error(
            f"{call.name}(...) needs a whole number of periods, as in {call.name}(-1). "
            "To multiply, write *."
        )
    return int(first)
