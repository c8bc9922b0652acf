"""A quadratic welfare loss, differentiable in every parameter."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.dynamics import impulse_responses
from jaxmacro.dsge.first_order import solve
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.search_space import parameter_values
from jaxmacro.dsge.second_moments import moments
from jaxmacro.errors import InputError, listing
from jaxmacro.numerics.matrix_equations import solve_lyapunov
from jaxmacro.sampling.kernels import kernel


def _mean_squares(
    model: Model,
    params: Params | None,
    names: Sequence[str],
    horizon: int | None,
    discount: float,
    shock_factor: ArrayLike | None,
) -> Float[Array, " name"]:
    """Infinite where they do not exist."""
    if not names:
        raise InputError("The loss has no weights. Give some, such as {'pi': 1.0, 'gap': 0.5}.")
    if not 0 < discount <= 1 or (horizon is not None and horizon < 1):
        raise InputError("Give a discount above 0 and at most 1, and a horizon from 1 or None.")
    places, solution = model.positions(names), solve(model, params)
    if shock_factor is not None:
        if jnp.ndim(shock_factor) != 2 or jnp.shape(shock_factor)[0] != len(model.shocks):
            raise InputError(f"shock_factor needs one row for each of {listing(model.shocks)}.")
        solution = solution._replace(shock_factor=jnp.asarray(shock_factor))
    if horizon is not None:
        remaining = np.cumsum(discount ** np.arange(horizon)[::-1])[::-1]
        responses = impulse_responses(solution, horizon=horizon - 1)[:, places]
        squares = remaining / remaining[0] @ jnp.sum(responses**2, axis=2)
    elif discount < 1:
        noise = solution.loading @ solution.loading.T
        squares = jnp.diag(solve_lyapunov(discount**0.5 * solution.transition, noise))[places]
    else:
        squares = moments(solution, lags=1).variance[places]
    return jnp.where(solution.determinate & jnp.isfinite(squares), squares, jnp.inf)


def _weighted(weights: Array, squares: Array) -> Array:
    defined = jnp.isfinite(squares)
    return jnp.where(defined.all(), weights @ jnp.where(defined, squares, 0) / 2, jnp.inf)


def welfare_loss(
    model: Model,
    params: Params | None,
    weights: Params,
    *,
    horizon: int | None = None,
    discount: float = 1.0,
    shock_factor: ArrayLike | None = None,
) -> Float[Array, ""]:
    """Half the weighted sum of the variables' expected squared deviations, for one period.

    By default those are unconditional variances. With a `horizon` or a `discount` they are the
    discounted mean over the periods after a start in the steady state, which exists with unit
    roots too. A weight on an instrument or on debt is a penalty on its volatility. `shock_factor`
    is a square root of the shocks' covariance, in place of the model's own.

    The loss is infinite, and its gradient meaningless, unless the model is determinate.
    """
    squares = _mean_squares(model, params, list(weights), horizon, discount, shock_factor)
    return _weighted(jnp.asarray(list(weights.values()), dtype=float), squares)


class Loss(NamedTuple):
    """The static part of a loss, as a function of the vector of parameters."""

    model: Model
    names: tuple[str, ...]
    variables: tuple[str, ...]
    horizon: int | None
    discount: float

    def refuse(self, values: np.ndarray, squares: np.ndarray) -> None:
        """Say why the loss is infinite at `values`."""
        checked_solution(self.model, dict(zip(self.names, values.tolist(), strict=True)))
        lasting = [v for v, x in zip(self.variables, squares, strict=True) if np.isinf(x)]
        raise InputError(
            f"{listing(lasting)}: there is no unconditional variance, as shocks last for ever. "
            "Give the loss a horizon, or a discount below 1."
        )


@kernel("loss")
def evaluate(loss: Loss, values: Array, weights: Array, shock_factor: Array | None) -> Any:
    """((loss, mean squares), gradient in `values`)."""

    def at(values: Array) -> tuple[Array, Array]:
        params = dict(zip(loss.names, jnp.unstack(values), strict=True))
        squares = _mean_squares(
            loss.model, params, loss.variables, loss.horizon, loss.discount, shock_factor
        )
        return _weighted(weights, squares), squares

    return jax.value_and_grad(at, has_aux=True)(values)


def loss_sensitivity(
    model: Model,
    params: Params | None,
    weights: Params,
    *,
    horizon: int | None = None,
    discount: float = 1.0,
    shock_factor: ArrayLike | None = None,
) -> tuple[float, dict[str, float]]:
    """The `welfare_loss`, and its derivative in each parameter."""
    given = parameter_values(model, params)
    loss = Loss(model, tuple(given), tuple(weights), horizon, discount)
    values, vector = (np.array(list(x.values()), dtype=float) for x in (given, weights))
    (value, squares), gradient = evaluate(loss, values, vector, shock_factor)
    if not np.isfinite(value):
        loss.refuse(values, squares)
    return float(value), dict(zip(given, gradient.tolist(), strict=True))
