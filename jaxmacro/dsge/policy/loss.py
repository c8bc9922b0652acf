"""A quadratic welfare loss, differentiable in every parameter."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import lax
from jax.typing import ArrayLike
from jaxtyping import Array, Float

from jaxmacro.dsge.diagnosis import checked_solution
from jaxmacro.dsge.first_order import solve
from jaxmacro.dsge.model import Model, Params
from jaxmacro.dsge.search_space import anchored, as_floats, parameter_values, plain
from jaxmacro.dsge.second_moments import moments
from jaxmacro.errors import InputError, listing
from jaxmacro.numerics.matrix_equations import solve_lyapunov
from jaxmacro.numerics.target import for_accelerator
from jaxmacro.sampling.minimise import STEPS, outputs_at
from jaxmacro.sampling.runner import on_accelerator_path
from jaxmacro.sampling.tracing import are_known, is_tracing, library_for, staged

# Draws and coefficients are padded to multiples of these, so that few compilations serve all.
_DRAWS, _COEFFICIENTS = 16, 8


def _powers(matrix: Array, rows: np.ndarray, count: int) -> Float[Array, "power row column"]:
    """Some rows of the first powers, from the zeroth. Doubling takes a few large products."""
    found = jnp.eye(len(matrix))[rows]
    while (missing := count * len(rows) - len(found)) > 0:
        found, matrix = jnp.vstack([found, found[:missing] @ matrix]), matrix @ matrix
    return found.reshape(count, len(rows), -1)


@dataclass(frozen=True)
class Measure:
    """The static part of a loss."""

    model: Model
    variables: tuple[str, ...]
    horizon: int | None
    discount: float

    def __post_init__(self) -> None:
        if not self.variables:
            raise InputError("The loss has no weights. Give some, such as {'pi': 1.0, 'gap': 0.5}.")
        if not 0 < self.discount <= 1 or (self.horizon is not None and self.horizon < 1):
            raise InputError("Give a discount above 0 and at most 1, and a horizon from 1 or None.")

    def loss(self, params: Params, weights: Any, shock_factor: Any) -> tuple[Array, Array]:
        """The loss and the variables' mean squares, infinite where they do not exist."""
        model, horizon, discount = self.model, self.horizon, self.discount
        places, solution = model.positions(self.variables), solve(model, params)
        if shock_factor is not None:
            if (factor := jnp.asarray(shock_factor)).ndim != 2 or len(factor) != len(model.shocks):
                raise InputError(f"shock_factor needs one row for each of {listing(model.shocks)}.")
            solution = solution._replace(shock_factor=factor)
        if horizon is not None:
            remaining = np.cumsum(discount ** np.arange(horizon)[::-1])[::-1]
            responses = _powers(solution.transition, places, horizon) @ solution.loading
            squares = remaining / remaining[0] @ jnp.sum(responses**2, axis=2)
        elif discount < 1:
            noise = solution.loading @ solution.loading.T
            squares = jnp.diag(solve_lyapunov(discount**0.5 * solution.transition, noise))[places]
        else:
            squares = moments(solution, lags=1).variance[places]
        defined = solution.determinate & jnp.isfinite(squares)
        loss = jnp.where(defined.all(), weights @ jnp.where(defined, squares, 0) / 2, jnp.inf)
        return loss, jnp.where(defined, squares, jnp.inf)


def welfare_loss(
    model: Model,
    params: Params | None,
    weights: Params,
    *,
    horizon: int | None = None,
    discount: float = 1.0,
    shock_factor: ArrayLike | None = None,
    anchor: Params | None = None,
) -> Float[Array, ""]:
    """L = sum_i w_i E[y_i^2] / 2, for one period; infinite unless the model is determinate.

    Args:
        model, params: As in `solve`.
        weights: w_i by variable. One on an instrument or on debt penalises its volatility.
        horizon, discount: By default E[y_i^2] is the unconditional variance. With either, it is
            the discounted mean over the periods after a start in the steady state, which exists
            with unit roots too. Both are static.
        shock_factor: (shock, any), a square root of the shocks' covariance in place of the model's.
        anchor: The coefficients of some determinate rule. Where the loss would be infinite, it is
            then (1 + d) times that of this rule, and its gradient leads back. d is the distance
            from it, with each coefficient in units of the anchor's size, or of 1 if that is more.
    """
    measure = Measure(model, tuple(weights), horizon, discount)
    vector = as_floats(list(weights.values()))

    def loss(at: Params) -> Array:
        return staged(Measure.loss, measure, at, vector, shock_factor)[0]

    return anchored(loss, model, params, anchor)


class Losses(NamedTuple):
    """At one rule: what a search needs, and then the parts for each draw."""

    relative: Float[Any, ""]
    slope: Float[Any, " coefficient"]
    loss: Float[Any, " draw"]
    squares: Float[Any, "draw variable"]
    gradient: Float[Any, "draw parameter"]


