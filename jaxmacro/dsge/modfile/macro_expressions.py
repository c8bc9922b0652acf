"""The grammar of macro expressions, and their evaluation."""

from collections import ChainMap
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from lark import Lark, Tree, UnexpectedInput

from jaxmacro.dsge.modfile import macro_values as values
from jaxmacro.dsge.modfile.macro_values import MacroError
from jaxmacro.dsge.modfile.source import excerpt
from jaxmacro.errors import suggest

MAX_STEPS = 1_000_000  # operations and lines, over a whole file

_GRAMMAR = r"""
expression: any
definition: NAME ["(" names ")"] ["=" any]
loop: target "in" any ["when" any]
target: NAME | "(" names ")" -> targets
names: NAME ("," NAME)*

?any: all | any "||" all -> either
?all: test | all "&&" test -> both
?test: member | test COMPARISON member -> binary
?member: range | range IN range -> binary
?range: set | set ":" set (":" set)?
?set: sum | set SET sum -> binary
?sum: product | sum SIGN product -> binary
?product: unary | product TIMES unary -> binary
?unary: power | SIGN unary -> signed | "!" unary -> negated | CAST unary -> cast
?power: item | item POWER unary -> binary
?item: atom | item "[" any ("," any)* "]" -> index
?atom: NUMBER -> number | STRING -> string | NAME -> name
    | NAME "(" (any ("," any)*)? ")" -> call
    | "(" any ")" | "(" any "," (any ("," any)*)? ")" -> tuple
    | "[" (any ("," any)*)? "]" -> array
    | "[" any "for" loop "]" -> comprehension
    | "[" any "when" any "]" -> selection

IN: "in"
CAST.2: /\(\s*(bool|real|string|tuple|array)\s*\)/
COMPARISON: /[=!<>]=|[<>]/
SET: /\|(?!\|)|&(?!&)/
SIGN: /[+-]/
TIMES: /[*]|\/(?!\/)/
POWER: "^"
NAME: /[A-Za-z_]\w*/
NUMBER: /(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?/
STRING: /"[^"]*"/
%ignore /\s+|\/\/.*/
"""
_CONSTANTS = {"true": True, "false": False, "inf": float("inf"), "nan": float("nan")}


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", start=["expression", "definition", "loop"])


@lru_cache(maxsize=4096)
def parse(text: str, start: str = "expression") -> Any:
    try:
        return _parser().parse(text, start=start)
    except UnexpectedInput:
        raise MacroError(f"'{excerpt(text)}' is not a valid macro {start}") from None


class _Function(NamedTuple):
    arguments: list[str]
    body: Tree


class Macros:
    """The macro variables and functions, with a budget of steps."""

    def __init__(self) -> None:
        self.names: ChainMap[str, Any] = ChainMap()
        self._steps = 0

    def spend(self, steps: int = 1) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise MacroError(f"the macros take more than {MAX_STEPS:,} steps")

    def define(self, text: str) -> str:
        name, arguments, body = parse(text, "definition").children
        if arguments is None:
            self.names[name] = True if body is None else self.value(body)
        elif body is None:
            raise MacroError(f"the function {name} has no formula")
        else:
            self.names[name] = _Function(arguments.children, body)
        return str(name)

    def iterate(self, target: Any, over: Any, condition: Any) -> Iterator[Any]:
        """Bind the target to each item that meets the condition."""
        items = self.value(over)
        if not isinstance(items, list):
            raise MacroError("a loop needs an array, such as 1:3")
        single = target.data in ("target", "name")
        parts = target.children[0].children if target.data == "targets" else target.children
        names = [str(part.children[0] if isinstance(part, Tree) else part) for part in parts]
        for item in items:
            self.spend()
            if not single and (not isinstance(item, tuple) or len(item) != len(names)):
                raise MacroError(f"the loop needs tuples of {len(names)} elements")
            self.names.update(zip(names, [item] if single else item, strict=True))
            if condition is None or values.truth(self.value(condition)):
                yield item

    def value(self, tree: Any) -> Any:
        self.spend()
        try:
            result = self._evaluate(tree.data, tree.children)
        except (TypeError, ValueError, ArithmeticError, AttributeError):
            raise MacroError("an operation does not suit its values") from None
        if isinstance(result, list | tuple | str):
            self.spend(len(result) // 20)
        return float(result) if type(result) is int else values.limited(result)

    def _evaluate(self, kind: str, parts: Any) -> Any:
        match kind:
            case "expression":
                return self.value(parts[0])
            case "number":
                return float(parts[0])
            case "string":
                return parts[0][1:-1]
            case "name":
                return self._variable(parts[0])
            case "either":
                return any(values.truth(self.value(part)) for part in parts)
            case "both":
                return all(values.truth(self.value(part)) for part in parts)
            case "negated":
                return not values.truth(self.value(parts[0]))
            case "signed":
                return self.value(parts[1]) * (-1.0 if parts[0] == "-" else 1.0) + 0.0
            case "cast":
                return values.CASTS[parts[0].strip("() \t")](self.value(parts[1]))
            case "binary":
                return values.OPERATORS[parts[1]](self.value(parts[0]), self.value(parts[2]))
            case "call":
                return self._call(parts[0], parts[1:])
            case "comprehension":
                return [self.value(parts[0]) for _ in self.iterate(*parts[1].children)]
            case "selection":
                target, _, over = parts[0].children
                return list(self.iterate(target, over, parts[1]))
        items = [self.value(part) for part in parts]
        if kind in ("range", "index"):
            return values.span(*items) if kind == "range" else values.element(*items)
        return tuple(items) if kind == "tuple" else items

    def _variable(self, name: str) -> Any:
        if name in self.names and not isinstance(self.names[name], _Function):
            return self.names[name]
        if name.lower() in _CONSTANTS:
            return _CONSTANTS[name.lower()]
        hint = f" {suggest(name, self.names)}" if self.names else ""
        raise MacroError(f"unknown macro variable '{name}'.{hint} Define it, or pass -D {name}=1")

    def _call(self, name: str, parts: Any) -> Any:
        if name == "defined":
            (argument,) = parts
            return argument.children[0] in self.names
        arguments = [self.value(part) for part in parts]
        if isinstance(function := self.names.get(name), _Function):
            self.names = self.names.new_child(dict(zip(function.arguments, arguments, strict=True)))
            result = self.value(function.body)
            self.names = self.names.parents
            return result
        if name not in values.FUNCTIONS:
            raise MacroError(f"unknown macro function '{name}'")
        return values.FUNCTIONS[name](*arguments)
