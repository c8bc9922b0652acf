"""A linear model's coefficients as a table of products of its parameters.

Differentiating the equations as written gives hundreds of small loops, whose gradient takes eight
seconds to compile. So they are multiplied out once, and the coefficients are then a look-up, a
product and a sum.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float, Int

from jaxmacro.dsge.model import Model, Values

Term = tuple[tuple[Hashable, ...], float]
"""Factors and a weight. A factor is a parameter's name, a variable's column, or a `Polynomial`
in the parameters, which stands for its reciprocal."""


@dataclass(frozen=True)
class Polynomial:
    terms: tuple[Term, ...]

    @classmethod
    def symbol(cls, factor: Hashable) -> "Polynomial":
        return cls((((factor,), 1.0),))

    @classmethod
    def of(cls, value: Any) -> "Polynomial":
        return value if isinstance(value, cls) else cls((((), float(value)),))

    @classmethod
    def summed(cls, terms: Iterable[Term]) -> "Polynomial":
        weights: dict[tuple, float] = defaultdict(float)
        for factors, weight in terms:
            weights[factors] += weight
        return cls(tuple(term for term in weights.items() if term[1]))

    def __add__(self, other: Any) -> "Polynomial":
        return self.summed(self.terms + self.of(other).terms)

    def __mul__(self, other: Any) -> "Polynomial":
        pairs = product(self.terms, self.of(other).terms)
        return self.summed((left + right, a * b) for (left, a), (right, b) in pairs)

    def __neg__(self) -> "Polynomial":
        return self * -1

    def __sub__(self, other: Any) -> "Polynomial":
        return self + -other

    def __rsub__(self, other: Any) -> "Polynomial":
        return -self + other

    def __truediv__(self, other: Any) -> "Polynomial":
        return self * self.symbol(self.of(other))

    __radd__, __rmul__ = __add__, __mul__


class Table(NamedTuple):
    """Sums of weighted products of some numbers."""

    factors: Int[np.ndarray, "factor term"]
    """Positions among the numbers. The first number is 1, and pads the shorter products."""
    weights: Float[np.ndarray, " term"]
    places: Int[np.ndarray, " term"]

    @classmethod
    def of(cls, terms: Sequence[tuple[int, Sequence, float]], known: Sequence) -> "Table":
        """From each term's place, factors and weight. `known` names the numbers after the 1."""
        position = {factor: number for number, factor in enumerate(known, 1)}
        places, products, weights = zip(*terms, strict=True)
        most = max(map(len, products))
        factors = [[position[x] for x in own] + [0] * (most - len(own)) for own in products]
        return cls(np.array(factors).T, np.array(weights), np.array(places))

    def sums(self, numbers: Array, size: int) -> Array:
        products = self.weights * jnp.append(1.0, numbers)[self.factors].prod(axis=0)
        return jnp.zeros(size).at[self.places].add(products)


@dataclass(frozen=True, eq=False, kw_only=True)
class TabulatedModel(Model):
    """Equations that cannot be multiplied out, as after `replace`, are evaluated as written."""

    def _multiplied_out(self) -> tuple[Table, Table, int]:
        states, forward = ([self.variables[place] for place in part] for part in self.timing)
        groups, width = [], 0
        for names in (states, self.variables, forward, self.shocks):
            groups.append({name: Polynomial.symbol(n) for n, name in enumerate(names, width)})
            width += len(names)
        groups.append({name: Polynomial.symbol(name) for name in self.parameters})
        lag, now, lead, shock, p = (Values("name", group) for group in groups)
        terms = []
        for row, equation in enumerate(self.equations(lag, now, lead, shock, p)):
            for factors, weight in equation.terms:
                (column,) = (x for x in factors if isinstance(x, int))
                terms.append((row * width + column, [x for x in factors if x != column], weight))
        divisors = dict.fromkeys(x for _, own, _ in terms for x in own if isinstance(x, Polynomial))
        below = [(place, *term) for place, own in enumerate(divisors) for term in own.terms]
        names = list(self.parameters)
        return Table.of(terms, [*names, *divisors]), Table.of(below, names), len(divisors)

    @cached_property
    def _tables(self) -> tuple[Table, Table, int] | None:
        """Of the coefficients and of their divisors, and the number of divisors."""
        try:
            return self._multiplied_out()
        except (TypeError, ValueError, KeyError, AttributeError):
            return None

    def residuals(
        self, lag: Array, now: Array, lead: Array, shocks: Array, *, steady: Array, p: Values
    ) -> Float[Array, " equation"]:
        if self._tables is None:
            return super().residuals(lag, now, lead, shocks, steady=steady, p=p)
        coefficients, divisors, count = self._tables
        values = jnp.asarray([p[name] for name in self.parameters], dtype=float)
        numbers = jnp.append(values, 1 / divisors.sums(values, count))
        dated = jnp.concatenate([lag, now, lead, shocks])
        return coefficients.sums(numbers, len(now) * len(dated)).reshape(len(now), -1) @ dated

    def static_residuals(self, values: Array, p: Values) -> Float[Array, " equation"]:
        if self.static_equations:
            return super().static_residuals(values, p)
        lag, lead = (values[part] for part in self.timing)
        return self.residuals(lag, values, lead, jnp.zeros(len(self.shocks)), steady=values, p=p)
