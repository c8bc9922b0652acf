"""The stacked-time solver: all periods up to a terminal date at once, with terminal conditions.

The stacked Jacobian is block tridiagonal, and is eliminated backwards from the terminal date.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from jaxmacro.dsge.doubling import Status, current_matrix, response_matrix
from jaxmacro.dsge.first_order import Solution, assemble
from jaxmacro.dsge.linear import LinearSystem, expand
from jaxmacro.dsge.model import Model, Params, Values, named
from jaxmacro.dsge.steady import steady_state
from jaxmacro.errors import InputError, suggest
from jaxmacro.numerics import dense
from jaxmacro.numerics.matrix_equations import largest
from jaxmacro.sampling import compiler

Terminal = str | Callable[[Values, Values, Values], Sequence[Any]]

MAX_NEWTON_STEPS = 50


class Path(NamedTuple):
    values: Float[Array, "period variable"]  # levels
    converged: Bool[Array, ""]


def _terminal_residuals(
    model: Model, terminal: Terminal, steady: Array, lag: Array, now: Array, lead: Array
) -> Float[Array, " forward"]:
    if isinstance(terminal, str):
        targets = {"steady": steady, "flat": now}
        if terminal not in targets:
            raise InputError(f"There is no terminal '{terminal}'. {suggest(terminal, targets)}")
        return lead - targets[terminal][model.timing.forward]
    found = terminal(*model.dated(lag, now, lead, named(steady, model.variables)))
    if len(found) != len(lead):
        raise InputError(
            f"There are {len(found)} terminal conditions. Give one for each of the {len(lead)} "
            "variables that appear with a lead."
        )
    return jnp.asarray(found, dtype=float)


def _last_period(system: LinearSystem, ending: tuple, residuals: Array) -> Array:
    """y_T and then f_(T+1), as coefficients on the states of T - 1 and on a constant."""
    lag, now, lead = ending
    matrix = jnp.block([[system.now, system.lead], [now, lead]])
    return -dense.solve(matrix, jnp.column_stack([jnp.vstack([system.lag, lag]), residuals]))


def solve_stacked(
    model: Model,
    params: Params | None = None,
    *,
    periods: int | Array,
    terminal: Terminal = "steady",
) -> Solution:
    """The linear rule of agents who, in every period, solve for the next `periods` periods.

    Terminal conditions pick one path even where the model has many stable ones or none, so the
    status says only whether that path exists.

    Args:
        model, params: As in `solve`.
        periods: Compare several values. They may be traced unless you differentiate.
        terminal: "steady" for y[T+1] at the steady state, "flat" for y[T+1] = y[T], or a function
            of `lag`, `now` and `lead` with one residual for each forward-looking variable.
    """
    if isinstance(periods, int) and periods < 2:
        raise InputError(f"periods is {periods}. The stacked solver needs at least 2.")
    states, forward = model.timing
    expansion = expand(model, params)
    rest, system = expansion.steady.values, expansion.system
    ending = jax.jacfwd(lambda at: _terminal_residuals(model, terminal, rest, *at))(
        (rest[states], rest, rest[forward])
    )
    last = _last_period(system, ending, jnp.zeros(len(rest) + len(forward)))[forward, :-1]

    def earlier(_: int, rule: Array) -> Array:
        current = current_matrix(system, rule, model.timing)
        return -dense.solve(current, system.lag)[forward]

    rule = lax.fori_loop(0, periods - 2, earlier, last)
    response = response_matrix(system, rule, model.timing)
    return assemble(model, expansion, response, jnp.int_(Status.DETERMINATE))


def _newton_step(model: Model, systems: LinearSystem, ending: tuple, residuals: tuple) -> tuple:
    """The change of the path, and of f_(T+1), that clears the residuals to first order."""
    states, forward = model.timing
    interior, terminal = residuals
    final = LinearSystem(*(block[-1] for block in systems))
    last = _last_period(final, ending, jnp.concatenate([interior[-1], terminal]))
    size = len(model.variables)

    def backwards(later: Array, period: tuple) -> tuple[Array, Array]:
        system, residual = period
        rule, constant = later[forward, :-1], later[forward, -1]
        known = jnp.column_stack([system.lag, residual + system.lead @ constant])
        policy = -dense.solve(current_matrix(system, rule, model.timing), known)
        return policy, policy

    def forwards(before: Array, policy: Array) -> tuple[Array, Array]:
        change = policy @ jnp.append(before[states], 1)
        return change, change

    earlier = jax.tree.map(lambda block: block[:-1], (systems, interior))
    _, policies = lax.scan(backwards, last[:size], earlier, reverse=True)
    before, changes = lax.scan(forwards, jnp.zeros(size), policies)
    closing = last @ jnp.append(before[states], 1)
    return jnp.vstack([changes, closing[:size]]), closing[size:]


@compiler.dense
def perfect_foresight(
    model: Model,
    params: Params | None = None,
    *,
    shocks: Float[Array, "period shock"],
    start: Float[Array, " variable"] | None = None,
    terminal: Terminal = "steady",
) -> Path:
    """The path with f(y[t-1], y[t], y[t+1], shocks[t]) = 0 in every period, by Newton's method.

    Args:
        model, params, terminal: As in `solve_stacked`.
        shocks: All are known from the first period.
        start: The levels in the period before the first; by default the steady state.
    """
    states, forward = model.timing
    p, steady = model.calibration(params), steady_state(model, params)
    rest = steady.values
    before = rest if start is None else jnp.asarray(start, dtype=float)
    shocks = jnp.asarray(shocks, dtype=float)

    def dates(path: Array, beyond: Array) -> tuple:
        lags = jnp.vstack([before, path[:-1]])[:, states]
        return lags, path, jnp.vstack([path[1:, forward], beyond]), shocks

    def interior(at: tuple) -> Array:
        return model.residuals(*at, steady=rest, p=p)

    def ending(at: tuple) -> Array:
        return _terminal_residuals(model, terminal, rest, *at)

    def residuals(unknowns: tuple) -> tuple[Array, Array]:
        at = dates(*unknowns)
        return jax.vmap(interior)(at), ending(tuple(part[-1] for part in at[:3]))

    def direction(unknowns: tuple) -> tuple:
        at = dates(*unknowns)
        systems = LinearSystem(*jax.vmap(jax.jacfwd(interior))(at))
        slopes = systems, jax.jacfwd(ending)(tuple(part[-1] for part in at[:3]))
        return _newton_step(model, *lax.stop_gradient(slopes), residuals(unknowns))

    def moved(unknowns: tuple, change: tuple, length: Any) -> tuple:
        return jax.tree.map(lambda old, step: old + length * step, unknowns, change)

    def error(unknowns: tuple) -> Array:
        return jnp.linalg.norm(jnp.concatenate([part.ravel() for part in residuals(unknowns)]))

    def improve(carry: tuple) -> tuple:
        unknowns, _, step = carry
        change, lengths = direction(unknowns), jnp.append(0.5 ** jnp.arange(12), 0)
        errors = jax.vmap(lambda length: error(moved(unknowns, change, length)))(lengths)
        length = lengths[(errors < errors[-1]).argmax()]
        size = largest(change[0]) / (1 + largest(unknowns[0]))
        return lax.stop_gradient((moved(unknowns, change, length), size, step + 1))

    guess = lax.stop_gradient((jnp.tile(rest, (len(shocks), 1)), rest[forward]))
    found, size, _ = lax.while_loop(
        lambda carry: (carry[1] > 1e-9) & (carry[2] < MAX_NEWTON_STEPS), improve, (guess, 1.0, 0)
    )
    # A last step from the solved path carries the derivatives of the implicit function.
    path, _ = moved(found, direction(found), 1)
    return Path(path, steady.found & (size <= 1e-9))
