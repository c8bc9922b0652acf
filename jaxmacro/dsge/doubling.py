"""The stable solution of a linear rational expectations system, by doubling.

With s the states and f the forward-looking variables, a stretch of periods from t to T obeys

    s_T = E s_(t-1) + Y f_(T+1),    f_t = X s_(t-1) + F f_(T+1).

Joining two such stretches doubles the length. E and F vanish if and only if there is exactly one
stable solution, and X is then its rule for f. Each step inverts a matrix only as large as f.
"""

from enum import IntEnum
from functools import partial

import numpy as np
from jaxtyping import Float, Int

from jaxmacro.dsge.linear import LinearSystem
from jaxmacro.dsge.model import Model, Timing
from jaxmacro.numerics import dense
from jaxmacro.numerics.backend import Array, custom_jvp, ops, xp
from jaxmacro.numerics.matrix_equations import MAX_DOUBLINGS, largest, solve_stein

VANISHED, EXPLODED = 1e-9, 1e30


class Status(IntEnum):
    DETERMINATE = 0
    INDETERMINATE = 1  # many stable solutions
    UNSTABLE = 2  # no stable solution
    SINGULAR = 3  # the equations do not determine the variables, or are not finite
    NO_STEADY_STATE = 4


def current_matrix(system: LinearSystem, rule: Array, timing: Timing) -> Array:
    """The coefficients on y_t once expectations follow E_t f_(t+1) = rule s_t."""
    return ops.added(system.now, np.s_[:, timing.states], system.lead @ rule)


def response_matrix(system: LinearSystem, rule: Array, timing: Timing) -> Array:
    """How y_t responds to a disturbance of each equation, under that rule."""
    return -dense.inverse(current_matrix(system, rule, timing))


def _terminal_rule(system: LinearSystem, timing: Timing) -> Array:
    """An arbitrary rule to end each stretch with, in the variables' own units.

    The limit does not depend on it. A rule of zeros would make short stretches singular in some
    models, such as those with an equation that has no current variable.
    """
    states, forward = timing
    size = ops.added(xp.abs(system.now), np.s_[:, states], xp.abs(system.lag))
    size = ops.added(size, np.s_[:, forward], xp.abs(system.lead))
    weight = (size / size.max(axis=1, keepdims=True)).max(axis=0)
    pattern = np.random.default_rng(0).uniform(-0.1, 0.1, (len(forward), len(states)))
    return weight[states] / weight[forward, None] * pattern


def _final_sizes(backward: Array, forward: Array) -> Array:
    """Once X and Y have settled, doubling is mere squaring. Go on until the verdict is clear."""

    def undecided(carry: tuple) -> Array:
        *_, sizes, step = carry
        return (sizes.max() > VANISHED) & (sizes.max() < EXPLODED) & (step < MAX_DOUBLINGS)

    def square(carry: tuple) -> tuple:
        e, f = (xp.linalg.matrix_power(matrix, 8) for matrix in carry[:2])
        return e, f, xp.stack([largest(e), largest(f)]), carry[-1] + 3

    sizes = ops.while_loop(undecided, square, (backward, forward, xp.ones(2), 0))[2]
    return xp.nan_to_num(sizes, nan=xp.inf)


def _polished(system: LinearSystem, rule: Array, timing: Timing) -> tuple[Array, Array, Array]:
    """The rule after Newton steps, which it needs if a nearly singular stretch has cost digits.

    Also gives its `response_matrix` and its relative error.
    """
    states, forward = timing

    def examined(rule: Array, step: Array | int) -> tuple:
        response = response_matrix(system, rule, timing)
        residual = response[forward] @ system.lag - rule
        return rule, response, residual, largest(residual) / (1 + largest(rule)), step

    def improve(carry: tuple) -> tuple:
        rule, response, residual, _, step = carry
        slopes = response[forward] @ system.lead, response[states] @ system.lag
        return examined(rule + xp.nan_to_num(solve_stein(*slopes, residual)), step + 1)

    rule, response, _, error, _ = ops.while_loop(
        lambda carry: (carry[3] > 1e-11) & (carry[4] < 3), improve, examined(rule, 0)
    )
    return rule, response, error


