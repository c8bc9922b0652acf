"""The shocks block: variances, correlations and paths that are known in advance."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jaxmacro.dsge.model import Values
from jaxmacro.dsge.modfile.expressions import Name
from jaxmacro.dsge.modfile.grammar import parse
from jaxmacro.dsge.modfile.scanner import Statement
from jaxmacro.dsge.modfile.source import Place
from jaxmacro.dsge.modfile.symbols import Symbols
from jaxmacro.numerics.backend import ops, xp


def moment_name(symbols: Symbols, moment: str, *names: Name) -> str:
    """The parameter that holds a `stderr`, `corr` or `cov`, as in stderr_e or corr_e_u."""
    for name in names:
        if symbols.kind(name, "shock", "variable") == "variable" and len(names) > 1:
            raise name.place.error("correlated measurement errors are not supported. Remove it.")
    order = list(symbols.declared)
    result = "_".join([moment, *sorted((name.name for name in names), key=order.index)])
    if result in symbols.declared:  # taken by one of the file's own names
        return f"{moment}({result.removeprefix(moment + '_')})"
    return result


@dataclass
class Shocks:
    moments: dict[str, float] = field(default_factory=dict)  # by `moment_name`
    paths: list[tuple[str, int, int, float, Place]] = field(default_factory=list)

    def read(self, block: Statement, symbols: Symbols) -> None:
        lines = (statement.split() for statement in block.body)
        for line in lines:
            if line.word not in ("var", "corr"):
                raise line.place.error("a shock's entry must start with var or corr. Correct it.")
            first, second, formula = parse(line, "shock")
            if second is not None and formula is not None:
                moment = "corr" if line.word == "corr" else "cov"
                for either in ("corr", "cov"):
                    self.moments.pop(moment_name(symbols, either, first, second), None)
                self.moments[moment_name(symbols, moment, first, second)] = symbols.number(formula)
                continue
            following = line if formula is not None else next(lines, line)
            if line.word == "var" and second is None and formula is not None:
                self._set_variance(symbols, first, symbols.number(formula))
            elif second is None and following.word == "stderr":
                sd = symbols.number(parse(following, "formula")[0])
                self._set_variance(symbols, first, sd * sd)
            elif following.word == "periods" and (amounts := next(lines, line)).word == "values":
                self._add_path(symbols, first, following, amounts)
            else:
                raise line.place.error(
                    f"{first.name} gets no size. Follow it with stderr, or periods and values."
                )

    def _set_variance(self, symbols: Symbols, name: Name, variance: float) -> None:
        if not 0 <= variance < np.inf:
            raise name.place.error(f"the variance of {name.name} is {variance:g}. Correct it.")
        self.moments[moment_name(symbols, "stderr", name)] = variance**0.5

    def _add_path(self, symbols: Symbols, name: Name, when: Statement, size: Statement) -> None:
        symbols.kind(name, "shock")
        spans, amounts = parse(when, "periods"), parse(size, "values")
        if len(spans) != len(amounts):
            raise size.place.error(
                f"give one value for each of the {len(spans)} periods or ranges."
            )
        for (first, last), amount in zip(spans, amounts, strict=True):
            if not (first + (last or "")).isdigit() or not 1 <= int(first) <= int(last or first):
                raise when.place.error("periods are whole numbers from 1, or ranges such as 2:5.")
            entry = name.name, int(first), int(last or first), symbols.number(amount), when.place
            self.paths.append(entry)

    def path(self, symbols: Symbols, periods: int) -> np.ndarray:
        """The known shocks, less their steady levels, by period and shock."""
        names = symbols.names("shock")
        path = np.zeros((periods, len(names)))
        for name, first, last, amount, place in self.paths:
            if last > periods:
                raise place.error(f"period {last} is beyond the {periods} simulated. Add periods.")
            path[first - 1 : last, names.index(name)] = amount - symbols.values.get(name, 0.0)
        return path


def shock_factor(symbols: Symbols, known: set[str], p: Values) -> Any:
    """The lower Cholesky factor of the covariance, from the parameters named in `known`."""
    shocks = [Name(name, symbols.declared[name].place) for name in symbols.names("shock")]
    sd = xp.asarray([p[moment_name(symbols, "stderr", shock)] for shock in shocks], dtype=float)
    if not any(name.startswith(("corr", "cov")) for name in known):
        return sd
    lower = xp.zeros((len(shocks),) * 2)
    for row, first in enumerate(shocks):
        for column, second in enumerate(shocks[:row]):
            if (name := moment_name(symbols, "corr", first, second)) in known:
                lower = ops.added(lower, (row, column), p[name])
            elif (name := moment_name(symbols, "cov", first, second)) in known:
                scale = xp.where(p[name] == 0, 1, sd[row] * sd[column])
                lower = ops.added(lower, (row, column), p[name] / scale)
    # The margin lets perfectly correlated shocks through.
    return sd[:, None] * ops.cholesky(lower + lower.T + (1 + 1e-14) * xp.eye(len(shocks)))
