"""Derivatives through the solution, the innovations and the bootstrap."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array

from jaxmacro.dsge.indirect.bootstrap import compare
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
    covariance: Array | None,
    output: int,
) -> tuple[Array, Array]:
    """Output 0 is the Wald statistic, and the others are the simulated statistics' means. They
    share this kernel because compiling it takes as long as hundreds of calls."""

    def chosen(values: Array) -> Array:
        innovations = extract(matching, dict(zip(names, jnp.unstack(values), strict=True)), data)
        found = compare(matching, innovations, data, dates)
        return jnp.append(wald_statistic(found, covariance), found.simulated.mean(axis=0))[output]

    return jax.value_and_grad(chosen)(values)


class Objective(NamedTuple):
    """log(1 + Wald statistic + penalty), which is better scaled than the sum, and its gradient."""

    matching: Matching
    space: SearchSpace
    data: np.ndarray
    dates: np.ndarray
    covariance: np.ndarray | None = None
    penalty: float = 0.0

    def _output(self, point: np.ndarray, output: int) -> tuple[Array, Array]:
        space, arrays = self.space, (self.data, self.dates, self.covariance)
        value, slope = _differentiate(
            self.matching, space.names, space.filled(point), *arrays, output
        )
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
        _, count = self.matching.matched(len(self.data))
        return np.array([self._output(point, 1 + row)[1] for row in range(count)])