def _doubled(model: Model, system: LinearSystem, terminal: Array) -> tuple[Array, Array, Array]:
    """`forward_rule`, from stretches that end with the rule `terminal`."""
    states, forward = model.timing
    first = -dense.solve(
        current_matrix(system, terminal, model.timing), xp.hstack([system.lag, system.lead])
    )
    on_lag, on_lead = first[:, : len(states)], first[:, len(states) :]
    radius = 1 + model.unit_root_tolerance  # rescaling time makes unit roots stable

    def unsettled(carry: tuple) -> Array:
        *_, sizes, step = carry
        return (sizes.prod() > VANISHED**2) & (sizes.max() < EXPLODED) & (step < MAX_DOUBLINGS)

    def double(carry: tuple) -> tuple:
        e, y, x, f, _, step = carry
        inverse = dense.inverse(xp.eye(len(f)) - x @ y)
        through, back, ahead = x @ e, f @ inverse, e @ y @ inverse
        e, y, x, f = e @ e + ahead @ through, y + ahead @ f, x + back @ through, back @ f
        return e, y, x, f, xp.stack([largest(e), largest(f)]), step + 1

    period = (
        on_lag[states] / radius,
        on_lead[states],
        on_lag[forward] - terminal,
        on_lead[forward] * radius,
    )
    e, y, rule, f, _, _ = ops.while_loop(unsettled, double, (*period, xp.ones(2), 0))
    inverse = dense.inverse(xp.eye(len(f)) - rule @ y)
    e, f = e + y @ inverse @ (rule @ e), inverse @ f
    rule, response, error = _polished(system, rule + terminal, model.timing)
    # The digits that a nearly singular stretch costs can move a unit root of E or F across the
    # radius. So where there is a rule, its own roots decide.
    e = xp.where(error < 1e-6, response[states] @ system.lag / radius, e)
    f = xp.where(error < 1e-6, response[forward] @ system.lead * radius, f)
    sizes = _final_sizes(e, f)
    unique = sizes.max() <= VANISHED
    status = xp.select(
        [~xp.isfinite(first).all() | (unique & ~(error < 1e-6)), unique, sizes[1] > sizes[0]],
        [Status.SINGULAR.value, Status.DETERMINATE.value, Status.INDETERMINATE.value],
        Status.UNSTABLE.value,
    )
    return rule, response, status


@partial(custom_jvp, static=1)
def forward_rule(
    model: Model, system: LinearSystem
) -> tuple[Float[Array, "forward state"], Float[Array, "variable equation"], Int[Array, ""]]:
    """The rule f_t = X s_(t-1) of the stable solution, its `response_matrix`, and a `Status`."""
    terminal = _terminal_rule(system, model.timing)

    def unsolved(carry: tuple) -> Array:
        return (carry[2] != Status.DETERMINATE.value) & (carry[3] < 2)

    def attempt(carry: tuple) -> tuple:
        """Whether a stretch is singular depends on the terminal rule, so a failure gets another."""
        rule, response, status = _doubled(model, system, terminal * (1 - 2 * carry[3]))
        return rule, response, xp.asarray(status, dtype=int), carry[3] + 1

    untried = terminal, system.now, xp.asarray(Status.SINGULAR.value, dtype=int), 0
    return ops.while_loop(unsolved, attempt, untried)[:3]


@forward_rule.defjvp
def _rule_tangent(model: Model, primals: tuple, tangents: tuple) -> tuple[tuple, tuple]:
    """Differentiate lag + now P + lead X P[states] = 0, a Stein equation in the change of X."""
    from jax.dtypes import float0

    (system,), (change,) = primals, tangents
    states, forward = model.timing
    rule, response, status = forward_rule(model, system)
    policy, direct = response @ system.lag, current_matrix(change, rule, model.timing)
    known = response[forward] @ (change.lag + direct @ policy)
    moved = solve_stein(response[forward] @ system.lead, policy[states], known)
    shifted = response @ current_matrix(system._replace(now=direct), moved, model.timing) @ response
    return (rule, response, status), (moved, shifted, np.zeros(status.shape, float0))