class Problem(NamedTuple):
    """A loss under each of some draws of the parameters."""

    measure: Measure
    names: tuple[str, ...]
    weights: Float[Any, " variable"]
    values: Float[Any, "draw parameter"]
    shock_factors: Float[Any, "draw shock any"] | None
    shares: Float[Any, " draw"]
    """Equal, but zero for padding."""

    @classmethod
    def of(
        cls,
        model: Model,
        params: Params | None,
        weights: Params,
        horizon: int | None,
        discount: float = 1.0,
        shock_factor: Any = None,
        draws: Mapping[str, ArrayLike] | None = None,
    ) -> "Problem":
        columns = {name: as_floats(values).ravel() for name, values in (draws or {}).items()}
        lengths = {len(column) for column in columns.values()} or {1}
        if len(lengths) > 1 or 0 in lengths:
            raise InputError("Give the same number of draws for each parameter, and at least one.")
        count, first = lengths.pop(), {name: column[0] for name, column in columns.items()}
        given = parameter_values(model, {**(params or {}), **first}) | columns
        is_padded = not (is_tracing(given, weights, shock_factor) or on_accelerator_path())
        rows = np.arange(count + is_padded * (-count % _DRAWS))
        xp, shares, rows = library_for(given), (rows < count) / count, np.minimum(rows, count - 1)
        values = xp.stack([xp.broadcast_to(x, (count,)) for x in given.values()], axis=1)
        if shock_factor is not None:
            factors = as_floats(shock_factor)
            if factors.ndim == 3 and len(factors) != count:
                raise InputError(f"Give one shock_factor, or one for each of {count} draws.")
            shock_factor = factors[rows] if factors.ndim == 3 else factors[None][0 * rows]
        measure = Measure(model, tuple(weights), horizon, discount)
        vector = as_floats(list(weights.values()))
        return cls(measure, tuple(given), vector, values[rows], shock_factor, shares)

    def padded(self, coefficients: Any, fill: float = 0) -> Any:
        if is_tracing(self):
            return coefficients
        spare = [(0, 0)] * (coefficients.ndim - 1) + [(0, -coefficients.shape[-1] % _COEFFICIENTS)]
        return library_for(coefficients).pad(coefficients, spare, constant_values=fill)

    def objective(self, free: np.ndarray, unit: Any = 1.0) -> partial:
        """The mean loss over `unit`, as a function of the parameters at the positions `free`."""
        return partial(_losses, self, self.padded(free, len(self.names)), as_floats(unit))

    def losses(self, steps: int = STEPS) -> Losses:
        """At the parameters as they are, by the compilation of searches with these `steps`."""
        nowhere = self.objective(np.array([len(self.names)]))
        return Losses(*outputs_at(nowhere, self.padded(np.zeros(1)), steps=steps))

    def refuse_if_undefined(self, found: Losses) -> None:
        if not are_known(found) or np.isfinite(found.relative):
            return
        draw = np.argmin(np.isfinite(found.loss))
        checked_solution(self.measure.model, dict(zip(self.names, self.values[draw], strict=True)))
        lasting = np.array(self.measure.variables)[np.isinf(found.squares[draw])]
        raise InputError(
            f"{listing(lasting)}: there is no unconditional variance, as shocks last for ever. "
            "Give the loss a horizon, or a discount below 1."
        )


def _losses(problem: Problem, free: Array, unit: Array, point: Array) -> Losses:
    """Positions in `free` beyond the last parameter are padding."""

    def loss(values: Array, factor: Array | None) -> tuple[Array, Array]:
        params = dict(zip(problem.names, jnp.unstack(values), strict=True))
        return problem.measure.loss(params, problem.weights, factor)

    def one(draw: tuple) -> Any:
        values, factor, share = draw
        values = values.at[free].set(point, mode="drop")
        nothing = (jnp.zeros(()), jnp.zeros_like(problem.weights)), jnp.zeros_like(values)
        both = jax.value_and_grad(loss, has_aux=True)
        return lax.cond(share > 0, both, lambda *_: nothing, values, factor)

    draws = problem.values, problem.shock_factors, problem.shares
    (losses, squares), gradient = jax.vmap(one)(draws) if for_accelerator() else lax.map(one, draws)
    slope = (problem.shares @ gradient).at[free].get(mode="fill", fill_value=0)
    return Losses(problem.shares @ losses / unit, slope / unit, losses, squares, gradient)


def loss_sensitivity(
    model: Model,
    params: Params | None,
    weights: Params,
    *,
    horizon: int | None = None,
    discount: float = 1.0,
    shock_factor: ArrayLike | None = None,
) -> tuple[float, dict[str, float]]:
    """The loss L, and dL/dp by the name of each parameter p.

    Where there is none it raises an InputError that says why; when traced, L is infinite.

    Args:
        model, params, weights, horizon, discount, shock_factor: As in `welfare_loss`.
    """
    problem = Problem.of(model, params, weights, horizon, discount, shock_factor)
    problem.refuse_if_undefined(found := problem.losses())
    return plain(found.loss[0]), dict(zip(problem.names, plain(found.gradient[0]), strict=True))
