"""The estimated_params blocks: which parameters are estimated, from where and under what prior."""

import math
from dataclasses import dataclass

from jaxmacro.dsge.modfile.expressions import Expression, Name
from jaxmacro.dsge.modfile.grammar import parse
from jaxmacro.dsge.modfile.scanner import Statement
from jaxmacro.dsge.modfile.shocks import moment_name
from jaxmacro.dsge.modfile.source import Place
from jaxmacro.dsge.modfile.symbols import Symbols


@dataclass
class Estimated:
    """One line of estimated_params. What it leaves empty is NaN."""

    place: Place
    start: float
    lower: float
    upper: float
    shape: str  # such as "beta"; empty for maximum likelihood
    numbers: list[float]  # mean, standard deviation, and the ends of the support


def _target(line: Statement, symbols: Symbols) -> tuple[str, list[Expression | None]]:
    """The parameter that a line is about, and its other fields."""
    moment = line.split().word
    count = 2 if moment == "corr" else 1
    fields = parse(line.split() if moment in ("stderr", "corr") else line, "fields")
    names = fields[:count]
    if len(names) < count or not all(isinstance(name, Name) for name in names):
        raise line.place.error("start the line with a parameter, 'stderr e' or 'corr e, u'.")
    if moment in ("stderr", "corr"):
        return moment_name(symbols, moment, *names), fields[count:]
    symbols.kind(names[0], "parameter")
    return names[0].name, fields[1:]


def _numbers(fields: list[Expression | None], count: int, symbols: Symbols) -> list[float]:
    padded = [*fields, *[None] * count][:count]
    return [math.nan if field is None else symbols.number(field) for field in padded]


def read_estimated(block: Statement, symbols: Symbols, estimated: dict[str, Estimated]) -> None:
    for line in block.body:
        name, fields = _target(line, symbols)
        if block.word == "estimated_params":
            if name in estimated:
                raise line.place.error(f"{name} is listed twice ({estimated[name].place}).")
            estimated[name] = _entry(line.place, fields, symbols)
        elif name not in estimated:
            raise line.place.error(f"{name} is not in estimated_params. Add it there first.")
        elif block.word == "estimated_params_init":
            (estimated[name].start,) = _numbers(fields, 1, symbols)
        else:
            estimated[name].lower, estimated[name].upper = _numbers(fields, 2, symbols)


def _entry(place: Place, fields: list[Expression | None], symbols: Symbols) -> Estimated:
    words = [field.name.lower() if isinstance(field, Name) else "" for field in fields]
    at = next((i for i, word in enumerate(words) if word.endswith("_pdf")), len(fields))
    if at not in (0, 1, 3) or len(fields) > at + 6:
        raise place.error(
            "the fields do not fit. Write: name[, start[, lower, upper]], shape, mean, sd."
        )
    start, lower, upper = _numbers(fields[:at], 3, symbols)
    shape = words[at].removesuffix("_pdf") if at < len(fields) else ""
    return Estimated(place, start, lower, upper, shape, _numbers(fields[at + 1 :], 4, symbols))
