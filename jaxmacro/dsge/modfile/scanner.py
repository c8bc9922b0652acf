"""Cut expanded text into Dynare statements and MATLAB lines, without comments.

As in Dynare, a line is MATLAB unless it starts with a keyword or a declared name.
"""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator
from itertools import accumulate
from typing import NamedTuple

from jaxmacro.dsge.modfile import keywords
from jaxmacro.dsge.modfile.source import Line, Place, excerpt

_COMMENT = r"/\*.*?\*/|(?<![^\n])[ \t]*%\{[ \t]*\n.*?\n[ \t]*%\}|//[^\n]*|%[^\n]*"
_BLANK = re.compile(rf"(?:{_COMMENT}|[\s;])*", re.S)
_PIECE = re.compile(rf"""({_COMMENT})|(/\*)|'[^'\n]*'|"[^"\n]*"|\$[^$\n]*\$|\w+|[^;]""", re.S)
# In MATLAB a quote after a value transposes it.
_MATLAB = re.compile(r"""(?:(?<![\w)\]}.'])'[^'\n]*'|"[^"\n]*"|\.\.\.[^\n]*\n|(?!//|/\*)[^%\n])*""")
_WORD = re.compile(r"[A-Za-z_]\w*")
_END = re.compile(r"end\s*;", re.I)


class Statement(NamedTuple):
    word: str  # its keyword, "=" for an assignment, "matlab", or nothing inside a block
    text: str  # after the keyword
    places: list[Place]  # of each line of the text
    body: list["Statement"]

    @property
    def place(self) -> Place:
        return self.places[0]

    def split(self) -> "Statement":
        """A statement inside a block, with its first word as the keyword."""
        word = match[0] if (match := _WORD.match(self.text)) else ""
        return self._replace(word=word.lower(), text=self.text[len(word) :])


class Scanner:
    def __init__(self, lines: list[Line]) -> None:
        self._text = "".join(line.text + "\n" for line in lines)
        self._starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
        self._places = [line.place for line in lines]
        self._position = 0

    def statements(self, declared: Container[str]) -> Iterator[Statement]:
        """Each in turn. `declared` may grow meanwhile."""
        while self._skip_blanks():
            word = match[0] if (match := _WORD.match(self._text, self._position)) else ""
            if word in declared:
                yield self._statement()._replace(word="=")
            elif word.lower() == "verbatim":
                yield from self._verbatim()
            elif word.lower() in keywords.STATEMENTS:
                statement = self._statement().split()
                is_block = statement.word in keywords.ALL_BLOCKS
                yield statement._replace(body=self._body(statement)) if is_block else statement
            else:
                yield self._matlab()

    def _skip_blanks(self) -> bool:
        self._position = _BLANK.match(self._text, self._position).end()  # type: ignore[union-attr]
        if self._text.startswith("/*", self._position):
            raise self._here().error("this comment is not closed. Add */.")
        return self._position < len(self._text)

    def _line(self) -> int:
        return bisect_right(self._starts, self._position) - 1

    def _here(self) -> Place:
        return self._places[self._line()]

    def _statement(self) -> Statement:
        first, pieces = self._line(), []
        while match := _PIECE.match(self._text, self._position):
            if match[2]:
                raise self._here().error("this comment is not closed. Add */.")
            pieces.append(" " + "\n" * match[0].count("\n") if match[1] else match[0])
            self._position = match.end()
        text = "".join(pieces)
        if self._position == len(self._text):
            raise self._places[first].error(f"'{excerpt(text)}' does not end. Add a semicolon.")
        return Statement("", text, self._places[first : self._line() + 1], [])

    def _body(self, opening: Statement) -> list[Statement]:
        body: list[Statement] = []
        while self._skip_blanks():
            statement = self._statement()
            if statement.text.strip().lower() == "end":
                return body
            if re.search(r"\send\s*$", statement.text):
                raise statement.place.error("this statement runs into 'end'. Add a semicolon.")
            if statement.split().word in keywords.BLOCKS | keywords.SOLVERS:
                break
            body.append(statement)
        raise opening.place.error(f"the {opening.word} block is not closed. Add 'end;'.")

    def _matlab(self) -> Statement:
        place, start = self._here(), self._position
        self._position = _MATLAB.match(self._text, start).end()  # type: ignore[union-attr]
        text = re.sub(r"\.\.\..*\n", " ", self._text[start : self._position])
        return Statement("matlab", text.strip(), [place], [])

    def _verbatim(self) -> Iterator[Statement]:
        opening = self._statement()
        while self._skip_blanks():
            if match := _END.match(self._text, self._position):
                self._position = match.end()
                return
            yield self._matlab()
        raise opening.place.error("the verbatim block is not closed. Add 'end;'.")
