"""The first-order rational expectations solution."""

from typing import NamedTuple

import numpy as np
from jaxtyping import Bool, Float, Int

from jaxmacro.dsge.doubling import Status, forward_rule
from jaxmacro.dsge.linear import Expansion, LinearSystem, expand
from jaxmacro.dsge.model import Model, Params
from jaxmacro.numerics.backend import Array, ops, xp
from jaxmacro.numerics.matrix_equations import largest


class Solution(NamedTuple):
    """y_t = transition y_(t-1) + impact e_t, in deviations from the steady state.

    The innovations e_t have the covariance shock_factor shock_factor'. One that is known j periods
    ahead adds anticipation^j impact e_(t+j). Unless `determinate`, the matrices mean nothing.
    """

    steady_state: Float[Array, " variable"]
    transition: Float[Array, "variable variable"]
    impact: Float[Array, "variable shock"]
    shock_factor: Float[Array, "shock shock"]
    anticipation: Float[Array, "variable variable"]
    status: Int[Array, ""]

    @property
    def determinate(self) -> Bool[Array, ""]:
        return self.status == Status.DETERMINATE.value

    @property
    def loading(self) -> Float[Array, "variable shock"]:
        """The impact of orthogonal shocks of one standard deviation."""
        return self.impact @ self.shock_factor


def solve(model: Model, params: Params | None = None) -> Solution:
    """The stable rule y[t] = transition y[t-1] + impact e[t]. Unit roots count as stable.

    Args:
        model, params: The static model, and scalars by name in place of its own values.
    """
    return solve_expansion(model, expand(model, params))


def solve_expansion(model: Model, expansion: Expansion) -> Solution:
    system = expansion.system
    size = ops.stop_gradient(xp.abs(xp.hstack(system[:3])).max(axis=1, keepdims=True))
    system = LinearSystem(*(block / size for block in system))  # pivoting needs like rows
    _, response, status = forward_rule(model, system)
    return assemble(model, expansion._replace(system=system), response, status)


def assemble(
    model: Model, expansion: Expansion, response: Float[Array, "variable equation"], status: Array
) -> Solution:
    """The solution, from the `response_matrix` of some rule for expectations."""
    (steady, system, shock_factor), (states, forward) = expansion, model.timing
    impact, empty = response @ system.shock, xp.zeros_like(system.now)
    regular = (largest(response) < 1e13) & xp.isfinite(impact).all()
    status = xp.where((status == Status.DETERMINATE) & ~regular, Status.SINGULAR.value, status)
    return Solution(
        steady_state=steady.values,
        transition=ops.added(empty, np.s_[:, states], response @ system.lag),
        impact=impact,
        shock_factor=shock_factor,
        anticipation=ops.added(empty, np.s_[:, forward], response @ system.lead),
        status=xp.where(steady.found, status, Status.NO_STEADY_STATE.value),
    )
