"""Derivatives through the solution, the innovations and the bootstrap."""

from dataclasses import dataclass
from functools import cached_property

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.dsge.indirect.bootstrap import centred, compare
from jaxmacro.dsge.indirect.innovations import extract
from jaxmacro.dsge.indirect.matching import Matching
from jaxmacro.dsge.indirect.wald import wald_statistic
from jaxmacro.dsge.search_space import SearchSpace
from jaxmacro.sampling.kernels import kernel


@kernel("matching", "names")
def _differentiate(
    matching: Matching,
    names: tuple[str, ...],
    values: Array,
    data: Array,
    dates: Array,
    covariance: Array,
    fixed: bool,
    output: int,
) -> tuple[Array, Array]:
    """Output 0 is the Wald statistic, and the others are the simulated statistics' means. They
    share this kernel because compiling it takes as long as hundreds of calls."""

    def chosen(values: Array) -> Array:
        innovations = extract(matching, dict(zip(names, jnp.unstack(values), strict=True)), data)
        found = compare(matching, centred(innovations), data, dates)
        metric = jnp.where(fixed, covariance, jnp.cov(found.simulated.T))
        return jnp.append(wald_statistic(found, metric), found.simulated.mean(axis=0))[output]

    return jax.value_and_grad(chosen)(values)


@dataclass(frozen=True, eq=False)
class Objective:
    """log(1 + Wald statistic + penalty), which is better scaled than the sum, and its gradient."""

    matching: Matching
    space: SearchSpace
    data: np.ndarray
    dates: np.ndarray
    covariance: np.ndarray | None = None
    penalty: float = 0.0

    @cached_property
    def statistics(self) -> int:
        return self.matching.matched(len(self.data))[1]

    def _output(self, point: np.ndarray, output: int) -> tuple[Array, Array]:
        space, fixed = self.space, self.covariance is not None
        metric = self.covariance if fixed else np.eye(self.statistics)
        arrays = (space.filled(point), self.data, self.dates, metric)
        value, slope = _differentiate(self.matching, space.names, *arrays, fixed, output)
        return value, slope[space.free]

    def __call__(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        wald, slope = self._output(point, 0)
        if not np.isfinite(wald):
            return np.inf, np.zeros_like(point)
        precision, moved = self.penalty / (self.space.box.width / 4) ** 2, point - self.space.start
        total = float(wald + precision @ moved**2)
        return np.log1p(total), np.asarray(slope + 2 * precision * moved) / (1 + total)

    def jacobian(self, point: np.ndarray) -> np.ndarray:
        """Of the simulated statistics' means, as (statistic, parameter)."""
        return np.array([self._output(point, 1 + row)[1] for row in range(self.statistics)])
