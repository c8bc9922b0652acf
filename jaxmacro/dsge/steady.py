"""The deterministic steady state, given or solved for."""

from collections.abc import Callable
from typing import NamedTuple

from jaxtyping import Bool, Float

from jaxmacro.dsge.model import Model, Params, in_order
from jaxmacro.numerics.backend import Array, ops, xp
from jaxmacro.numerics.matrix_equations import largest

MAX_NEWTON_STEPS = 200
STEP_LENGTHS = 24  # 1, 1/2, 1/4, ...
LARGEST_VALUE = 1e13
TOLERANCE = 1e-6  # on each residual


class SteadyState(NamedTuple):
    values: Float[Array, " variable"]
    residuals: Float[Array, " equation"]
    found: Bool[Array, ""]


def steady_state(model: Model, params: Params | None = None) -> SteadyState:
    """The y with f(y, y, y, 0) = 0. If it is solved for, derivatives come from that equation.

    Args:
        model, params: As in `solve`. Of many steady states, it takes one near the model's guess.
    """
    p = model.calibration(params)

    def static(values: Array) -> Array:
        return model.static_residuals(values, p)

    unsettled = xp.zeros(())
    if model.steady_state is not None:
        values = in_order(model.steady_state(p), model.variables, "variable")
    else:
        values = in_order(model.guess or {}, model.variables, "variable")
        if not model.linear or model.guess is not None:
            values, unsettled = ops.custom_root(
                static, values, _newton, tangent_solve=_solve_tangent, has_aux=True
            )
    residuals = static(values)
    small = xp.abs(residuals) <= TOLERANCE + 1e-12 * largest(values)
    return SteadyState(
        values, residuals, small.all() & (largest(values) < LARGEST_VALUE) & (unsettled < TOLERANCE)
    )


def _pseudo_inverse(jacobian: Array) -> Array:
    """An inverse that tolerates unit roots, and equations in any units."""
    size = ops.stop_gradient(xp.abs(jacobian).max(axis=1))
    size = xp.where(size > 1e-14, size, 1)
    finite = xp.nan_to_num(jacobian / size[:, None], posinf=0, neginf=0)
    return xp.linalg.pinv(finite, rtol=1e-13) / size


def _solve_tangent(linear: Callable[[Array], Array], target: Array) -> Array:
    return _pseudo_inverse(*ops.linearised(linear, xp.zeros_like(target))[1]) @ target


def _newton(function: Callable[[Array], Array], start: Array) -> tuple[Array, Array]:
    """Damped Newton steps, each the longest after which the next would be shorter.

    Also gives the last step's relative size, as residuals may vanish while values run away.
    """
    lengths = 0.5 ** xp.arange(STEP_LENGTHS)

    def unfinished(carry: tuple) -> Array:
        _, size, moved, step = carry
        return moved & (size > 1e-11) & (step < MAX_NEWTON_STEPS)

    def advance(carry: tuple) -> tuple:
        values, *_, step = carry
        residuals, (jacobian,) = ops.linearised(function, values)
        units = xp.maximum(xp.abs(values), 1)
        inverse = units[:, None] * _pseudo_inverse(jacobian * units)
        direction = inverse @ residuals
        trials = values - lengths[:, None] * direction
        remaining = xp.linalg.norm(ops.at_each(function, trials) @ inverse.T, axis=1)
        better = remaining <= (1 - lengths / 4) * xp.linalg.norm(direction)
        size = largest(direction) / (1 + largest(values))
        return (
            xp.where(better.any(), trials[better.argmax()], values),
            size,
            better.any(),
            step + 1,
        )

    return ops.while_loop(unfinished, advance, (start, xp.ones(()), True, 0))[:2]
