"""The model block as equations with one lag and one lead.

Longer leads and lags, and any of a shock, go through auxiliary variables with names like x(-1),
which is x one period earlier. To first order, and under perfect foresight, that is exact.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from jaxmacro.dsge.model import Values, takes_numpy
from jaxmacro.dsge.modfile.dated import Dated, periods
from jaxmacro.dsge.modfile.expressions import Call, Name, evaluate
from jaxmacro.dsge.modfile.grammar import Equation
from jaxmacro.dsge.modfile.program import Program
from jaxmacro.dsge.modfile.source import Place
from jaxmacro.errors import listing

Read = Callable[[str, int | None], Any]


class Equations:
    def __init__(self, program: Program, *, in_logs: bool) -> None:
        self._program, self._in_logs = program, in_logs
        self._shocks = set(program.symbols.names("shock"))
        self._expectations: dict[Call, str] = {}
        self._dynamic, self._static = (
            [(equation, at) for equation, at in program.equations if other not in equation.tags]
            for other in ("static", "dynamic")
        )
        self.place = program.commands["model"].place
        self.has_static = self._static != self._dynamic
        self.parameters: dict[str, Place] = {}  # those in use, with the place of the first use
        dates = self._survey()
        self._check(dates)
        self._copies = {
            f"{name}({shift:+d})": (name, shift)
            for name, used in dates.items()
            for shift in range(min(0, min(used) + 1), max(1, max(used)))
            if shift or (name in self._shocks and used != {0})
        }
        declared = program.symbols.names("variable")
        self.variables = [*declared, *self._expectations.values(), *self._copies]
        self.labels = [_label(number, *pair) for number, pair in enumerate(self._dynamic, 1)]
        self.labels += [f"the definition of {name}" for name in self.variables[len(declared) :]]

    def _scope(self, parameter: Callable[[Name], Any], read: Read) -> Dated:
        return Dated(self._program, parameter, read, self._expectations, self._in_logs)

    def _survey(self) -> dict[str, set[int]]:
        """Evaluate everything once, noting the dates at which each name is read."""
        dates: dict[str, set[int]] = {}

        def parameter(name: Name) -> float:
            self.parameters.setdefault(name.name, name.place)
            return 0.5

        def read(name: str, shift: int | None) -> float:
            if shift is not None:
                dates.setdefault(name, set()).add(shift)
            return 0.5

        scope = self._scope(parameter, read)
        for equation, _ in self._program.equations:
            evaluate(equation.residual, scope)
        surveyed = 0
        while surveyed < len(self._expectations):  # one may hold another
            self._expected(list(self._expectations)[surveyed], scope)
            surveyed += 1
        return dates

    def _check(self, dates: dict[str, set[int]]) -> None:
        symbols, place = self._program.symbols, self.place
        variables = symbols.names("variable")
        unused = [name for name in variables if name not in dates]
        for equation, at in self._program.equations:
            if tags := {"bind", "relax", "mcp"}.intersection(equation.tags):
                raise at.error(f"the tag {tags.pop()} sets a constraint, which is not supported.")
        if len(self._static) != len(self._dynamic):
            raise place.error("each [static] equation needs a [dynamic] one. Add what is missing.")
        if len(self._dynamic) != len(variables):
            hint = f"; none has {listing(unused)}" if unused else ""
            raise place.error(
                f"the model has {len(self._dynamic)} equations for {len(variables)} variables"
                f"{hint}. It needs one equation for each variable."
            )
        if unused:
            at = symbols.declared[unused[0]].place
            raise at.error(f"no equation has {listing(unused)}. Use or remove each variable.")

    @staticmethod
    def _expected(call: Call, scope: Dated) -> Any:
        """What is expected, seen from the date at which the expectation is formed."""
        return scope.at(call.arguments[1], -periods(call))

    @takes_numpy
    def residuals(
        self, lag: Values, now: Values, lead: Values, shock: Values, p: Values, static: bool = False
    ) -> list[Any]:
        def read(name: str, shift: int | None) -> Any:
            if shift is None:
                return now.steady_state[name]
            if shift == 0:
                return (shock if name in self._shocks else now)[name]
            nearer = shift - (1 if shift > 0 else -1)
            holder = f"{name}({nearer:+d})" if nearer or name in self._shocks else name
            return (lead if shift > 0 else lag)[holder]

        scope = self._scope(lambda name: p[name.name], read)
        own = self._static if static else self._dynamic
        return [
            *(evaluate(equation.residual, scope) for equation, _ in own),
            *(now[name] - self._expected(call, scope) for call, name in self._expectations.items()),
            *(now[copy] - read(*source) for copy, source in self._copies.items()),
        ]

    def with_auxiliaries(self, values: dict[str, Any], p: Any) -> dict[str, Any]:
        """Extend steady values of the declared variables to all."""
        values = values | dict.fromkeys(self._shocks, 0.0)
        scope = self._scope(lambda name: p[name.name], lambda name, _: values[name])
        for call, name in self._expectations.items():
            values[name] = evaluate(Call("steady_state", (call,), call.place), scope)
        values |= {copy: values[name] for copy, (name, _) in self._copies.items()}
        return {name: values[name] for name in self.variables}

    def along_a_line(self, p: Any, distance: float) -> np.ndarray:
        """The residuals at some distance from zero, in a fixed arbitrary direction."""
        random = np.random.default_rng(0)

        def point(names: Any, steady: Values | None = None) -> Values:
            return Values("variable", {name: distance * random.random() for name in names}, steady)

        steady = Values("variable", dict.fromkeys(self.variables, 0.0))
        lag, now, lead = (point(self.variables, steady) for _ in range(3))
        with np.errstate(all="ignore"):
            return np.array(self.residuals(lag, now, lead, point(sorted(self._shocks)), p))


def _label(number: int, equation: Equation, place: Place) -> str:
    name = f" '{equation.tags['name']}'" if "name" in equation.tags else ""
    return f"equation {number}{name} ({place})"
