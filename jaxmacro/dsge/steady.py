"""The deterministic steady state, given or solved for."""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from jaxmacro.dsge.model import Model, Params, in_order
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

    unsettled = jnp.zeros(())
    if model.steady_state is not None:
        values = in_order(model.steady_state(p), model.variables, "variable")
    else:
        values = in_order(model.guess or {}, model.variables, "variable")
        if not model.linear or model.guess is not None:
            values, unsettled = lax.custom_root(
                static, values, _newton, _solve_tangent, has_aux=True
            )
    residuals = static(values)
    small = jnp.abs(residuals) <= TOLERANCE + 1e-12 * largest(values)
    return SteadyState(
        values, residuals, small.all() & (largest(values) < LARGEST_VALUE) & (unsettled < TOLERANCE)
    )


def _pseudo_inverse(jacobian: Array) -> Array:
    """An inverse that tolerates unit roots, and equations in any units."""
    size = lax.stop_gradient(jnp.abs(jacobian).max(axis=1))
    size = jnp.where(size > 1e-14, size, 1)
    finite = jnp.nan_to_num(jacobian / size[:, None], posinf=0, neginf=0)
    return jnp.linalg.pinv(finite, rtol=1e-13) / size


def _solve_tangent(linear: Callable[[Array], Array], target: Array) -> Array:
    return _pseudo_inverse(jax.jacfwd(linear)(jnp.zeros_like(target))) @ target


def _newton(function: Callable[[Array], Array], start: Array) -> tuple[Array, Array]:
    """Damped Newton steps, each the longest after which the next would be shorter.

    Also gives the last step's relative size, as residuals may vanish while values run away.
    """
    lengths = 0.5 ** jnp.arange(STEP_LENGTHS)

    def unfinished(carry: tuple) -> Array:
        _, size, moved, step = carry
        return moved & (size > 1e-11) & (step < MAX_NEWTON_STEPS)

    def advance(carry: tuple) -> tuple:
        values, *_, step = carry
        residuals, linear = jax.linearize(function, values)
        units = jnp.maximum(jnp.abs(values), 1)
        inverse = units[:, None] * _pseudo_inverse(jax.vmap(linear, out_axes=1)(jnp.diag(units)))
        direction = inverse @ residuals
        trials = values - lengths[:, None] * direction
        remaining = jnp.linalg.norm(jax.vmap(function)(trials) @ inverse.T, axis=1)
        better = remaining <= (1 - lengths / 4) * jnp.linalg.norm(direction)
        size = largest(direction) / (1 + largest(values))
        return (
            jnp.where(better.any(), trials[better.argmax()], values),
            size,
            better.any(),
            step + 1,
        )

    return lax.while_loop(unfinished, advance, (start, jnp.ones(()), True, 0))[:2]
