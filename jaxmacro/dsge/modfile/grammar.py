"""The grammar of single statements."""

from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, UnexpectedInput, v_args
from lark.visitors import Transformer_NonRecursive

from jaxmacro.dsge.modfile.expressions import Call, Expression, Name
from jaxmacro.dsge.modfile.scanner import Statement
from jaxmacro.dsge.modfile.source import Place, excerpt

_GRAMMAR = r"""
listing: [options] entry*
entry: name [TEX] [options] ","?
options: "(" (option ("," option)*)? ")"
tags: "[" option ("," option)* "]" -> options
option: NAME ["=" setting]
setting: (RAW | STRING | group)+
!group: "(" (RAW | STRING | group | ",")* ")" | "[" (RAW | STRING | group | ",")* "]"

formula: test
assignment: name "=" test
equation: [tags] test ["=" test] | "#" name "=" test -> local
shock: name ["," name] ["=" test]
periods: (span ","?)+
span: NUMBER [":" NUMBER]
values: (amount ","?)+
?amount: number | name | "(" test ")" | SIGN number -> signed
fields: [test] ("," [test])*

?test: sum | test COMPARISON sum -> binary
?sum: product (SIGN product)*
?product: unary | product TIMES unary -> binary
?unary: power | SIGN unary -> signed
?power: atom | power POWER exponent -> binary
?exponent: atom | SIGN exponent -> signed
?atom: number | name | "(" test ")"
    | NAME "(" test ("," test)* ")" -> call
    | EXPECTATION "(" test ")" "(" test ")" -> call
number: NUMBER
name: NAME

EXPECTATION.2: /expectation(?=\s*\()/i
COMPARISON: /[=!<>]=|[<>]/
SIGN: /[+-]/
TIMES: /[*\/]/
POWER: "^"
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?/
STRING: /'[^']*'|"[^"]*"/
TEX: /\$[^$]*\$/
RAW: /[^\s,()\[\]'"]+/
%ignore /\s+/
"""
_STARTS = "listing formula assignment equation shock periods values fields"


class Entry(NamedTuple):
    name: Name
    options: dict[str, str]


class Equation(NamedTuple):
    residual: Expression
    tags: dict[str, str]


class Assignment(NamedTuple):
    target: Name
    formula: Expression


@v_args(inline=True)
class _Builder(Transformer_NonRecursive):
    """From the parse tree to expressions, names and plain containers."""

    def __init__(self, places: list[Place]) -> None:
        super().__init__()
        self._places = places

    def _place(self, token: Token) -> Place:
        return self._places[(token.line or 1) - 1]

    def __default__(self, data: str, children: list, meta: Any) -> list:
        return children

    def number(self, token: Token) -> float:
        return float(token.lower().replace("d", "e"))

    def name(self, token: Token) -> Name:
        return Name(str(token), self._place(token))

    def call(self, token: Token, *arguments: Expression) -> Call:
        return Call(str(token), arguments, self._place(token))

    def binary(self, left: Expression, sign: Token, right: Expression) -> Call:
        return self.call(sign, left, right)

    def signed(self, sign: Token, operand: Expression) -> Expression:
        if sign == "+":
            return operand
        return -operand if isinstance(operand, float) else self.call(sign, operand)

    def sum(self, first: Expression, *rest: Any) -> Call:
        terms = (self.signed(sign, term) for sign, term in zip(rest[::2], rest[1::2], strict=True))
        return Call("+", (first, *terms), self._place(rest[0]))

    def equation(self, tags: dict | None, left: Expression, right: Expression | None) -> Equation:
        place = self._places[0]
        residual = left if right is None else Call("+", (left, Call("-", (right,), place)), place)
        return Equation(residual, tags or {})

    def assignment(self, target: Name, formula: Expression) -> Assignment:
        return Assignment(target, formula)

    local = assignment

    def listing(self, options: dict | None, *entries: Entry) -> tuple[dict, tuple[Entry, ...]]:
        return options or {}, entries

    def entry(self, name: Name, tex: Token | None, options: dict | None) -> Entry:
        return Entry(name, options or {})

    def options(self, *pairs: list) -> dict[str, str]:
        return {key.lower(): setting or "" for key, setting in pairs}

    def setting(self, *pieces: str) -> str:
        text = " ".join(pieces)
        return text[1:-1] if len(pieces) == 1 and text[0] in "'\"" else text

    group = setting


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=_STARTS.split())


def parse(statement: Statement, rule: str) -> Any:
    try:
        tree = _parser().parse(statement.text, start=rule)
    except UnexpectedInput as error:
        place = statement.places[max(error.line, 1) - 1]
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        found = "end" if ended else f"'{excerpt(statement.text[error.pos_in_stream :], 20)}'"
        whole = excerpt(f"{statement.word.strip('=')} {statement.text}", 60)
        raise place.error(
            f"unexpected {found} in '{whole}'. Look for a missing semicolon, operator or bracket; "
            "MATLAB's own syntax is not supported here."
        ) from None
    return _Builder(statement.places).transform(tree)
